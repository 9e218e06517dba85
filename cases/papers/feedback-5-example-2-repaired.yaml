title: An uncontrollable pair with one input, truly not cyclic
source: After T. Kaczorek, Automation 2002, Section 5, Example 2, with 4 in place of −1 at (3, 5)
conventions: {feedback: plus}
system:
  A: "[0 1 0 0 0; 0 0 1 1 0; -4 -8 -5 0 4; 0 0 0 0 1; 0 0 0 -1 -2]"
  B: "[0; 0; 1; 0; 0]"
derive:
  - cyclicity
  - cyclic-feedback: {polynomial: (s + 2)^3}
claims:
  cyclicity.cyclic: false
  cyclic-feedback.K: "[-4 -4 -1 0 1]"
  cyclic-feedback.minimal_polynomial: (s + 2)^3 (s + 1)^2
