title: The square root of a matrix
system:
  A: "[4 1 0; 0 4 0; 1 0 9]"
derive:
  - matrix-function: {f: sqrt(s)}
