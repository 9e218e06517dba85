title: A plant with two inputs and two outputs
system:
  A: "[1 1 0; 0 0 1; 2 0 -1]"
  B: "[1 0; 0 0; 1 1]"
  C: "[1 0 0; 0 1 1]"
derive:
  - controllable-form
  - observable-form
  - place-poles: {poles: [-1, -2, -3]}
