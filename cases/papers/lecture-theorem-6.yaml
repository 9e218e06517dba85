title: Normalising feedback without controllability
source: A counterexample to the “only if” in Theorem 6 of T. Kaczorek's lecture on cyclic and normal matrices
intro: |
  The state feedback $u = v + Kx$ gives the system $\dot x = Ax + Bu$, $y = Cx$ the transfer matrix
  $T_c(s) = C(sI - A - BK)^{-1}B$. The lecture asks when it can be made normal, if $A$ is not cyclic and $(A, C)$ is not
  observable.

  **Theorem 6, corrected.** For every system there is a gain $K$ that makes $T_c(s)$ normal.

  **Correction.** The lecture says that there is such a gain if and only if $(A, B)$ is controllable. The “if” is right, but
  the “only if” is not, because the uncontrollable part does not show in a transfer matrix. In the system below, $A$ is not
  cyclic, the third state is neither observable nor controllable, and the transfer matrix $I/s$ is not normal. Feedback makes
  it normal all the same.
conventions: {feedback: plus}
system:
  A: "[0 0 0; 0 0 0; 0 0 0]"
  B: "[1 0; 0 1; 0 0]"
  C: "[1 0 0; 0 1 0]"
derive:
  - normality: {detail: brief}
  - normalising-feedback
claims:
  normality.normal: false
  normalising-feedback.K: "[0 0 0; 0 1 0]"
