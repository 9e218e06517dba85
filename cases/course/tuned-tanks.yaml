title: Two tanks that may be too much alike
parameters: {a: positive}
system:
  A: "[-1 0; 0 -a]"
  B: "[1; 1]"
derive: [controllability, cyclicity, normality]
