title: An uncontrollable pair with one input
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 5, Example 2
conventions: {feedback: plus}
system:
  A: "[0 1 0 0 0; 0 0 1 1 0; -4 -8 -5 0 -1; 0 0 0 0 1; 0 0 0 -1 -2]"
  B: "[0; 0; 1; 0; 0]"
derive:
  - cyclicity
  - cyclic-feedback: {polynomial: (s + 2)^3}
claims:
  cyclicity.cyclic: false
  cyclic-feedback.K: "[-4 -4 -1 0 1]"
  cyclic-feedback.closed_loop: "[0 1 0 0 0; 0 0 1 1 0; -8 -12 -6 0 0; 0 0 0 0 1; 0 0 0 -1 -2]"
  cyclic-feedback.minimal_polynomial: (s + 2)^3 (s + 1)^2
