title: Two different poles on the diagonal
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 4, Example 1
intro: |
  Write $T(s) = P(s)/d(s)$, where $d$ is the monic least common denominator. By Theorem 3, $d$ divides every minor of order
  two of $P$ if and only if it is the McMillan polynomial $q$. Here both hold.

  This $T$ is also the resolvent of the cyclic matrix $\operatorname{diag}(-1, -2)$, so Theorem 1 gives the same verdict, as
  Remark 2 leads us to expect.
system:
  T: [[1/(s + 1), 0], [0, 1/(s + 2)]]
derive:
  - mcmillan-form: {method: operations}
  - normality
claims:
  mcmillan-form.diagonal: [1/((s + 1)(s + 2)), 1]
  normality.numerator: [[s + 2, 0], [0, s + 1]]
  normality.mcmillan_polynomial: (s + 1)(s + 2)
  normality.normal: true
