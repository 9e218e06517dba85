title: A cyclic matrix
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 1
intro: |
  Let $D_k(s)$ be the monic greatest common divisor of the minors of order $k$ of $sI - A$, with $D_0 = 1$, and let
  $i_k = D_k/D_{k-1}$ be the invariant polynomials. The lecture's (6) says that the minimal polynomial is
  $\psi = \varphi/D_{n-1}$, where $\varphi(s) = \det(sI - A)$. Its (7) concludes that $A$ is cyclic, which means
  $\psi = \varphi$, if and only if $i_1 = \cdots = i_{n-1} = 1$.

  **Definition 2.** Write $(sI - A)^{-1} = P(s)/d(s)$, where $d$ is the least common denominator of the entries. This
  resolvent is normal if $d$ divides every minor of order two of $P$.

  **Theorem 2.** For $n \ge 2$, the resolvent is normal if and only if $A$ is cyclic.

  **Correction.** The lecture introduces $D_k$ and $i_k$ for $P(s)$, but its (6) and (7) need those of $sI - A$. In this
  example $sI - A$ has the invariant polynomials $1, 1, \varphi$, while $P(s)$ has $1, \varphi, \varphi$.

  **Correction.** Let $M_{ij}$ be the minor of $P(s)$ without row $i$ and column $j$. The lecture prints
  $M_{12} = (s - 1)(s - 2)^2$, but that is $M_{21}$. The minor $M_{12}$ has a column of zeros, so it is zero.
system:
  A: "[2 1 0; 0 2 0; 0 0 1]"
derive:
  - cyclicity: {method: minors}
  - smith-form: {method: operations}
  - normality
claims:
  cyclicity.cyclic: true
  cyclicity.characteristic_polynomial: (s - 2)^2 (s - 1)
  smith-form.S: [[1, 0, 0], [0, 1, 0], [0, 0, (s - 1)(s - 2)^2]]
  normality.denominator: (s - 1)(s - 2)^2
  normality.numerator: [[(s - 1)(s - 2), s - 1, 0], [0, (s - 1)(s - 2), 0], [0, 0, (s - 2)^2]]
  normality.normal: true
