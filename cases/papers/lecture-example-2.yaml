title: A matrix that is not cyclic
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 2
system:
  A: "[2 1 0; 0 2 0; 0 0 2]"
derive: [cyclicity, smith-form, normality]
claims:
  cyclicity.cyclic: false
  cyclicity.divisor: s - 2
  cyclicity.minimal_polynomial: (s - 2)^2
  smith-form.S: [[1, 0, 0], [0, s - 2, 0], [0, 0, (s - 2)^2]]
  normality.denominator: (s - 2)^2
  normality.numerator: [[s - 2, s - 1, 0], [0, s - 2, 0], [0, 0, (s - 2)^2]]
  normality.normal: false
