# A cancelled unstable mode makes the loop internally unstable.
system: {equations: ["y = G F (r - y)"], blocks: {F: (s-1)/(s+1), G: 1/(s-1)}}
derive: [state-model]
---
# The loop is internally stable exactly for -1 < K < 1.
parameters: [K]
system: {equations: ["y = G K (r - y)"], blocks: {G: (s-1)/(s+1)}}
derive: [state-model]
---
# These Markov parameters are too few to determine a model.
derive: [{markov-parameters: {sequence: [0, 0, 1]}}]
---
# These Markov parameters determine a model.
derive: [{markov-parameters: {sequence: [1, 2, 4]}}]
