title: Nine wide parameters
parameters: [M_1, W_2, omega_n, Omega, mass, w, m, N, K_load]
system:
  A: [[M_1, W_2, omega_n], [Omega, mass, w], [m, N, K_load]]
  B: [1, 1, 0]
  C: [0, 1, 1]
derive: [cayley-hamilton, transfer-matrix, smith-form, {place-poles: {poles: [-1, -2, -3], method: ackermann}}]
