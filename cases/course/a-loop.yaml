title: A loop with a slow sensor
parameters: [K]
system:
  blocks:
    G: {T: 1/(s (s + 1))}
    H: {T: 4/(s + 4)}
  equations: [e = r - H y, y = G K e]
derive: [state-model]
