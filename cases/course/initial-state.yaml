title: Where did it start?
system:
  time: discrete
  A: "[1 1; 0 1]"
  B: "[0; 1]"
  C: "[1 0]"
derive:
  - initial-state: {y: [1, 3, 6], u: [1, 0]}
