title: Following a reference
system:
  A: "[-1 0; 1 -3]"
  B: "[1; 1]"
  C: "[1 1]"
derive:
  - place-poles: {poles: [-4, -4], tracking: gain}
