title: A first gain
parameters: {k: positive}
system:
  A: "[0 1; -k 0]"
  B: "[0; 1]"
figures: false
derive:
  - place-poles: {poles: [-1+2j, -1-2j], method: matching}
