title: A ring of three meshes is not cyclic
source: A counterexample to the remark after Example 3 of T. Kaczorek's lecture on cyclic and normal matrices
intro: |
  The remark says that a circuit is cyclic if each mesh has at most two neighbours. Here three meshes form a ring. Each has
  a unit inductance, a unit resistance of its own, and one in common with each neighbour.
system:
  A: "[-3 1 1; 1 -3 1; 1 1 -3]"
derive: [cyclicity]
claims:
  cyclicity.cyclic: true
