title: One input makes the identity cyclic
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 5, Example 1
intro: |
  By Corollary 1, feedback does not change the cyclicity of a pair that is controllable from one input. This pair is not
  controllable, and feedback does change it.

  **Correction.** The paper's (29) has $u = v - Kx$, but its (31) and its examples use the closed loop $A + BK$, which belongs
  to $u = v + Kx$. With the minus sign, its gain $K = \begin{bmatrix} 0 & 1 \end{bmatrix}$ would give
  $\operatorname{diag}(1, 0)$, and not the printed $\operatorname{diag}(1, 2)$.

  **Correction.** The paper gives $(s + 1)(s + 2)$ as the minimal and characteristic polynomial of that closed loop. Its
  eigenvalues are $1$ and $2$, so the polynomial is $(s - 1)(s - 2)$.
conventions: {feedback: plus}
system:
  A: "[1 0; 0 1]"
  B: "[0; 1]"
derive:
  - cyclicity: {method: minors}
  - controllability: {method: rank}
  - cyclic-feedback
claims:
  cyclicity.cyclic: false
  cyclicity.characteristic_polynomial: (s - 1)^2
  cyclicity.minimal_polynomial: s - 1
  controllability.controllable: false
  cyclic-feedback.K: "[0 1]"
  cyclic-feedback.closed_loop: "[1 0; 0 2]"
  cyclic-feedback.minimal_polynomial: (s + 1)(s + 2)
