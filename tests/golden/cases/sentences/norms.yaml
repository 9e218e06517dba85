# The frequency of the peak depends on a, so the norm is the largest of several candidates.
parameters: {a: positive}
system: {T: 1/(s^2 + a s + 1)}
derive: [norms]
---
# The gain is monotonic, so its peak is at zero frequency.
system: {T: 1/(s + 1)}
derive: [norms]
---
# The gain is maximally flat, and has no stationary point at a positive frequency.
system: {T: 1/(s^2 + sqrt(2) s + 1)}
derive: [norms]
---
# An all-pass system has its peak gain at every frequency.
system: {T: (s - 1)/(s + 1)}
derive: [norms]
