title: Two ways to a minimal realisation
system:
  T: [[1/(s + 1), 2/(s + 1)], [-1/((s + 1)(s + 2)), (s + 3)/(s + 2)]]
derive:
  - realisation
  - realisation: {method: gilbert, id: gilbert}
