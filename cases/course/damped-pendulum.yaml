title: A damped pendulum
parameters: {g: positive}
system:
  equations: ["θ'' + θ' + g sin(θ) = u"]
derive:
  - equilibria
  - linearise: {at: {θ: pi, u: 0}}
  - lyapunov: {V: "g (1 - cos(θ)) + θ'^2/2"}
