title: Estimating a speed from a position
parameters: {w: positive}
system:
  A: "[0 1; 0 -1]"
  B: "[0; 1]"
  C: "[1 0]"
derive:
  - observer: {poles: [-w, -w], method: matching}
