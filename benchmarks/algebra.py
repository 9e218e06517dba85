"""One computation by one contestant: `algebra.py WORK CONTESTANT N SEED` prints its seconds.

Imports and the reading of the data are not timed, and each contestant first warms up on a 2×2 matrix. Cayley runs
`cayley.solve` with every check. A computation is stopped after 20 s.
"""

import json
import os
import random
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path

from flint import fmpz_mat

LIMIT = 20
ANALYSES = {
    "smith": "smith-form",
    "cyclic": "cyclicity",
    "derogatory": "cyclicity",
    "transfer": "transfer-matrix",
    "exponential": "exponential",
}
Rows = list[list[int]]


def dense(rng: random.Random, height: int, width: int) -> Rows:
    return [[rng.randint(-9, 9) for _ in range(width)] for _ in range(height)]


def system(work: str, n: int, seed: int) -> dict[str, Rows]:
    rng = random.Random(seed)
    A = dense(rng, n, n)
    while work == "exponential" and [factor.degree() for factor, _ in fmpz_mat(A).charpoly().factor()[1]] != [n]:
        A = dense(rng, n, n)
    if work == "derogatory":
        # Two equal blocks, mixed by elementary similarities.
        A = [[A[i % (n // 2)][j % (n // 2)] * (2 * i // n == 2 * j // n) for j in range(n)] for i in range(n)]
        for i, j in (rng.sample(range(n), 2) for _ in range(3 * n)):
            A[i] = [a + b for a, b in zip(A[i], A[j], strict=True)]
            for row in A:
                row[j] -= row[i]
    return {"A": A, "B": dense(rng, n, 2), "C": dense(rng, 2, n)}


def by_cayley(work: str, data: dict[str, Rows]) -> Callable[[], object]:
    import cayley

    path = Path("case.yaml")
    detail = {"detail": "full"} if work == "smith" else {}
    path.write_text(json.dumps({"system": data, "derive": [{ANALYSES[work]: detail}]}))
    case = cayley.load(path)
    return lambda: cayley.solve(case)


def by_sympy(work: str, data: dict[str, Rows]) -> Callable[[], object]:
    import sympy as sp
    from sympy.matrices.normalforms import smith_normal_decomp

    (A, B, C), (s, t) = map(sp.Matrix, data.values()), sp.symbols("s t")
    pencil = s * sp.eye(A.rows) - A
    return {
        "smith": lambda: smith_normal_decomp(pencil, domain=sp.QQ[s]),
        "transfer": lambda: C * pencil.inv() * B,
        "exponential": lambda: (A * t).exp(),
    }[work]


def by_pari(work: str, data: dict[str, Rows]) -> Callable[[], object]:
    from cypari import pari

    pari.allocatemem(2**30, silent=True)
    n = len(data["A"])
    A = pari.matrix(n, n, [entry for row in data["A"] for entry in row])
    pencil = pari("x") * pari.matid(n) - A
    return (lambda: pencil.matsnf(3)) if work == "smith" else (lambda: A.matfrobenius(1))


def main(work: str, contestant: str, n: str, seed: str) -> None:
    prepare = {"cayley": by_cayley, "sympy": by_sympy, "pari": by_pari}[contestant]
    prepare(work, {"A": [[0, 1], [-2, -3]], "B": [[0], [1]], "C": [[1, 0]]})()
    compute = prepare(work, system(work, int(n), int(seed)))

    def stop(*_: object) -> None:
        print(LIMIT, "stopped", flush=True)
        os._exit(0)

    signal.signal(signal.SIGALRM, stop)
    signal.alarm(LIMIT)
    start = time.perf_counter()
    compute()
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
