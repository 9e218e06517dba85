title: A servo with no error at rest
system:
  A: "[0 1; 0 -1]"
  B: "[0; 1]"
  C: "[1 0]"
derive:
  - place-poles: {poles: [-1, -2, -3], tracking: integral, id: servo}
  - response: {on: servo, detail: brief, figures: true}
