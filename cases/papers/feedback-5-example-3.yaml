title: Two inputs, and any characteristic polynomial
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 5, Example 3
intro: |
  By Theorem 7, feedback can make every controllable pair cyclic. This pair has the block form of the paper's (41) already,
  with blocks of sizes 2 and 3. The gain joins them into one companion matrix, whose coefficients $d_0, \dots, d_4$ are free,
  as Remark 3 observes.

  **Correction.** The paper says that this $A$, its (48), is not cyclic. The two diagonal blocks do share the eigenvalue $-1$,
  but $\operatorname{rank}(A + I) = 4$, so it has only one eigenvector, and $A$ is cyclic. The paper's gain and closed loop
  are right. With $a_{24} = 0$ in place of 1, the matrix is not cyclic.
conventions: {feedback: plus}
parameters: [d0, d1, d2, d3, d4]
system:
  A: "[0 1 0 0 0; -1 -2 0 1 0; 0 0 0 1 0; 0 0 0 0 1; 0 0 -4 -8 -5]"
  B: "[0 0; 1 1; 0 0; 0 0; 0 1]"
derive:
  - cyclicity: {method: minors}
  - cyclic-feedback: {polynomial: s^5 + d4 s^4 + d3 s^3 + d2 s^2 + d1 s + d0}
claims:
  cyclicity.cyclic: false
  cyclic-feedback.K: [[1 + d0, 2 + d1, d2 - 3, d3 - 9, d4 - 5], [-d0, -d1, 4 - d2, 8 - d3, 5 - d4]]
  cyclic-feedback.closed_loop: "[0 1 0 0 0; 0 0 1 0 0; 0 0 0 1 0; 0 0 0 0 1; -d0 -d1 -d2 -d3 -d4]"
