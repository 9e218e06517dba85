title: A standard system in two dimensions
source: T. Kaczorek, Extensions of the Cayley-Hamilton theorem for 2-D continuous-discrete linear systems, 1994, Example
intro: The paper gives no input and no boundary conditions; those are ours.
system:
  time: continuous-discrete
  A: "[1 -1; 0 1]"
  B: "[0 1; 1 0]"
  C: "[1; 0]"
  D: "[1 1]"
derive:
  - cayley-hamilton-2d: {up_to: [3, 2]}
  - response-2d: {x1: [1, 0], x2: [1, 0], u: 1, steps: 2}
claims:
  cayley-hamilton-2d.determinant: s^2 z^2 - 2s z^2 + z^2 + z - 1
  cayley-hamilton-2d.T:
    0,0: "[1 0; 0 1]"
    0,1: "[0 0; 0 0]"
    0,2: "[0 0; 0 0]"
    1,2: "[0 0; 0 0]"
    1,0: "[1 -1; 0 1]"
    1,1: "[0 1; 1 0]"
    2,0: "[1 -2; 0 1]"
    2,1: "[-1 2; 2 -1]"
    2,2: "[1 0; 0 1]"
    3,1: "[-3 4; 3 -3]"
