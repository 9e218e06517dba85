# No change of basis exists: the characteristic polynomials differ.
system: {A: "[0 1; 0 0]", B: [0, 1], C: [1, 0]}
derive: [{change-basis: {to: {A: "[0 1; 0 1]"}}}]
---
# No change of basis exists: every candidate is singular.
system: {A: "[0 1; 0 0]", B: [0, 1], C: [1, 0]}
derive: [{change-basis: {to: {A: "[0 0; 0 0]"}}}]
---
# No change of basis exists: only the first model is controllable.
system: {A: "[0 1; 0 0]", B: [0, 1], C: [1, 0]}
derive: [{change-basis: {to: {A: "[0 1; 0 0]", B: [1, 0]}}}]
---
# No change of basis exists: the transfer matrices differ.
system: {A: "[0 1; 0 0]", B: [0, 1], C: [1, 0]}
derive: [{change-basis: {to: {A: "[0 1; 0 0]", B: [0, 2], C: [1, 0]}}}]
---
# No change of basis exists: the matrices D differ.
system: {A: "[0 1; 0 0]", B: [0, 1], C: [1, 0]}
derive: [{change-basis: {to: {A: "[0 1; 0 0]", B: [0, 1], C: [1, 0], D: 1}}}]
---
# A matrix that is given alone has a size, and no states.
system: {A: "[1 2; 3 2]"}
derive: [eigenvalues]
---
# A matrix that is given alone has a size, and no states.
system: {A: "[1 2; 3 2]"}
derive: [jordan-form]
---
# A matrix that is given alone has a size, and no states.
system: {A: "[1 2; 3 2]"}
derive: [{matrix-function: {f: s^3}}]
---
# A matrix that is given alone has a size, and no states.
system: {A: "[3]"}
derive: [eigenvalues]
---
# The exponential of a diagonal matrix is taken entry by entry.
system: {A: "[-1 0 0; 0 2 0; 0 0 0]"}
derive: [exponential]
---
# The exponential of a Jordan block is a finite sum.
system: {A: "[-2 1 0; 0 -2 1; 0 0 -2]"}
derive: [exponential]
---
# The exponential of a Jordan matrix is taken block by block.
system: {A: "[1 1 0 0 0; 0 1 0 0 0; 0 0 0 1 0; 0 0 0 0 0; 0 0 0 0 3]"}
derive: [exponential]
---
# The exponential of an upper triangular matrix is found entry by entry.
system: {A: "[1 2 3; 0 -1 4; 0 0 2]"}
derive: [exponential]
---
# The exponential of a lower triangular matrix is found entry by entry.
system: {A: "[1 0; 5 -3]"}
derive: [exponential]
---
# The exponential of a block diagonal matrix is taken block by block.
system: {A: "[0 1 0; -2 -3 0; 0 0 4]"}
derive: [exponential]
---
# The kernels and the inverse of P are worked out.
system: {A: "[-2 0 0; 2 1 1; 6 0 1]"}
derive: [{exponential: {method: jordan}}]
---
# A large cyclic pencil. The notation for minors is explained once, and those of order 2 are sampled.
system: {A: "[-4 0 3 -1 2 4; 4 -3 -1 4 0 -3; 2 1 -3 1 2 0; 3 -3 -1 0 -3 -4; -1 1 3 -1 4 4; -4 1 -1 2 0 1]"}
derive: [{smith-form: {method: minors}}]
---
# A large pencil that is not cyclic. The notation for minors is explained once.
system: {A: "[-3 3 0 0 0 0; -4 -4 -2 0 0 0; 3 1 1 0 0 0; 0 0 0 -3 3 0; 0 0 0 -4 -4 -2; 0 0 0 3 1 1]"}
derive: [{smith-form: {method: minors}}]
---
# The transition matrices that are listed are only those that are needed.
system: {time: continuous-discrete, A: 1, B: 1}
detail: full
derive: [cayley-hamilton-2d]
---
# The transition matrices that are listed are only those that are needed.
system: {time: continuous-discrete, A: 1, B: 1}
detail: brief
derive: [cayley-hamilton-2d]
