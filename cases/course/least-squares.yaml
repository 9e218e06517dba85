title: A line through three points
intro: A line $x_1 + x_2 t$ is to pass through the values 1, 2 and 2 at the times 0, 1 and 2.
system:
  A: "[1 0; 1 1; 1 2]"
derive:
  - linear-equations: {b: [1, 2, 2]}
