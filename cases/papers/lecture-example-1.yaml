title: A cyclic matrix
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 1
system:
  A: "[2 1 0; 0 2 0; 0 0 1]"
derive:
  - cayley-hamilton
  - smith-form
