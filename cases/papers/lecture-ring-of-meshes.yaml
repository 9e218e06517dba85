title: A ring of three meshes is not cyclic
source: A counterexample to the remark after Example 3 of T. Kaczorek's lecture on cyclic and normal matrices
intro: |
  The remark says that a circuit has a cyclic matrix if each mesh has at most two neighbours. That is right for an open chain
  of meshes: numbered along the chain, they give a tridiagonal matrix, to which Theorem 3 applies.

  **Correction.** The chain must not close. Here three meshes form a ring. Each has a unit inductance, a unit resistance of
  its own, and one in common with each neighbour. The states are the mesh currents, and the minimal polynomial turns out to
  be $(s + 1)(s + 4)$, of degree two.
system:
  A: "[-3 1 1; 1 -3 1; 1 1 -3]"
derive:
  - cyclicity: {method: minors}
claims:
  cyclicity.cyclic: true
