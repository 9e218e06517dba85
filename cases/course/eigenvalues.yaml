title: Eigenvalues, and when they are not enough
parameters: [a]
system:
  A: "[2 1 0; 0 a 0; 0 0 -1]"
derive: [eigenvalues]
