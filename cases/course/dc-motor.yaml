title: The position of a DC motor
intro: |
  The states are the angle of the shaft, its speed and the armature current; the input is the voltage. The rotor has
  inertia $J$ and friction $b$, the armature has resistance $R$ and inductance $L$, and $K_m$ is the motor constant.
parameters: {J: 0.01, b: 0.1, K_m: 0.01, R: 1, L: 0.5}
system:
  A: |
    0  1       0
    0  -b/J    K_m/J
    0  -K_m/L  -R/L
  B: "[0; 0; 1/L]"
  C: "[1 0 0]"
derive:
  - transfer-matrix
  - observable-form
  - place-poles: {poles: [-5+5j, -5-5j, -20], method: ackermann}
