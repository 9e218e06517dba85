"""Detect rounding errors in computed floats, which exact arithmetic would otherwise treat as data.

A property is unreliable if it changes when each float is perturbed by a few dozen units in the last place.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import accumulate, combinations, groupby, product
from random import Random

from flint import acb, arb, arb_mat, ctx, fmpq, fmpq_mat, fmpq_poly

from cayley.algebra.numeric.precision import ESTIMATE_BITS, PROOF_BITS
from cayley.reading.objects.numbers import FloatText
from cayley.reading.objects.symbols import PlainData

Warn = Callable[[str], None]
Rows = list[list[str]]
# A root is paired with the distance by which rounding errors may have moved it.
Root = tuple[acb, arb]

ULPS = 64
MAX_STATES = 40
_NUMBER = re.compile(r"-?\d{1,400}(?:\.\d{0,400})?(?:[eE][-+]?\d{1,3})?|-?\d{1,99}/[1-9]\d{0,99}")
_ADVICE = "so a verdict may rest on rounding errors; give exact numbers, or round them"


def numeric_rows(matrix: PlainData | None) -> Rows | None:
    """Return the rows of a matrix of real numbers, or None for anything else. A flat list is one row."""
    listed = matrix if isinstance(matrix, list) else [matrix]
    rows = [row if isinstance(row, list) else [row] for row in listed]
    numbers = [[x for x in row if isinstance(x, str) and _NUMBER.fullmatch(x)] for row in rows]
    if numbers != rows or len({len(row) for row in rows}) != 1 or not rows[0]:
        return None
    return numbers if isinstance(listed[0], list) else [[x for row in numbers for x in row]]


def _epsilon(numbers: Sequence[str]) -> Fraction:
    """Return the machine epsilon if some of these floats look computed, and otherwise 0."""
    largest = max(abs(Fraction(x)) for x in numbers)
    floats = (x for x in numbers if isinstance(x, FloatText))
    return max((x.epsilon for x in floats if x.is_long or _is_roundoff(x, largest)), default=Fraction(0))


def _is_roundoff(x: str, largest: Fraction) -> bool:
    """Return whether a float is as small as the rounding error of a difference that should be zero."""
    return isinstance(x, FloatText) and 0 < abs(Fraction(x)) < ULPS * x.epsilon * min(largest, Fraction(1000))


def _samples(rows: Rows, seed: int, *, has_roundoff: bool = True) -> list[fmpq_mat]:
    """Return the matrix as it was given, and three perturbations of it, which are the same in every run."""
    numbers, rng = [x for row in rows for x in row], Random(seed)
    epsilon, largest = _epsilon(numbers), max(abs(Fraction(x)) for x in numbers)

    def perturbed(x: str, weight: int) -> fmpq:
        value = Fraction(x)
        if isinstance(x, FloatText) and value.denominator > 1:
            size = 1 if has_roundoff and _is_roundoff(x, largest) else ULPS * epsilon
            value *= 1 + weight * size * Fraction(rng.choice((-1, 1)) * rng.randint(50, 100), 100)
        return fmpq(value.numerator, value.denominator)

    return [fmpq_mat([[perturbed(x, weight) for x in row] for row in rows]) for weight in (0, 1, 1, 1)]


def _roots(samples: Sequence[fmpq_poly]) -> list[Root]:
    """Return the distinct roots of the first polynomial, each with its distance to those of the others."""
    with ctx.workprec(ESTIMATE_BITS):
        given, *others = ([root for root, _ in p.complex_roots()] for p in samples)  # type: ignore[misc, has-type]
        return [
            (root, max(min((abs(root - near).mid() for near in other), default=arb(0)) for other in others))
            for root in given
        ]


def _root_warnings(poles: Sequence[Root], zeros: Sequence[Root], *, discrete: bool) -> Iterator[str]:
    def is_noise(gap: arb, error: arb) -> bool:
        return bool(0 < abs(gap) < 4 * error)

    with ctx.workprec(ESTIMATE_BITS):
        if any(is_noise(abs(p) - 1 if discrete else p.real, error) for p, error in poles):
            yield f"a pole is within rounding error of the {'unit circle' if discrete else 'imaginary axis'}"
        if any(is_noise(abs(p - q), a + b) for (p, a), (q, b) in combinations(poles, 2)):
            yield "two poles are within rounding error of each other"
        if any(is_noise(abs(p - q), a + b) for (p, a), (q, b) in product(poles, zeros)):
            yield "a pole and a zero are within rounding error of each other"


def _is_nearly_uncontrollable(As: Sequence[fmpq_mat], Bs: Sequence[fmpq_mat]) -> bool:
    """Return whether det(KKᵀ), for the controllability matrix K, is not zero but has no correct digit."""
    volumes = []
    with ctx.workprec(PROOF_BITS):
        for A, B in zip(map(arb_mat, As), map(arb_mat, Bs), strict=True):
            block, gram = B, B * B.transpose()
            for _ in range(A.nrows() - 1):
                block = A * block
                gram += block * block.transpose()
            volumes.append(gram.det())
        return bool(volumes[0] > 0) and any(abs(other - volumes[0]) > volumes[0] / 2 for other in volumes[1:])


def check_state_space(A: Rows, B: Rows | None, C: Rows | None, warn: Warn, *, discrete: bool) -> None:
    """Warn if stability, a repeated pole, controllability or observability depends on rounding errors."""
    n = len(A)
    is_computed = any(_epsilon([x for row in M for x in row]) for M in (A, B, C) if M)
    if not is_computed or n != len(A[0]) or n > MAX_STATES:
        return
    As = _samples(A, 0)
    warnings = list(_root_warnings(_roots([M.charpoly() for M in As]), [], discrete=discrete))
    if B and n in (len(B), len(B[0])):
        Bs = [M if len(B) == n else M.transpose() for M in _samples(B, 1)]
        warnings += ["(A, B) is within rounding error of an uncontrollable pair"] * _is_nearly_uncontrollable(As, Bs)
    if C and len(C[0]) == n:
        dual = ([M.transpose() for M in samples] for samples in (As, _samples(C, 2)))
        warnings += ["(A, C) is within rounding error of an unobservable pair"] * _is_nearly_uncontrollable(*dual)
    for warning in warnings:
        warn(f"{warning}, {_ADVICE}")


def check_roots(poles: Sequence[complex], zeros: Sequence[complex], warn: Warn, *, discrete: bool) -> None:
    """Warn if stability, a repeated pole or a cancellation depends on the rounding errors of these doubles."""
    largest = max(map(abs, (*poles, *zeros, 1)))

    def root(x: complex) -> Root:
        with ctx.workprec(ESTIMATE_BITS):
            error = ULPS * 2.0**-52 * (abs(x) if abs(x) > ULPS * 2.0**-52 * min(largest, 1000) else largest)
            return acb(repr(x.real), repr(x.imag)), arb(error)

    for warning in _root_warnings(*([root(x) for x in set(xs)] for xs in (poles, zeros)), discrete=discrete):
        warn(f"{warning}, {_ADVICE}")


def clean_fraction(
    numerator: list[str], denominator: list[str], warn: Warn, *, discrete: bool
) -> tuple[list[str], list[str]]:
    """Return the coefficients of a transfer function without roundoff, and with exact integrators.

    Both lists start at the highest power. Each change gets a warning, as does each unreliable property.
    """
    is_real = all(map(_NUMBER.fullmatch, (*numerator, *denominator)))
    if not is_real or not (_epsilon(numerator) or _epsilon(denominator)):
        return numerator, denominator
    numerator = _without_roundoff(numerator, warn)
    # A conversion gives a monic denominator, so a small leading coefficient there is a short time constant.
    denominator = _without_roundoff(denominator, warn) if denominator[0] == "1" else denominator
    if discrete:
        numerator = _with_roots_at_one(numerator, "zero", warn)
        denominator = _with_roots_at_one(denominator, "pole", warn)
    if max(len(numerator), len(denominator)) <= MAX_STATES + 1:
        zeros, poles = (
            _roots([fmpq_poly(M.entries()[::-1]) for M in _samples([p], seed, has_roundoff=False)])
            for seed, p in enumerate((numerator, denominator))
        )
        for warning in _root_warnings(poles, zeros, discrete=discrete):
            warn(f"{warning}, {_ADVICE}")
    return numerator, denominator


def _without_roundoff(coefficients: list[str], warn: Warn) -> list[str]:
    """Zero the coefficients that a conversion, such as ss2tf, has left in place of zeros.

    A run of small coefficients is kept unless it is as small beside its neighbours, so (0.001s + 1)⁶ stays whole.
    """
    sizes, cleaned = [abs(Fraction(c)) for c in coefficients], list(coefficients)
    runs = groupby(range(len(sizes)), lambda k: not sizes[k] or _is_roundoff(coefficients[k], max(sizes)))
    for is_small, places in runs:
        run = list(places)
        neighbours = [sizes[k] for k in (run[0] - 1, run[-1] + 1) if 0 <= k < len(sizes)]
        small = [coefficients[k] for k in run if sizes[k]]
        if is_small and all(isinstance(c, FloatText) and c.is_long and _is_roundoff(c, min(neighbours)) for c in small):
            cleaned[run[0] : run[-1] + 1] = ["0"] * len(run)
            for c in small:
                warn(f"took the coefficient {c} for a rounding error, and read it as 0")
    return cleaned


def _with_roots_at_one(coefficients: list[str], kind: str, warn: Warn) -> list[str]:
    """Divide by z - 1 while the remainder is a rounding error, and multiply back without the remainders."""
    quotient, count = [Fraction(c) for c in coefficients], 0
    errors = [8 * _epsilon(coefficients) * abs(c) for c in quotient]
    while len(quotient) > 1 and abs(sum(quotient, Fraction())) <= sum(errors, Fraction()):
        quotient, errors, count = list(accumulate(quotient))[:-1], list(accumulate(errors))[:-1], count + 1
    for _ in range(count):
        quotient = [a - b for a, b in zip([*quotient, Fraction()], [Fraction(), *quotient], strict=True)]
    if quotient == [Fraction(c) for c in coefficients]:
        return coefficients
    roots = f"a {kind}" if count == 1 else f"{count} {kind}s"
    warn(f"found {roots} within rounding error of z = 1, and read that as exactly 1")
    return [old if Fraction(old) == new else _decimal(new) for old, new in zip(coefficients, quotient, strict=True)]


def _decimal(x: Fraction, digits: int = 1000) -> str:
    context = Context(prec=digits)
    return f"{context.divide(Decimal(x.numerator), Decimal(x.denominator)).normalize(context):f}"


def clean_weight(rows: Rows) -> Rows:
    """Make a weight matrix symmetric, and semidefinite of lower rank, if only rounding errors keep it from that."""
    n, epsilon = len(rows), _epsilon([x for row in rows for x in row])
    if not epsilon or n != len(rows[0]):
        return rows
    Q, pairs = [[Fraction(x) for x in row] for row in rows], list(product(range(n), repeat=2))

    def is_noise(x: Fraction, i: int, j: int) -> bool:
        return x**2 <= (ULPS * n * epsilon) ** 2 * abs(Q[i][i] * Q[j][j])

    if not all(is_noise(Q[i][j] - Q[j][i], i, j) for i, j in pairs):
        return rows
    symmetric = [[rows[min(i, j)][max(i, j)] for j in range(n)] for i in range(n)]
    # This is the LDLᵀ factorisation with diagonal pivoting, which stops when only noise remains.
    rest, terms = [[Fraction(x) for x in row] for row in symmetric], []
    while not all(is_noise(rest[i][j], i, j) for i, j in pairs):
        shares = [rest[k][k] / (abs(Q[k][k]) or Fraction(1)) for k in range(n)]
        k = shares.index(max(shares))
        if rest[k][k] <= 0:
            return symmetric
        terms.append((pivot := rest[k][k], column := [x / pivot for x in rest[k]]))
        rest = [[rest[i][j] - pivot * column[i] * column[j] for j in range(n)] for i in range(n)]
    if not any(map(any, rest)):
        return symmetric
    # Factors that are rounded to decimals still give a semidefinite matrix of the same rank.
    digits = len(str(epsilon.denominator)) - 2
    short = [[_decimal(Fraction(x), digits - 1) for x in row] for row in symmetric]
    if _samples(short, 0)[0].rank() == len(terms):
        return short
    rounded = [[Fraction(_decimal(x, digits + 2)) for x in (pivot, *column)] for pivot, column in terms]
    return [[_decimal(sum((d * v[i] * v[j] for d, *v in rounded), Fraction())) for j in range(n)] for i in range(n)]
