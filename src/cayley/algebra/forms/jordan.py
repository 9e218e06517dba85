"""Compute the Jordan chains of one eigenvalue."""

from cayley.algebra.linear.elimination import extend_basis, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.roots import reduce_to_polynomial


def nested_kernels(N: Matrix, multiplicity: int) -> list[tuple[Matrix, Matrix]]:
    """Return N, N², … with their kernels, where N = A - λI, until a kernel has the dimension `multiplicity`."""
    pairs = [(N, kernel(N).map(reduce_to_polynomial))]
    while pairs[-1][1].width < multiplicity and len(pairs) < multiplicity:
        power = (pairs[-1][0] @ N).map(reduce_to_polynomial)
        pairs.append((power, kernel(power).map(reduce_to_polynomial)))
    return pairs


def chain_generators(N: Matrix, kernels: list[Matrix]) -> list[tuple[Matrix, int]]:
    """Return the generalised eigenvector that starts each chain, with the chain's length, longest first.

    One of length k lies in the k-th kernel, and is independent of the previous kernel and of the longer chains.
    """
    tops: list[tuple[Matrix, int]] = []
    inherited = Matrix.zeros(N.height, 0)
    for k in range(len(kernels), 0, -1):
        known = Matrix.blocks([[inherited, *kernels[k - 2 : k - 1]]]) if k > 1 else inherited
        new = extend_basis(known, kernels[k - 1])
        tops += [(new.column(j), k) for j in range(new.width)]
        inherited = (N @ Matrix.blocks([[inherited, new]])).map(reduce_to_polynomial)
    return tops
