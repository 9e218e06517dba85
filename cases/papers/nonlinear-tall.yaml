title: A tall matrix
source: For Theorems 4 and 5 of T. Kaczorek's paper of 2006. The example is ours.
system:
  A: "[1 2; 0 3; -1 1]"
derive:
  - cayley-hamilton: {rows: [2, 3]}
