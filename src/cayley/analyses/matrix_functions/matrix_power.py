"""Express a power of A as a combination of I, A, …, A^(n-1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import distinct, is_zero
from cayley.algebra.linear.elimination import kernel
from cayley.algebra.polynomials import coefficients, degree, factorise, from_coefficients
from cayley.algebra.signals.transforms import TimeDomain
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic, methods
from cayley.analyses.matrix_functions.high_powers import has_long_numbers, spectral_power
from cayley.analyses.matrix_functions.methods import ExponentialSteps, exponential_steps
from cayley.analyses.steps.linear.elimination import named_vectors
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps, matrix_powers
from cayley.analyses.steps.spectrum.interpolation import transition_checks
from cayley.analyses.steps.state_space import state_matrix
from cayley.equations.equation import Equation, define, equal, given, work_out
from cayley.equations.functions import remainder
from cayley.equations.terms import LiteralTerm, Named, PowerTerm, Precomputed, Term, Zero, add, expanded, identity, lift
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.text.nodes import Node, describe_node

MAX_POWER = 100_000
MAX_REMAINDER_SIZE = 200_000


@dataclass(frozen=True)
class _MatrixPower(Derivation):
    matrix: Term

    @property
    def stated(self) -> Equation:
        return equal(self.matrix, self.matrix.value)


@dataclass(frozen=True)
class IntegerPower(_MatrixPower):
    """An integer power of A. `first` expresses A^n or A⁻¹, and the `remainders` of s^j lead to the `sum`."""

    power: int
    characteristic: CharacteristicSteps
    first: Equation | None
    remainders: list[Named]
    products: list[Equation]
    reduced: Equation
    sum: Equation
    coefficients: list[Scalar]
    exists: bool = True


@dataclass(frozen=True)
class UndefinedPower(Derivation):
    power: int
    characteristic: CharacteristicSteps
    witness: Named
    exists: bool = False


@dataclass(frozen=True)
class GeneralPower(_MatrixPower):
    """A closed form of A^k. A given `power` replaces k, and the entries stay `in_powers` of the eigenvalues."""

    route: ExponentialSteps
    coefficients: Sequence[Named | Scalar]
    power: int | None = None
    in_powers: Equation | None = None
    exists: bool = True


def derive(task: Task) -> IntegerPower | UndefinedPower | GeneralPower:
    A, x, m = state_matrix(task.system), task.system.variable, task.options["power"]
    if m is None:
        return _general_power(task, A)
    phi = characteristic_steps(A, x, full=task.full)
    if m < 0 and is_zero(phi.a[0].scalar):
        v = named_vectors("v", kernel(A.matrix))[0]
        return UndefinedPower(m, phi, v, checks={"a kernel vector": (work_out(A @ v, Zero(A.matrix.height, 1)),)})
    power = _integer_power(A, m, phi, x)
    if task.method != "auto" or "k" in task.system.parameters.symbols or not _prefers_closed_form(power, x):
        return power
    with pause_recording():
        general, spectral = _general_power(task, A), spectral_power(A.matrix, m, x)
    in_full = equal(power.matrix, spectral or power.matrix.value)
    return replace(
        general, matrix=power.matrix, coefficients=power.coefficients, power=m, in_powers=in_full, assumed=()
    )


def _general_power(task: Task, A: Named) -> GeneralPower:
    domain = TimeDomain(task.system.time_index(), task.system.variable)
    route = exponential_steps(A, domain, task.method, full=task.full)
    checks = {"induction": transition_checks(A, route.steps.result, domain)}
    return GeneralPower(route.steps.result, route, route.steps.alpha, checks=checks, assumed=route.steps.assumed)


def _prefers_closed_form(result: IntegerPower, x: Scalar) -> bool:
    """Return whether A^k suits a high power better, as it can be read off or avoids long numbers."""
    phi, shape = result.characteristic.polynomial.scalar, result.characteristic.shape
    if shape.is_diagonal or abs(result.power) <= len(result.coefficients) + 1:
        return shape.is_diagonal and result.power != 0
    if any(degree(factor, x) > 1 for factor, _ in factorise(phi, x)):
        return False
    is_numeric = shape.A.numbers is not None
    is_plain = len(distinct(shape.diagonal)) == 1 or is_numeric
    return (shape.is_triangular and is_plain) or (is_numeric and has_long_numbers(result.matrix.matrix))


def _integer_power(A: Named, m: int, phi: CharacteristicSteps, x: Scalar) -> IntegerPower:
    n, a = A.matrix.height, coefficients(phi.polynomial.scalar, x)
    powers, products = matrix_powers(A, n - 1)

    def at_matrix(p: Scalar) -> Term:
        terms = [lift(c) * power for c, power in zip(coefficients(p, x), powers, strict=False) if c]
        return add(terms[::-1]) if terms else Zero(n, n)

    start, r = (-1, -from_coefficients(a[1:], x) / a[0]) if m < 0 else (n, x**n - phi.polynomial.scalar)
    first = equal(A**start, at_matrix(r)) if m < 0 or m >= n else None
    remainders = _remainders(m, start, r, phi.polynomial, x) if first else []
    last = remainders[-1].scalar if remainders else x**m
    formula, power = at_matrix(last), Precomputed(PowerTerm(A, m) if m in (0, 1) else A**m)
    working = formula.substituted()
    if m < 0:
        check = work_out(Precomputed(A**-m) @ power, identity(n))
    elif m > 1:
        check = work_out(Precomputed(A ** (m // 2)) @ Precomputed(A ** (m - m // 2)), formula.value)
    else:
        check = equal(PowerTerm(A, m), formula)
    return IntegerPower(
        power=m,
        characteristic=phi,
        first=first,
        remainders=remainders if len(remainders) > 1 else [],
        products=products[: max(len(coefficients(last, x)) - 2, 0)],
        reduced=equal(power, formula, formula.value),
        sum=Equation((power, formula, working, LiteralTerm(formula.value)), working),
        matrix=power,
        coefficients=[*coefficients(last, x), *[Scalar.of(0)] * n][:n],
        checks={"multiplication": (check,)},
    )


def _remainders(m: int, start: int, first: Scalar, phi: Named, x: Scalar) -> list[Named]:
    """Return the remainders r_start, …, r_m of s^j modulo φ, by repeated squaring and multiplication."""
    unit, exponents = (1 if m > 0 else -1), [m]
    while exponents[-1] != start:
        j = exponents[-1]
        exponents.append(j // 2 if j % 2 == 0 and abs(j) >= 2 * abs(start) else j - unit)
    remainders = [given(f"r_{start}({x.generator.name})", expanded(first))]
    for j, before in zip(exponents[-2::-1], exponents[:0:-1], strict=True):
        product = remainders[-1] ** 2 if j == 2 * before else (lift(x) if m > 0 else remainders[0]) * remainders[-1]
        remainders.append(define(f"r_{j}({x.generator.name})", remainder(product, phi, x), form="expanded"))
        if remainders[-1].scalar.size > MAX_REMAINDER_SIZE:
            raise UnsupportedError("the entries of this power are too long to print; power: k gives a closed form")
    return remainders


def _read_power(node: Node, system: System) -> int | None:
    """Read an integer, or return None for the symbol k."""
    if describe_node(node) == "'k'":
        return None
    m = read_expression(node, system.scope).integer
    if m is None or abs(m) > MAX_POWER:
        raise node.error(f"found {describe_node(node)}, expected k, or an integer within the limit of ±{MAX_POWER:,}")
    return m


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 60),
    summary="A power of A, negative ones too, as a combination of I, A, …, A^(n-1); or a closed form in k.",
    derive=derive,
    needs=("A",),
    options=(Option("power", "an integer, or k (default)", _read_power), methods("cayley-hamilton")),
    answers=(
        Answer("exists", "false for a negative power of a singular matrix", "truth"),
        Answer("matrix", "the power", "matrix"),
        Answer("coefficients", "those of I, A, …, A^(n-1)", "list"),
    ),
)
