title: A gain of your own
parameters: {a: 2, p: -3}
system:
  A: [[0, 1], [a, -1]]
  B: [[0], [1]]
derive:
  - controllability: {points: 2}
  - place-poles: {poles: [p, p], method: ackermann, points: 4, hint: "You have $\\mathcal{C}$ from the first part."}
vary:
  draw: {a: 1..5, p: [-1, -2, -3]}
  disguise: true
  require: {controllability.controllable: true}
  largest: 60
