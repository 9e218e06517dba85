title: A mass on a spring
parameters: {m: positive, k: positive}
system:
  A: [[0, 1], [-k/m, 0]]
  B: [[0], [1/m]]
  C: [[1, 0]]
derive:
  - transfer-matrix: {points: 3}
