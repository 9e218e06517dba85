# At a = 1 the system is asymptotically stable and BIBO stable.
parameters: [a]
system: {T: (s - a)/((s - 1)(s + 2))}
derive: [stability]
---
# At a = 0 the system is BIBO stable.
parameters: [a]
system: {T: (a*s^2 + 1)/(s + 2)}
derive: [stability]
---
# At a = 0 the system is marginally stable.
parameters: [a]
system: {A: [0 a; 0 0]}
derive: [stability]
---
# At a = -1 the solution is not unique.
parameters: [a]
system: {A: [a 0; 0 1]}
derive: [lyapunov]
---
# At a = 0 the system is controllable to zero.
parameters: [a]
system: {time: discrete, A: [0 0; 0 a], B: [1; 0]}
derive: [controllability]
---
# At a = 0 the two matrices commute.
parameters: [a]
system: {E: [1 0; 0 0], A: [0 a; 0 1]}
derive: [cayley-hamilton-pencil]
---
# At a = 1 the system is not detectable.
parameters: [a]
system: {A: [1 0; 0 a], C: [1 1]}
derive: [observability]
---
# At a = 1 the minimal order is 1.
parameters: [a]
system: {T: (s + a)/(s + 1)^2}
derive: [realisation]
---
# At a = 0 no gain places the pole.
parameters: [a]
system: {A: 1, B: a}
derive: [{place-poles: {poles: [-1]}}]
---
# The system is stabilisable exactly for 0 < a < 3.
parameters: [a]
system: {A: [0 0 0; 0 0 1; 0 -a a-3], B: [1; 0; 0]}
derive: [controllability]
---
# T is normal except at a = 1.
parameters: [a]
system: {T: "[1/(s+1) 0; 0 1/(s+a)]"}
derive: [normality]
---
# T is normal only at a = 0.
parameters: [a]
system: {T: "[1/(s+1) 0; 0 a/(s+1)]"}
derive: [normality]
---
# T is normal for every negative a.
parameters: {a: negative}
system: {T: "[1/(s+1) 0; 0 1/(s+a)]"}
derive: [normality]
---
# The resolvent is normal except at a = b = 0.
parameters: [a, b]
system: {A: "[0 a; b 0]"}
derive: [normality]
---
# A is always cyclic, so the condition concerns only the perturbed matrix.
parameters: [a]
system: {A: "[0 1; a 0]"}
derive: [{cyclicity: {perturbation: "[0 1; 0 0]"}}]
---
# The condition concerns A itself.
parameters: [a]
system: {A: "[0 a; 0 0]"}
derive: [{cyclicity: {perturbation: "[0 0; 1 0]"}}]
---
# At a = 1 the matrix is not diagonalisable.
parameters: [a]
system: {A: "[1 1; 0 a]"}
derive: [eigenvalues]
---
# The equations have a solution only at a = 2.
parameters: [a]
system: {A: "[1 1; 2 2]"}
derive: [{linear-equations: {b: [1, a]}}]
---
# The Gramian exists only for a > 0.
parameters: [a]
system: {A: -a, B: 1}
derive: [gramian]
---
# The rank drops only where a and b are both zero.
parameters: [a, b]
system: {A: 0, B: "[a b]"}
derive: [controllability]
---
# The rank drops exactly at a = b.
parameters: [a, b]
system: {A: "[a 0; 0 b]", B: "[1; 1]"}
derive: [controllability]
---
# The rank never drops.
parameters: [a, b]
system: {A: 0, B: "[a a-1]"}
derive: [controllability]
