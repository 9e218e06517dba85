title: From a continuous plant to deadbeat control
system:
  A: "[0 1; 0 0]"
  B: "[0; 1]"
  C: "[1 0]"
derive:
  - discretise: {period: 1, detail: brief}
  - place-poles: {on: discretise, poles: [0, 0], method: ackermann}
  - response: {on: place-poles, x0: [1, 1]}
