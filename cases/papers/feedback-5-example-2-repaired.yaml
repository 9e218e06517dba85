title: An uncontrollable pair with one input, truly not cyclic
source: After T. Kaczorek, Automation 2002, Section 5, Example 2, with 4 in place of −1 at (3, 5)
intro: |
  The paper's Example 2 is meant to show Theorem 6: feedback can make an uncontrollable pair cyclic if its uncontrollable part
  $A_3$ is cyclic. But the matrix printed there is cyclic already. With $a_{35} = 4$, the rank of $A + I$ falls from 4 to 3, so
  the eigenvalue $-1$ has two independent eigenvectors and $A$ is not cyclic. The paper's gain still works, because it moves
  all poles of the controllable part to $-2$, away from those of $A_3$.
conventions: {feedback: plus}
system:
  A: "[0 1 0 0 0; 0 0 1 1 0; -4 -8 -5 0 4; 0 0 0 0 1; 0 0 0 -1 -2]"
  B: "[0; 0; 1; 0; 0]"
derive:
  - cyclicity: {method: minors}
  - cyclic-feedback: {polynomial: (s + 2)^3}
claims:
  cyclicity.cyclic: false
  cyclic-feedback.K: "[-4 -4 -1 0 1]"
  cyclic-feedback.minimal_polynomial: (s + 2)^3 (s + 1)^2
