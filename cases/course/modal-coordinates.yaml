title: A model in its modes
system:
  A: "[0 1; -6 -5]"
  B: "[0; 1]"
  C: "[1 0]"
derive:
  - eigenvalues
  - change-basis: {P: "[1 1; -2 -3]"}
