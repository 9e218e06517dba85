# The page uses the shift theorem, and the caption explains the line that marks the delay.
system: {T: 1/(s+1)}
derive: [{response: {u: step(t - 2)}}]
---
# The page warns that the period is too long for Euler's method.
system: {T: 1/(s+3)}
derive: [{discretise: {period: 1, method: euler}}]
---
# The residues are found by the cover-up method, and the square is completed.
system: {T: 10/((s + 1)^2 (s^2 + 2s + 5))}
derive: [{response: {u: step}}]
---
# Controllability is lost at the multiples of the period π/2.
parameters: {a: real, c: positive}
system: {A: "[0 1; -4 0]", B: "[0; 1]"}
derive: [{discretise: {period: 1}}]
---
# The three sections have three different titles.
system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
derive: [response, {response: {x0: [1, 0]}}, {response: {u: 2}}]
