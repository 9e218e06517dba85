title: A wide matrix that depends on the state and the time
source: T. Kaczorek, An extension of the Cayley-Hamilton theorem for nonlinear time-varying systems, 2006, Example 2
system:
  states: [x1, x2]
  A:
    - [exp(-t) sin(x1), exp(-2t) cos(x2), x2 sin(x1)]
    - [-exp(t) cos(x2), sin(x1), x1 exp(-t)]
derive: [cayley-hamilton]
claims:
  cayley-hamilton.coefficients: [exp(-t) (sin(x1)^2 + cos(x2)^2), -(1 + exp(-t)) sin(x1)]
  cayley-hamilton.residual: [[0, 0, 0], [0, 0, 0]]
  cayley-hamilton.blocks:
    # The first two terms of the paper's (21), and the first of its (22).
    3,2:
      - - exp(-3t) sin(x1)^3 - 2 exp(-2t) sin(x1) cos(x2)^2 - exp(-t) sin(x1) cos(x2)^2
        - exp(-4t) sin(x1)^2 cos(x2) - exp(-3t) (cos(x2)^3 - sin(x1)^2 cos(x2)) + exp(-2t) sin(x1)^2 cos(x2)
        - (exp(-4t) + exp(-3t)) x1 sin(x1) cos(x2) + exp(-2t) x2 sin(x1)^3 - exp(-t) x2 sin(x1) cos(x2)^2
      - - cos(x2)^3 - (exp(-t) + exp(-2t) + exp(t)) sin(x1)^2 cos(x2)
        - -(exp(-2t) + exp(-3t) + exp(-t)) sin(x1) cos(x2)^2 + sin(x1)^3
        - exp(-t) x1 sin(x1)^2 - exp(-2t) x1 cos(x2)^2 - (exp(t) + 1) x2 sin(x1)^2 cos(x2)
    2,1:
      - - exp(-2t) sin(x1)^2 - exp(-t) cos(x2)^2
        - (exp(-3t) + exp(-2t)) sin(x1) cos(x2)
        - exp(-3t) x1 cos(x2) + exp(-t) x2 sin(x1)^2
      - - -(1 + exp(-t)) sin(x1) cos(x2)
        - sin(x1)^2 - exp(-t) cos(x2)^2
        - exp(-t) x1 sin(x1) - exp(-t) x2 sin(x1) cos(x2)
    2,2:
      - - exp(-2t) sin(x1)^2 - exp(-t) cos(x2)^2
        - (exp(-3t) + exp(-2t)) sin(x1) cos(x2)
        - (exp(-4t) x1 + exp(-3t)) sin(x1) cos(x2) + exp(-2t) x2 sin(x1)^3 - exp(-t) x2 sin(x1) cos(x2)^2
      - - -(1 + exp(t)) sin(x1) cos(x2)
        - exp(-t) cos(x2)^2 + sin(x1)^2
        - exp(-t) x1 sin(x1)^2 - exp(-2t) x1 cos(x2)^2 - (exp(-t) + 1) x2 sin(x1)^2 cos(x2)
