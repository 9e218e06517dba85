title: Parking with the least effort
system:
  A: "[0 1; 0 0]"
  B: "[0; 1]"
derive:
  - steer: {from: [1, 0], to: [0, 0], time: 2}
