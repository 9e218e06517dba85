title: One input makes the identity cyclic
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 5, Example 1
conventions: {feedback: plus}
system:
  A: "[1 0; 0 1]"
  B: "[0; 1]"
derive: [cyclicity, controllability, cyclic-feedback]
claims:
  cyclicity.cyclic: false
  cyclicity.characteristic_polynomial: (s - 1)^2
  cyclicity.minimal_polynomial: s - 1
  controllability.controllable: false
  cyclic-feedback.K: "[0 1]"
  cyclic-feedback.closed_loop: "[1 0; 0 2]"
  cyclic-feedback.minimal_polynomial: (s + 1)(s + 2)
