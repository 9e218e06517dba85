title: A standard system in two dimensions
source: T. Kaczorek, Extensions of the Cayley-Hamilton theorem for 2-D continuous-discrete linear systems, 1994, Example
intro: |
  The transition matrices $T_{i,j}$ of the standard system $\dot x(t, k+1) = Ax(t, k+1) + Bx(t, k) + Cu(t, k)$ are the
  coefficients of
  $$
  (szI - zA - B)^{-1} = \sum_{i \ge 0} \sum_{j \ge 0} T_{i,j} \, s^{-i-1} z^{-j-1}.
  $$
  They start from $T_{0,0} = I$, and are zero if an index is negative. All others follow from
  $T_{i,j} = AT_{i-1,j} + BT_{i-1,j-1}$.

  **Lemma.** For $i \ge 0$ we have $T_{i,0} = A^i$ and $T_{i,i} = B^i$, and $T_{i,j} = 0$ whenever $j > i$.

  **Correction.** The paper's (10) does not exclude $(0, 0)$ from the recursion, where it would give $T_{0,0} = 0$. Its (11)
  has $T_{i,j} = 0$ only for $j > i \ge 1$, but its example needs $T_{0,1} = T_{0,2} = 0$ too.

  **Theorem 2.** Let $\det(szI - zA - B) = \sum_{i,j} d_{i,j} s^i z^j$. Then for all $k, l \ge 1$,
  $$
  \sum_{i=0}^{n} \sum_{j=0}^{n} d_{i,j} \, T_{i+k-1,\,j+l-1} = 0.
  $$

  **Corollary 2, corrected.** For $k = l = 1$ the lemma reduces this to $\sum_i d_{i,i} B^i = 0$, which is the
  Cayley-Hamilton theorem for $B$.

  **Correction.** The paper's Corollary 2 claims for all $k$ and $l$ a shortened sum, its (17). Since $d_{i,j} = 0$ for $i > j$,
  that sum is
  $$
  d_{0,0}I + \sum_{i=1}^{n} d_{i,i}B^{i+k-1} = d_{0,0}(I - B^{k-1}),
  $$
  which is zero for $k = 1$ but not in general. The paper's own check of this example at $k = 2$, $l = 1$ is false. It prints
  the zero matrix as the result, but its terms add up to
  $$
  -I + B^3 = -\begin{bmatrix} 1 & 0 \\ 0 & 1 \end{bmatrix} + \begin{bmatrix} 0 & 1 \\ 1 & 0 \end{bmatrix}
  = \begin{bmatrix} -1 & 1 \\ 1 & -1 \end{bmatrix}.
  $$
  Even the scalar system with $A = 0$ and $B = 2$ refutes the corollary: at $k = 2$ the sum is $-2 + 4 = 2$. Below we find the
  true identity for $k = 2$, $l = 1$ from Theorem 2.

  The paper gives no input and no boundary conditions; those are ours.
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
