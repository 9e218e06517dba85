# The Riccati equation is solved entry by entry.
parameters: {q: positive}
system: {A: "[0 1; 0 -1]", B: [0, 1], C: [1, 0]}
derive: [{lqr: {Q: "diag(q, 0)"}}]
---
# The Riccati equation is solved by the Hamiltonian matrix.
system: {A: "[1 2; 3 4]", B: [1, 1]}
derive: [lqr]
---
# The zero at s = 0 rules out a reference gain.
system: {T: s/(s^2 + 1)}
derive: [{place-poles: {poles: [-1, -2], tracking: gain}}]
---
# The zero at s = 0 rules out integral action.
system: {T: s/(s^2 + 1)}
derive: [{place-poles: {poles: [-1, -2, -3], tracking: integral}}]
---
# A defective Hamiltonian matrix has too few eigenvectors, so its stable invariant subspace is found as a kernel.
system: {A: "[-1 0; 0 1]", B: "[1; 1]"}
derive: [{lqr: {Q: "[0 0; 0 0]"}}]
---
# The desired polynomial annihilates the closed-loop matrix, and not the converse.
system: {A: "[0 1; 0 0]", B: "[0; 1]"}
derive: [{place-poles: {poles: [-1, -2], method: ackermann}}]
---
# A zero at the origin prevents tracking, which needs the rank 3.
system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[0 1]"}
derive: [{place-poles: {poles: [-3, -4], tracking: gain}}]
---
# The design is sensitive, so the gain has more than five digits.
parameters: {J: 3.2284e-6, b: 3.5077e-6, Km: 0.0274, R: 4, L: 2.75e-6}
system: {A: "[0 1 0; 0 -b/J Km/J; 0 -Km/L -R/L]", B: "[0; 0; 1/L]"}
derive: [{place-poles: {poles: [-10, -20, -30], detail: brief}}]
