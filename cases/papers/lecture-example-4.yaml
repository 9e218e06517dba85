title: A normal transfer matrix that is improper
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 4
intro: |
  Write a transfer matrix as $T(s) = P(s)/d(s)$, where $d$ is the monic least common denominator of its entries. It is normal
  if $d$ divides every minor of order two of $P$. Dividing the Smith form of $P$ by $d$ and cancelling gives the McMillan
  form, and the product of the denominators that remain is the McMillan polynomial $q(s)$.

  **Theorem 4.** A transfer matrix with at least two rows and two columns is normal if and only if $q = d$.

  **Correction.** The last entry of this $T$ is improper, so $T$ is the transfer matrix of no system $\dot x = Ax + Bu$,
  $y = Cx + Du$. The theorem holds for it all the same. The lecture has $d = q = 2s + 1$; we take both monic, which halves
  $P$ and does not change the verdict.
system:
  T:
    - [2/(2s + 1), 0, 3/(2s + 1)]
    - [-s/(2s + 1), 1, (s^2 - s)/(2s + 1)]
derive:
  - mcmillan-form: {method: operations}
  - normality
claims:
  mcmillan-form.diagonal: [1/(2s + 1), 1]
  normality.denominator: 2s + 1
  normality.numerator: [[2, 0, 3], [-s, 2s + 1, s^2 - s]]
  normality.mcmillan_polynomial: 2s + 1
  normality.normal: true
