"""Functions of a matrix: powers, the exponential, the transition matrix, and a general f(A)."""
