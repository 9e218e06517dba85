title: One pole in both channels
source: T. Kaczorek, Influence of the state-feedback on cyclicity of linear systems, Automation 2002, Section 4, Example 2
intro: |
  Write $T(s) = P(s)/d(s)$, where $d$ is the monic least common denominator. By Theorem 3, $d$ divides every minor of order
  two of $P$ if and only if it is the McMillan polynomial $q$. This $T$ has the same $P$ as that of Example 1, but another
  $d$, and now both properties fail.
system:
  T: [[(s + 2)/(s + 1)^2, 0], [0, 1/(s + 1)]]
derive:
  - mcmillan-form: {method: operations}
  - normality
claims:
  mcmillan-form.diagonal: [1/(s + 1)^2, (s + 2)/(s + 1)]
  normality.denominator: (s + 1)^2
  normality.mcmillan_polynomial: (s + 1)^3
  normality.normal: false
