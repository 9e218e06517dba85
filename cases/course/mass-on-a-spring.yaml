title: A mass on a spring
intro: |
  A mass $m$ hangs on a spring of stiffness $k$, with a damper $c$. The states are its position and its velocity,
  the input is a force, and we measure the position.
parameters: {m: positive, k: positive, c: real}
system:
  A: [[0, 1], [-k/m, -c/m]]
  B: "[0; 1/m]"
  C: "[1 0]"
derive:
  - transfer-matrix
  - controllable-form
  - place-poles: {poles: [-1+2j, -1-2j], method: matching}
