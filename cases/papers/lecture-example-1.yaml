title: A cyclic matrix
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 1
system:
  A: "[2 1 0; 0 2 0; 0 0 1]"
derive: [cyclicity, smith-form, normality]
claims:
  cyclicity.cyclic: true
  cyclicity.characteristic_polynomial: (s - 2)^2 (s - 1)
  smith-form.S: [[1, 0, 0], [0, 1, 0], [0, 0, (s - 1)(s - 2)^2]]
  normality.denominator: (s - 1)(s - 2)^2
  normality.numerator: [[(s - 1)(s - 2), s - 1, 0], [0, (s - 1)(s - 2), 0], [0, 0, (s - 2)^2]]
  normality.normal: true
