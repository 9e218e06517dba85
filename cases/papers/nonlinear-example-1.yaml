title: A matrix that depends on the state and the time
source: T. Kaczorek, An extension of the Cayley-Hamilton theorem for nonlinear time-varying systems, 2006, Example 1
intro: |
  Consider a system $\dot x = A(x, t)x + B(x, t)u$, whose $n \times n$ matrix $A$ depends on the state and the time.

  **Definition 1.** The characteristic polynomial of the system is $\det(sI - A(x, t)) = a_n s^n + \cdots + a_1 s + a_0$, where
  $a_n = 1$ and the other coefficients are functions of $x$ and $t$. Setting it to zero gives the characteristic equation.

  **Theorem 1.** For all $x$ and $t$, and for $k = 0, 1, 2, \dots$,
  $$
  \sum_{i=0}^{n} a_i(x, t) \, A(x, t)^{i+k} = 0.
  $$

  **Remark 1.** The case $k = 0$ is the Cayley-Hamilton theorem itself, at each $x$ and $t$.

  **Correction.** The paper's (9) has the constant term $x_1x_2^2(1 + 2e^t)$, and the line after it has $a_0 = 1 + 2e^t$. The
  true value is $a_0 = \det A = x_1x_2^2(1 + 2e^{-t})$, which the paper's own checks for $k = 0$ and $k = 1$ use.
system:
  states: [x1, x2]
  A: [[x1 exp(-t), -2 x2^2], [x1 exp(-t), x2^2 exp(t)]]
derive:
  - cayley-hamilton: {shifts: [0, 1], method: powers}
claims:
  cayley-hamilton.characteristic_polynomial: s^2 - (x1 exp(-t) + x2^2 exp(t)) s + x1 x2^2 (1 + 2 exp(t))
  cayley-hamilton.coefficients: [1 + 2 exp(t), -(x1 exp(-t) + x2^2 exp(t))]
  cayley-hamilton.residual: [[0, 0], [0, 0]]
