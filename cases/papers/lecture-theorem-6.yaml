title: Normalising feedback without controllability
source: A counterexample to the “only if” in Theorem 6 of T. Kaczorek's lecture on cyclic and normal matrices
conventions: {feedback: plus}
system:
  A: "[0 0 0; 0 0 0; 0 0 0]"
  B: "[1 0; 0 1; 0 0]"
  C: "[1 0 0; 0 1 0]"
derive:
  - normality: {detail: brief}
  - normalising-feedback
claims:
  normality.normal: false
  normalising-feedback.K: "[0 0 0; 0 1 0]"
