title: A pendulum on a cart
intro: |
  A cart of mass $M$ with friction $b$ carries an upright pendulum of mass $m$ and inertia $I$, whose centre of mass is
  at the distance $l$ from the pivot. The states are the cart's position and speed, and the pendulum's angle and its rate.
parameters: {M: positive, m: positive, b: positive, I: positive, g: positive, l: positive}
system:
  A:
    - [0, 1, 0, 0]
    - [0, -(I + m l^2) b/(I (M + m) + M m l^2), m^2 g l^2/(I (M + m) + M m l^2), 0]
    - [0, 0, 0, 1]
    - [0, -m l b/(I (M + m) + M m l^2), m g l (M + m)/(I (M + m) + M m l^2), 0]
  B: [0, (I + m l^2)/(I (M + m) + M m l^2), 0, m l/(I (M + m) + M m l^2)]
  C: [[1, 0, 0, 0], [0, 0, 1, 0]]
derive:
  - transfer-matrix
  - place-poles: {poles: [-1, -1, -2, -2]}
