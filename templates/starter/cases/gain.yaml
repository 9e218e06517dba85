title: Moving the poles
parameters: {a: 2, p: -3}
system:
  A: [[0, 1], [a, 0]]
  B: [[0], [1]]
derive:
  - controllability: {points: 2}
  - place-poles: {poles: [p, p], method: matching, points: 3, hint: "Write $K$ with two unknown entries."}
vary:
  draw: {a: 1..6, p: [-1, -2, -3]}
  disguise: true
  largest: 60
