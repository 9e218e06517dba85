title: An RC ladder is always cyclic
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 3
intro: The states are the voltages across the three capacitors.
parameters: {R1: positive, R2: positive, R3: positive, C1: positive, C2: positive, C3: positive}
system:
  A:
    - [-(R1 + R2)/(R1 R2 C1), 1/(R2 C1), 0]
    - [1/(R2 C2), -(R2 + R3)/(R2 R3 C2), 1/(R3 C2)]
    - [0, 1/(R3 C3), -1/(R3 C3)]
derive: [cyclicity]
claims:
  cyclicity.cyclic: true
