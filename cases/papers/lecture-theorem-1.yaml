title: Structural stability depends on the direction
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Theorem 1
intro: |
  A cyclic matrix stays cyclic under a small enough multiple of any fixed perturbation. How small depends on that
  perturbation: a larger $c$ brings the exception as near to zero as we like.
parameters: {c: positive}
system:
  A: "[0 1; 0 0]"
derive:
  - cyclicity: {perturbation: "[0 -c; 0 0]"}
