title: A damped oscillator
system:
  A: "[0 1; -5 -2]"
  B: "[0; 5]"
  C: "[1 0]"
derive:
  - response: {x0: [0, -1], u: step}
  - response: {u: sin(t), id: sinusoidal, detail: brief, figures: true, until: 15}
