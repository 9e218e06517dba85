title: A wide matrix that depends on the state and the time
source: T. Kaczorek, An extension of the Cayley-Hamilton theorem for nonlinear time-varying systems, 2006, Example 2
intro: |
  Let $A(x, t) = \begin{bmatrix} A_1 & A_2 \end{bmatrix}$ have $n$ rows and $m > n$ columns, where $A_1$ is square and
  $\det(sI - A_1) = a_n s^n + \cdots + a_0$ with $a_n = 1$.

  **Theorem 2.** For all $x$ and $t$,
  $$
  \sum_{i=0}^{n} a_i \begin{bmatrix} A_1^{m-n+i} & A_1^{m-n+i-1}A_2 \end{bmatrix} = 0.
  $$

  **Theorem 3.** For all $x$ and $t$,
  $$
  \sum_{i=0}^{n} a_i \begin{bmatrix} A_1^{i} & A_1^{i}A_2 \end{bmatrix} = 0.
  $$

  **Remark 3, for a wide matrix.** Theorem 2 follows from $\sum_i a_i A_1^i = 0$ on multiplying from the right by
  $\begin{bmatrix} A_1^{m-n} & A_1^{m-n-1}A_2 \end{bmatrix}$.

  Theorem 3 follows in the same way, with the factor $\begin{bmatrix} I & A_2 \end{bmatrix}$.

  **Correction.** The paper's (21) and (22) write out the two sums for this example. Seven of their entries are wrong, so
  neither printed sum is zero, although the coefficients and both theorems are right. With $S = \sin x_1$ and $C = \cos x_2$,
  the true entries are these.

  | Block | Entry | True value | The paper has |
  |:-------|:---|:-------------------|:-------|
  | $\begin{bmatrix} A_1^3 & A_1^2A_2 \end{bmatrix}$ | (2, 1) | $C^3 - (e^t + 1 + e^{-t})S^2C$ | $e^{-2t}$ for $1$ |
  | | (2, 2) | $S^3 - (2e^{-t} + e^{-2t})SC^2$ | $e^{-3t}$ for one $e^{-t}$ |
  | $\begin{bmatrix} A_1^2 & A_1A_2 \end{bmatrix}$ | (2, 1) | $-(1 + e^t)SC$ | $e^{-t}$ for $e^t$ |
  | | (2, 3) | $e^{-t}x_1S - e^t x_2SC$ | $e^{-t}$ for $e^t$ |
  | $\begin{bmatrix} A_1^2 & A_1^2A_2 \end{bmatrix}$ | (1, 3) | $(e^{-4t} + e^{-3t})x_1SC + e^{-2t}x_2S^3 - e^{-t}x_2SC^2$ | no $x_1$ with $e^{-3t}$ |
  | | (2, 2) | $S^2 - e^{-t}C^2$ | $+$ for $-$ |
  | | (2, 3) | $e^{-t}x_1S^2 - e^{-2t}x_1C^2 - (1 + e^t)x_2S^2C$ | $e^{-t}$ for $e^t$ |
system:
  states: [x1, x2]
  A:
    - [exp(-t) sin(x1), exp(-2t) cos(x2), x2 sin(x1)]
    - [-exp(t) cos(x2), sin(x1), x1 exp(-t)]
derive:
  - cayley-hamilton: {method: powers}
claims:
  cayley-hamilton.coefficients: [exp(-t) (sin(x1)^2 + cos(x2)^2), -(1 + exp(-t)) sin(x1)]
  cayley-hamilton.residual: [[0, 0, 0], [0, 0, 0]]
  cayley-hamilton.blocks:
    # The first two terms of the paper's (21), and the first of its (22).
    3,2:
      - - exp(-3t) sin(x1)^3 - 2 exp(-2t) sin(x1) cos(x2)^2 - exp(-t) sin(x1) cos(x2)^2
        - exp(-4t) sin(x1)^2 cos(x2) - exp(-3t) (cos(x2)^3 - sin(x1)^2 cos(x2)) + exp(-2t) sin(x1)^2 cos(x2)
        - (exp(-4t) + exp(-3t)) x1 sin(x1) cos(x2) + exp(-2t) x2 sin(x1)^3 - exp(-t) x2 sin(x1) cos(x2)^2
      - - cos(x2)^3 - (exp(-t) + exp(-2t) + exp(t)) sin(x1)^2 cos(x2)
        - -(exp(-2t) + exp(-3t) + exp(-t)) sin(x1) cos(x2)^2 + sin(x1)^3
        - exp(-t) x1 sin(x1)^2 - exp(-2t) x1 cos(x2)^2 - (exp(t) + 1) x2 sin(x1)^2 cos(x2)
    2,1:
      - - exp(-2t) sin(x1)^2 - exp(-t) cos(x2)^2
        - (exp(-3t) + exp(-2t)) sin(x1) cos(x2)
        - exp(-3t) x1 cos(x2) + exp(-t) x2 sin(x1)^2
      - - -(1 + exp(-t)) sin(x1) cos(x2)
        - sin(x1)^2 - exp(-t) cos(x2)^2
        - exp(-t) x1 sin(x1) - exp(-t) x2 sin(x1) cos(x2)
    2,2:
      - - exp(-2t) sin(x1)^2 - exp(-t) cos(x2)^2
        - (exp(-3t) + exp(-2t)) sin(x1) cos(x2)
        - (exp(-4t) x1 + exp(-3t)) sin(x1) cos(x2) + exp(-2t) x2 sin(x1)^3 - exp(-t) x2 sin(x1) cos(x2)^2
      - - -(1 + exp(t)) sin(x1) cos(x2)
        - exp(-t) cos(x2)^2 + sin(x1)^2
        - exp(-t) x1 sin(x1)^2 - exp(-2t) x1 cos(x2)^2 - (exp(-t) + 1) x2 sin(x1)^2 cos(x2)
