title: Checking a student's gain
system:
  A: "[0 1; -2 -3]"
  B: "[0; 3]"
derive:
  - place-poles: {poles: [-3, -4], id: first, detail: brief}
  - place-poles: {poles: [-5, -5], id: second, detail: brief}
claims:
  first.K: [3.33, 1.33]
  second.K: [23/3, 13/3]
