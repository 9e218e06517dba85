title: Two carts and a damper
intro: A force $f$ pushes the first of two carts, which a spring and a damper join. We measure the position of the second.
parameters: {m: 2, k: 6, c: 1}
system:
  equations:
    - m q1'' = f - k (q1 - q2) - c (q1' - q2')
    - q2'' = k (q1 - q2) + c (q1' - q2')
  inputs: [f]
  outputs: [q2]
derive: [state-model, poles-zeros]
