title: An RC ladder is always cyclic
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 3
intro: |
  **Theorem 3.** A square matrix is cyclic if it is zero above its first superdiagonal and has no zero on that diagonal. The
  same holds if it is zero below its first subdiagonal and has no zero on that one.

  A ladder of three resistors and three capacitors meets both conditions. The states are the voltages across the
  capacitors.

  **Correction.** The lecture also gives an input matrix, whose first column is $(-1/(R_2C_1), 0, 0)^{\mathsf T}$. That fits
  no source in series with a resistor of the ladder: one at $R_1$ would give $\pm 1/(R_1C_1)$, and one at $R_2$ or $R_3$
  would act on two capacitors. Our copy of the lecture lacks the circuit diagram, so we take $A$ alone, which is all that
  cyclicity depends on.
parameters: {R1: positive, R2: positive, R3: positive, C1: positive, C2: positive, C3: positive}
system:
  A:
    - [-(R1 + R2)/(R1 R2 C1), 1/(R2 C1), 0]
    - [1/(R2 C2), -(R2 + R3)/(R2 R3 C2), 1/(R3 C2)]
    - [0, 1/(R3 C3), -1/(R3 C3)]
derive:
  - cyclicity: {method: minors}
claims:
  cyclicity.cyclic: true
