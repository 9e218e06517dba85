# The problems edition names the states, and does not show the matrices.
system: {equations: ["y'' + 41y' = u"]}
derive: [{place-poles: {poles: [-1, -2]}}]
