title: A matrix that is not cyclic
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 2
system:
  A: "[2 1 0; 0 2 0; 0 0 2]"
derive:
  - smith-form
