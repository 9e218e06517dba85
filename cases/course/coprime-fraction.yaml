title: A matrix fraction
system:
  T: "[1/(s+1), 1/(s+1); 1/((s+1)(s+2)), 1/(s+1)^2]"
derive: [coprime-fraction]
