title: A capacitor across a source
intro: The states are the voltage across the capacitor and the current into it. The second equation has no derivative.
system:
  E: "[1 0; 0 0]"
  A: "[-1 1; 1 0]"
  B: "[0; -1]"
  C: "[0 1]"
derive: [transfer-matrix, poles-zeros]
