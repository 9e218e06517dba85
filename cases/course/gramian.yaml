title: Two tanks in a row
system:
  A: "[-1 1; 0 -2]"
  B: "[0; 1]"
derive: [gramian]
