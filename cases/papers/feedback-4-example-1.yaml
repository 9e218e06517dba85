title: Two different poles on the diagonal
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 4, Example 1
system:
  T: [[1/(s + 1), 0], [0, 1/(s + 2)]]
derive:
  - mcmillan-form
  - normality
claims:
  mcmillan-form.diagonal: [1/((s + 1)(s + 2)), 1]
  normality.numerator: [[s + 2, 0], [0, s + 1]]
  normality.mcmillan_polynomial: (s + 1)(s + 2)
  normality.normal: true
