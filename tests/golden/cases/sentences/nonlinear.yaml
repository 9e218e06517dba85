# The equilibria repeat with the period 2π/a.
parameters: [a]
system: {equations: ["x' = sin(a x)"]}
derive: [equilibria]
---
# The equilibrium exists only for a < 0.
parameters: [a]
system: {equations: ["x' = exp(x) + a"]}
derive: [equilibria]
---
# Two equilibria exist only for a ≥ 0, which is stated once.
parameters: [a]
system: {equations: ["x' = a x - x^3"]}
derive: [equilibria]
---
# The equilibria repeat with the period 2π.
system: {equations: ["x' = y", "y' = sin(x)"]}
derive: [equilibria]
---
# The equilibria do not repeat, and there may be others.
system: {equations: ["x' = y - x", "y' = sin(x)"]}
derive: [equilibria]
---
# The theorem is applied to -V, and the origin is globally asymptotically stable.
system: {equations: ["x' = -x^3"]}
derive: [{lyapunov: {V: -x^2}}]
---
# The derivative of V is negative semidefinite at a = 1, and otherwise indefinite.
parameters: {a: positive}
system: {A: "[0 1; -a -3]"}
derive: [{lyapunov: {V: x1^2 + x2^2}}]
---
# The equilibrium condition holds identically.
system: {equations: ["x' = u"]}
derive: [equilibria]
