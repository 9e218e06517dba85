# The problems edition refers to the gain of the first part, and does not show it.
system: {A: "[0 1; 0 -1]", B: [0, 1], C: [1, 0]}
derive: [{place-poles: {poles: [-2, -5], id: fast}}, {close-loop: {K: fast}}]
