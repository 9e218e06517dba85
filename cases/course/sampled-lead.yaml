title: A lead compensator on a computer
system: {T: 4(s + 1)/(s + 4)}
derive:
  - discretise: {period: 1/10, method: tustin}
  - response: {on: discretise, id: sampled, detail: brief}
  - response: {id: continuous, method: convolution, at: 1/2, compare: sampled, until: 3/2}
