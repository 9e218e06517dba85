title: An uncontrollable pair with one input
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 5, Example 2
intro: |
  By Theorem 6, feedback can make an uncontrollable pair cyclic if and only if its uncontrollable part $A_3$ is cyclic. Here
  the controllable part $A_1$ has the characteristic polynomial $(s + 1)(s + 2)^2$, and $A_3$ is the companion matrix of
  $(s + 1)^2$.

  **Correction.** The paper concludes from the common factor $s + 1$ that this $A$, its (38), is not cyclic. That overlooks the
  block $A_2$ which couples the two parts. We have $\operatorname{rank}(A + I) = 4$, so the eigenvalue $-1$ has only one
  eigenvector, and $A$ is cyclic. The paper's gain and closed loop are right. With $a_{35} = 4$ in place of $-1$, the matrix
  is not cyclic, and the same gain makes it so.
conventions: {feedback: plus}
system:
  A: "[0 1 0 0 0; 0 0 1 1 0; -4 -8 -5 0 -1; 0 0 0 0 1; 0 0 0 -1 -2]"
  B: "[0; 0; 1; 0; 0]"
derive:
  - cyclicity: {method: minors}
  - cyclic-feedback: {polynomial: (s + 2)^3}
claims:
  cyclicity.cyclic: false
  cyclic-feedback.K: "[-4 -4 -1 0 1]"
  cyclic-feedback.closed_loop: "[0 1 0 0 0; 0 0 1 1 0; -8 -12 -6 0 0; 0 0 0 0 1; 0 0 0 -1 -2]"
  cyclic-feedback.minimal_polynomial: (s + 2)^3 (s + 1)^2
