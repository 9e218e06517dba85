title: A normal transfer matrix that is improper
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 4
system:
  T:
    - [2/(2s + 1), 0, 3/(2s + 1)]
    - [-s/(2s + 1), 1, (s^2 - s)/(2s + 1)]
derive:
  - mcmillan-form
  - normality
claims:
  mcmillan-form.diagonal: [1/(2s + 1), 1]
  normality.denominator: 2s + 1
  normality.numerator: [[2, 0, 3], [-s, 2s + 1, s^2 - s]]
  normality.mcmillan_polynomial: 2s + 1
  normality.normal: true
