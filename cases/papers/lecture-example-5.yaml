title: A transfer matrix that is not normal
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 5
intro: |
  By Theorem 4, a transfer matrix $T(s) = P(s)/d(s)$ is normal if and only if its McMillan polynomial $q$ is the least common
  denominator $d$. Here the pole $-1$ occurs in both entries of the McMillan form. So $q$ has a higher degree than $d$, and
  some minor of order two of $P$ must fail to be a multiple of $d$.
system:
  T: [[1/(s + 1), 0], [0, 1/(s + 1)^2], [0, 1/(s + 1)]]
derive:
  - mcmillan-form: {method: operations}
  - normality
claims:
  mcmillan-form.diagonal: [1/(s + 1)^2, 1/(s + 1)]
  normality.denominator: (s + 1)^2
  normality.numerator: [[s + 1, 0], [0, 1], [0, s + 1]]
  normality.mcmillan_polynomial: (s + 1)^3
  normality.normal: false
