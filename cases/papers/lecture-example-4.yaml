title: A normal transfer matrix that is improper
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Example 4
system:
  T:
    - [2/(2s + 1), 0, 3/(2s + 1)]
    - [-s/(2s + 1), 1, (s^2 - s)/(2s + 1)]
derive:
  - mcmillan-form
