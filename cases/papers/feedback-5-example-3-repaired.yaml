title: Two inputs, and a matrix that is truly not cyclic
source: After T. Kaczorek, Automation 2002, Section 5, Example 3, with 0 in place of 1 at (2, 4)
conventions: {feedback: plus}
system:
  A: "[0 1 0 0 0; -1 -2 0 0 0; 0 0 0 1 0; 0 0 0 0 1; 0 0 -4 -8 -5]"
  B: "[0 0; 1 1; 0 0; 0 0; 0 1]"
derive:
  - cyclicity: {detail: brief}
  - controllability
  - cyclic-feedback
claims:
  cyclicity.cyclic: false
  controllability.controllable: true
