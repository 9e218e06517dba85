title: A tall matrix
source: For Theorems 4 and 5 of T. Kaczorek's paper of 2006. The example is ours.
intro: |
  Let $A$ have $m$ columns and $n > m$ rows, with a square block $A_1$ above the rest, $A_2$. Let
  $\det(sI - A_1) = a_m s^m + \cdots + a_0$ with $a_m = 1$. The entries may depend on the state and the time, and the identities
  then hold at each point.

  **Theorem 4.** The two blocks satisfy
  $$
  \sum_{i=0}^{m} a_i \begin{bmatrix} A_1^{n-m+i} \\ A_2A_1^{n-m+i-1} \end{bmatrix} = 0.
  $$

  **Theorem 5.** They also satisfy
  $$
  \sum_{i=0}^{m} a_i \begin{bmatrix} A_1^{i} \\ A_2A_1^{i} \end{bmatrix} = 0.
  $$

  **Remark 3, for a tall matrix.** Theorem 4 follows from $\sum_i a_i A_1^i = 0$ on multiplying from the left by $A_1^{n-m}$
  for the upper block, and by $A_2A_1^{n-m-1}$ for the lower.

  **Correction.** The paper's (25) has the lower exponent $n - m + i + 1$, where its own Remark 3 gives $n - m + i - 1$. The
  printed identity is true as well, since its lower block is ours times $A_1^2$. In the example below, where rows 2 and 3 make
  $A_1$, that block is
  $$
  A_2A_1^4 - A_2A_1^3 + 3A_2A_1^2 = \begin{bmatrix} 16 & -13 \end{bmatrix} - \begin{bmatrix} 1 & -16 \end{bmatrix}
  + 3\begin{bmatrix} -5 & -1 \end{bmatrix} = 0.
  $$
system:
  A: "[1 2; 0 3; -1 1]"
derive:
  - cayley-hamilton: {rows: [2, 3], method: powers}
