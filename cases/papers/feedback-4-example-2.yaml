title: One pole in both channels
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 4, Example 2
system:
  T: [[(s + 2)/(s + 1)^2, 0], [0, 1/(s + 1)]]
derive:
  - mcmillan-form
  - normality
claims:
  mcmillan-form.diagonal: [1/(s + 1)^2, (s + 2)/(s + 1)]
  normality.denominator: (s + 1)^2
  normality.mcmillan_polynomial: (s + 1)^3
  normality.normal: false
