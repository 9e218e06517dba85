title: Structural stability depends on the direction
source: T. Kaczorek, lecture on the role of cyclic and normal matrices in modelling dynamical systems, Theorem 1
intro: |
  A square matrix is cyclic if its minimal polynomial is its characteristic polynomial. A model that comes from measurements
  should not lose this property through a small error.

  **Definition 1.** A square matrix $A$ is structurally stable if for each matrix $N$ of the same size there is an
  $\varepsilon_0 > 0$ such that $A + \varepsilon N$ is cyclic whenever $|\varepsilon| < \varepsilon_0$.

  **Theorem 1.** Every cyclic matrix is structurally stable.

  **Correction.** The lecture asks for one $\varepsilon_0$ that serves all perturbations, and then the theorem is false: for
  any $\varepsilon \ne 0$, the choice $N = -A/\varepsilon$ gives the zero matrix, which is not cyclic if $n \ge 2$. In the
  example below each fixed $c$ has its $\varepsilon_0$, but a larger $c$ brings the exception as near to zero as we like.
parameters: {c: positive}
system:
  A: "[0 1; 0 0]"
derive:
  - cyclicity: {perturbation: "[0 -c; 0 0]", method: minors}
