"""A numerical system, with the properties that the checks need."""

from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp
from flint import acb, acb_mat, acb_poly

from sweep import numeric as nu


def parsed(text):
    return sp.sympify(str(text), locals={"j": sp.I}, rational=True)


@dataclass
class Plant:
    """A numerical system. A given T or P is held in `fraction`, as numerators over one denominator."""

    is_discrete: bool
    matrices: dict
    fraction: tuple | None = None
    lag: acb = field(default_factory=lambda: acb(0))
    typed: list | None = None

    @staticmethod
    def of(system, at):
        is_discrete = system.get("time") == "discrete"
        given = {name: sp.Matrix([list(map(parsed, row)) for row in M]) for name, M in system.items() if len(name) == 1}
        if not (name := next((name for name in "TP" if name in given), None)):
            return Plant(is_discrete, {name: nu.matrix(M, at) for name, M in given.items()})
        x = sp.Symbol("z" if is_discrete else "s")
        lags = given[name].atoms(sp.exp)
        lags = [e for e in lags if e.has(x)]
        pairs = [[_fraction(f.subs(dict.fromkeys(lags, 1)), x, at) for f in row] for row in given[name].tolist()]
        below = nu.product(d for row in pairs for _, d in row)
        fraction = [[n * nu.over(below, d) for n, d in row] for row in pairs], below
        lag = nu.number(-lags[0].args[0] / x, at) if lags else acb(0)
        return Plant(is_discrete, {name: None}, fraction, lag, system[name])

    def __getattr__(self, name):
        if name in "ABC":
            return self.matrices[name]
        raise AttributeError(name)

    @property
    def n(self):
        return self.A.nrows()

    @property
    def E(self):
        return self.matrices.get("E", nu.eye(self.n))

    @property
    def D(self):
        return self.matrices.get("D", acb_mat(self.C.nrows(), self.B.ncols()))

    @property
    def has_transfer(self):
        return "T" in self.matrices or {"B", "C"} <= set(self.matrices)

    @cached_property
    def pencil(self):
        if self.fraction:
            return [[nu.over(p, self.fraction[1]) for p in row] for row in self.fraction[0]]
        return nu.pencil(self.E, self.A)

    @cached_property
    def system_matrix(self):
        right, below = nu.above(-self.B, self.D).tolist(), self.C.tolist()
        return [
            [acb_poly(x) if isinstance(x, acb_poly) else acb_poly([x]) for x in (*a, *b)]
            for a, b in zip([*self.pencil, *below], right, strict=True)
        ]

    @cached_property
    def transfer(self):
        """The numerators, which are minors of the system matrix, and their common denominator."""
        if self.fraction:
            return self.fraction
        minor, states = nu.minors_of(self.system_matrix), tuple(range(self.n))
        outputs, inputs = (range(self.n, self.n + count) for count in nu.shape(self.D))
        return [[minor((*states, i), (*states, j)) for j in inputs] for i in outputs], nu.determinant(self.pencil)

    def T(self, x):
        above, below = self.transfer
        return acb_mat([[p(x) / below(x) for p in row] for row in above])

    @cached_property
    def mcmillan(self):
        """The numerator and the denominator of each diagonal entry of the Smith-McMillan form."""
        above, below = self.transfer
        common = nu.gcd(below, *(p for row in above for p in row))
        above, below = [[nu.over(p, common) for p in row] for row in above], nu.monic(nu.over(below, common))
        return [(nu.over(e, g := nu.gcd(e, below)), nu.over(below, g)) for e in nu.invariants(above)]

    @property
    def poles(self):
        return nu.product(below for _, below in self.mcmillan)

    @property
    def denominator(self):
        return self.mcmillan[0][1] if self.mcmillan else acb_poly([1])

    def changed(self, **matrices):
        return Plant(self.is_discrete, self.matrices | matrices)

    def dual(self):
        return Plant(self.is_discrete, {"A": self.A.transpose(), "B": self.C.transpose()})

    @cached_property
    def hidden(self):
        """The invariant polynomials of the uncontrollable part."""
        return nu.invariants(
            [[*row, *(acb_poly([b]) for b in more)] for row, more in zip(self.pencil, self.B.tolist(), strict=True)]
        )

    def realised(self):
        """Return a non-minimal realisation of a proper T, with a companion block for each entry."""
        blocks, (above, below) = [], self.transfer
        D = acb_mat(len(above), len(above[0]))
        for i, j in ((i, j) for i in range(D.nrows()) for j in range(D.ncols())):
            common = nu.gcd(above[i][j], below)
            d = nu.over(below, common)
            whole, rest = divmod(nu.over(above[i][j], common) * (1 / d.coeffs()[-1]), d := nu.monic(d))
            D[i, j] = whole(acb(0))
            blocks.append((i, j, d.coeffs()[:-1], rest.coeffs()))
        n, start = sum(len(a) for _, _, a, _ in blocks) + 1, 0
        A, B, C = acb_mat(n, n), acb_mat(n, D.ncols()), acb_mat(D.nrows(), n)
        for i, j, a, c in (block for block in blocks if block[2]):
            last = start + len(a) - 1
            B[last, j] = 1
            for k, coefficient in enumerate(a):
                A[last, start + k], C[i, start + k] = -coefficient, c[k] if k < len(c) else 0
                if start + k < last:
                    A[start + k, start + k + 1] = 1
            start = last + 1
        return Plant(self.is_discrete, {"A": A, "B": B, "C": C, "D": D})


def _fraction(f, x, at):
    above, below = (
        nu.trimmed(acb_poly([nu.number(c, at) for c in sp.Poly(p, x).all_coeffs()[::-1]]))
        for p in sp.fraction(sp.together(f))
    )
    if below.degree() < 0:
        raise nu.UndefinedError
    return above, below
