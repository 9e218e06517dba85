title: A gain and an observer as one controller
system:
  A: "[0 1; 0 0]"
  B: "[0; 1]"
  C: "[1 0]"
derive:
  - lqr: {Q: "[1 0; 0 2]", detail: brief}
  - observer: {poles: [-3, -3], detail: brief}
  - close-loop: {K: lqr, L: observer}
