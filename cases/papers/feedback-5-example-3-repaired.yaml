title: Two inputs, and a matrix that is truly not cyclic
source: After T. Kaczorek, Automation 2002, Section 5, Example 3, with 0 in place of 1 at (2, 4)
intro: |
  The paper's Example 3 is meant to show Theorem 7: feedback can make a controllable pair cyclic even if $A$ is not. But the
  matrix printed there is cyclic already. With $a_{24} = 0$ its two diagonal blocks are no longer coupled, and each has an
  eigenvector for $-1$. So $A$ is not cyclic, while the pair is still controllable.
conventions: {feedback: plus}
system:
  A: "[0 1 0 0 0; -1 -2 0 0 0; 0 0 0 1 0; 0 0 0 0 1; 0 0 -4 -8 -5]"
  B: "[0 0; 1 1; 0 0; 0 0; 0 1]"
derive:
  - cyclicity: {detail: brief, method: minors}
  - controllability: {method: rank}
  - cyclic-feedback
claims:
  cyclicity.cyclic: false
  controllability.controllable: true
