title: The price of control
parameters: {rho: positive}
system:
  A: "[0 1; 0 0]"
  B: "[0; 1]"
derive:
  - lqr: {Q: "[1 0; 0 0]", R: rho}
