title: A system with hidden parts
system:
  A: "[2 1 1; 5 3 6; -5 -1 -4]"
  B: "[1; 0; 0]"
  C: "[1 0 0]"
derive: [kalman-decomposition, poles-zeros, stability]
