title: Two inputs, used as one
system:
  A: "[1 0; 0 2]"
  B: "[1 0; 0 1]"
derive:
  - place-poles: {poles: [-1, -2], direction: [1, 1]}
