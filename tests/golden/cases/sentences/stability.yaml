# Each verdict has its range: a < -1, a = -1 and a > -1.
parameters: [a]
system: {P: s - a - 1}
derive: [stability]
---
# The system is BIBO stable exactly for a < 0, although it has an unstable mode.
parameters: [a]
system: {A: [1 0; 0 a], B: [0; 1], C: [1 1]}
derive: [stability]
---
# Three inequalities decide: a > 0, ab > c and c > 0.
parameters: [a, b, c]
system: {P: s^3 + a s^2 + b s + c}
derive: [stability]
---
# The system is asymptotically stable for every K.
parameters: [K]
system: {P: s + K^2 - K + 1}
derive: [stability]
---
# The system is unstable for every K.
parameters: [K]
system: {P: s^2 + K s - K}
derive: [stability]
---
# The system is unstable for every K.
parameters: [K]
system: {P: s^2 - s + K}
derive: [stability]
---
# The system is marginally stable for every m.
parameters: {m: positive}
system: {P: m s^2 + 1}
derive: [stability]
---
# The linear equations are solved by substitution, and not by elimination.
system: {A: "[-4 0; 3 -7]"}
derive: [lyapunov]
---
# A cancellation at k + c + 1 = 0 can make the system BIBO stable, so the two kinds of stability differ.
parameters: [k, c]
system: {A: "[0 1; -k -c]", B: "[0; 1]", C: "[-1 1]"}
derive: [stability]
---
# Nothing can cancel, so BIBO stability and asymptotic stability coincide.
parameters: [k, c]
system: {A: "[0 1; -k -c]", B: "[0; 1]", C: "[1 0]"}
derive: [stability]
---
# At a = 1 a cancellation leaves 1/(s + 1), which is BIBO stable.
parameters: [a]
system: {A: "[0 1; a a-1]", B: "[0; 1]", C: "[-1 1]"}
derive: [stability]
---
# The only equation is 0 = 0, from which nothing follows.
system: {A: 0}
derive: [{lyapunov: {Q: 0}}]
---
# P is positive definite exactly for a < 0.
parameters: {a: real, c: positive}
system: {A: "[a 0; 1 -1]"}
derive: [lyapunov]
---
# The Routh table is valid only as far as its first replaced row.
parameters: {a: real, c: positive}
system: {A: "[0 1; -c 0]"}
derive: [{stability: {method: table}}]
---
# The second part refers to the characteristic polynomial of the first.
system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
derive: [stability, observable-form]
