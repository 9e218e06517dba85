title: Estimating only what is not measured
system:
  A: "[0 1; -2 -3]"
  B: "[0; 1]"
  C: "[1 0]"
derive:
  - observer: {order: reduced, poles: [-10]}
