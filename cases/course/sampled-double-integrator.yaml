title: Deadbeat control of a sampled double integrator
intro: With both poles at the origin, the closed loop brings every state to rest in two samples of length $h$.
parameters: {h: positive}
system:
  time: discrete
  A: [[1, h], [0, 1]]
  B: [[h^2/2], [h]]
  C: [[1, 0]]
derive:
  - transfer-matrix
  - place-poles: {poles: [0, 0]}
