title: A matrix that depends on the state and the time
source: T. Kaczorek, An extension of the Cayley-Hamilton theorem for nonlinear time-varying systems, 2006, Example 1
system:
  states: [x1, x2]
  A: [[x1 exp(-t), -2 x2^2], [x1 exp(-t), x2^2 exp(t)]]
derive:
  - cayley-hamilton: {shifts: [0, 1]}
claims:
  cayley-hamilton.characteristic_polynomial: s^2 - (x1 exp(-t) + x2^2 exp(t)) s + x1 x2^2 (1 + 2 exp(t))
  cayley-hamilton.coefficients: [1 + 2 exp(t), -(x1 exp(-t) + x2^2 exp(t))]
  cayley-hamilton.residual: [[0, 0], [0, 0]]
