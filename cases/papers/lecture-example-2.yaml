title: A matrix that is not cyclic
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 2
intro: |
  By Theorem 2, the resolvent $(sI - A)^{-1} = P(s)/d(s)$ is normal if and only if $A$ is cyclic. This matrix differs from
  that of Example 1 in its last entry alone. The eigenvalue $2$ now has two Jordan blocks, and both properties are lost.

  **Correction.** The lecture prints $P_{12} = s - 1$ and $P_{33} = (s - 2)^2$, as in Example 1. The true entries are
  $P_{12} = 1$ and $P_{33} = s - 2$, and its own minor $M_{21} = s - 2$ uses them. The printed matrix would pass the test:
  its non-zero minors of order two are $(s - 2)^2$, $(s - 1)(s - 2)^2$ and twice $(s - 2)^3$, all multiples of
  $d(s) = (s - 2)^2$.
system:
  A: "[2 1 0; 0 2 0; 0 0 2]"
derive:
  - cyclicity: {method: minors}
  - smith-form: {method: operations}
  - normality
claims:
  cyclicity.cyclic: false
  cyclicity.divisor: s - 2
  cyclicity.minimal_polynomial: (s - 2)^2
  smith-form.S: [[1, 0, 0], [0, s - 2, 0], [0, 0, (s - 2)^2]]
  normality.denominator: (s - 2)^2
  normality.numerator: [[s - 2, s - 1, 0], [0, s - 2, 0], [0, 0, (s - 2)^2]]
  normality.normal: false
