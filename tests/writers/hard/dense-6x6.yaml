title: Dense 6×6
system:
  A: "[1/2 -2/3 3/7 5 -1/4 2; 3/5 1 -7/2 1/3 2 -5/6; -1 4/9 2 1/8 -3 7/3; 2/7 -5 1/6 3/2 1 -2/5; 4 1/3 -2/9 -1 5/4 3; -3/8 2 1 6/5 -1/7 1/2]"
  B: "[1; 1/2; -2; 3/4; 0; 1/3]"
  C: "[1 0 2/3 -1 1/5 2]"
derive: [cayley-hamilton, transfer-matrix, controllable-form, smith-form, {place-poles: {poles: [-1,-2,-3,-4,-5,-6]}}]
