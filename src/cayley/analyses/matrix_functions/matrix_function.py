"""Evaluate f(A) through a polynomial that agrees with f on the spectrum of A."""

from dataclasses import dataclass, replace

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.complex_values import taylor
from cayley.algebra.field.scalar import Scalar, total
from cayley.algebra.forms.minimal import minimal_polynomial, polynomial_at
from cayley.algebra.linear.elimination import solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_scalar, without_noise
from cayley.algebra.polynomials import (
    degree,
    first_coefficients,
    inverse_modulo,
    is_polynomial,
    is_rational_function,
    lowest_terms,
    remainder,
)
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.matrix_functions.at_eigenvalues import (
    S,
    evaluation_points,
    interpolation_conditions,
    singular_group,
    taylor_at,
)
from cayley.analyses.steps.linear.substitution import SubstitutionSteps, substitution_steps
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps, matrix_powers
from cayley.analyses.steps.spectrum.jordan import jordan_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import has_complex_entries, state_matrix
from cayley.equations import functions
from cayley.equations.equation import ApproximateEquation, Equation, equal, given, work_out
from cayley.equations.functions import trace
from cayley.equations.terms import LiteralTerm, Named, add, expanded, factored, lift
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.text.nodes import Node


@dataclass(frozen=True)
class MatrixFunction(Derivation):
    """f(A) as a polynomial in A, from interpolation `conditions` or, for a rational f, as a `remainder`.

    Both use the characteristic polynomial, or the `minimal` polynomial if f lacks a derivative at an eigenvalue.
    """

    variable = "s"
    f: Named
    characteristic: CharacteristicSteps
    minimal: Equation | None
    groups: tuple[RootGroup, ...]
    conditions: tuple[Equation, ...]
    substitution: SubstitutionSteps | None
    remainder: Named | None
    products: list[Equation]
    sum: Equation
    chains: tuple[Named, ...]
    coefficients: tuple[Named, ...]
    matrix: Named
    is_in_pairs: bool
    exists: bool = True


@dataclass(frozen=True)
class UndefinedFunction(Derivation):
    """f(A) is undefined: at a `singular` eigenvalue f has no value, or `lacks_a_derivative` that is needed."""

    variable = "s"
    f: Named
    characteristic: CharacteristicSteps
    groups: tuple[RootGroup, ...]
    singular: tuple[RootGroup, ...]
    lacks_a_derivative: bool
    exists: bool = False


def derive(task: Task) -> MatrixFunction | UndefinedFunction:
    A, f = state_matrix(task.system), given("f(s)", task.options["f"])
    phi = characteristic_steps(A, S, full=task.full)
    groups, minimal = root_groups(phi.polynomial.scalar, S), None
    modulus, needed = phi.polynomial, groups
    if singular_group(f.scalar, groups):
        modulus = given("ψ(s)", factored(minimal_polynomial(A.matrix, S)))
        needed = root_groups(modulus.scalar, S)
        if singular := singular_group(f.scalar, needed):
            return _undefined(A, f, phi, groups, singular)
        minimal = modulus.definition
    n, is_rational = degree(modulus.scalar, S), is_rational_function(f.scalar, S)
    is_named = any(group.named for group in groups)
    rows, right, rest = Matrix.zeros(0, n), Matrix.zeros(0, 1), None
    with pause_recording():
        is_short = is_polynomial(f.scalar, S) and degree(f.scalar, S) <= 2 * n + 2
        if is_rational and (is_named or is_short):
            rest = given("r(s)", expanded(_reduce_modulo(f.scalar, modulus.scalar)))
            values = first_coefficients(rest.scalar, S, n)
        else:
            rows, right = interpolation_conditions(f.scalar, needed, n, is_real=not has_complex_entries(A.matrix))
            values = list(solve(rows, right))
        alpha = tuple(given(f"α_{j}", value) for j, value in enumerate(values))
        powers, products = matrix_powers(A, n - 1)
        formula = add(a * power for a, power in zip(alpha, powers, strict=True))
        is_approximate = is_named and not rest
        F = given("f(A)", LiteralTerm(without_noise(formula.matrix) if is_approximate else formula.value, "entries"))
        working = formula.substituted()
        checks, chains = _checks(A, f.scalar, F, groups, is_rational=is_rational)
    sides = (add(lift(c) * a for c, a in zip(row, alpha, strict=True)) for row in rows.rows)
    return MatrixFunction(
        f=f,
        characteristic=phi,
        minimal=minimal,
        groups=groups,
        conditions=tuple(map(equal, sides, right)),
        substitution=None if rest else substitution_steps(rows if task.full else None, list(right), alpha, values),
        remainder=rest,
        products=products,
        sum=(ApproximateEquation if is_approximate else Equation)((F, formula, working, F.written), working),
        chains=chains,
        coefficients=alpha,
        matrix=F,
        is_in_pairs=any(group.has_pair for group in groups) and not has_complex_entries(rows),
        checks=checks,
        is_approximate=is_approximate,
    )


def _undefined(
    A: Named, f: Named, phi: CharacteristicSteps, groups: tuple[RootGroup, ...], singular: RootGroup
) -> UndefinedFunction:
    simple = RootGroup(replace(singular.roots, multiplicity=1))
    N = LiteralTerm(polynomial_at(singular.roots.factor, A.matrix, S), "entries")
    lacks_a_derivative = singular_group(f.scalar, (simple,)) is None
    ranks = (functions.rank(LiteralTerm(N.matrix**k, "entries")) for k in range(1, 2 + lacks_a_derivative))
    checks = {"ranks": tuple(equal(r, r.value) for r in ranks)}
    return UndefinedFunction(f, phi, groups, (simple,), lacks_a_derivative, checks=checks)


def _reduce_modulo(f: Scalar, modulus: Scalar) -> Scalar:
    num, den = lowest_terms(f, S)
    return remainder(num * inverse_modulo(den, modulus, S), modulus, S)


def _checks(
    A: Named, f: Scalar, F: Named, groups: tuple[RootGroup, ...], *, is_rational: bool
) -> tuple[dict[str, tuple[Equation, ...]], tuple[Named, ...]]:
    """Return the check of f(A). If it uses the Jordan form, also return J, P and f(J)."""
    if is_rational:
        num, den = lowest_terms(f, S)
        p, q = (given(label, LiteralTerm(polynomial_at(g, A.matrix, S))) for label, g in (("p(A)", num), ("q(A)", den)))
        return {"directly": (equal(F, p, p.written) if den == 1 else work_out(q @ F, p),)}, (q,) * (den != 1)
    if any(group.named for group in groups):
        points = ((group, point) for group in groups for point in evaluation_points(group))
        parts = [approximate_scalar(taylor_at(f, g, point)[0] * g.roots.multiplicity) for g, point in points]
        return {"trace": (ApproximateEquation((trace(F), add(map(lift, parts)), lift(total(parts))), scale=parts),)}, ()
    form = jordan_steps(A, S, full=False, real=False)
    f_of_J = given("f(J)", LiteralTerm(Matrix.block_diagonal([_of_block(f, J) for J in form.blocks]), "entries"))
    product = F @ form.P
    check = equal(product, LiteralTerm(product.value, "entries"), form.P @ f_of_J)
    return {"Jordan form": (check,)}, (form.J, given("P", form.P.written), f_of_J)


def _of_block(f: Scalar, J: Matrix) -> Matrix:
    series = taylor(f, S, J[0, 0], J.height)
    return Matrix.build(*J.shape, lambda i, j: series[j - i] if j >= i else 0)


def _read_function(node: Node, system: System) -> Scalar:
    """Read a function of s, or of z for a discrete system. It may also depend on the time t."""
    x = system.variable
    return evaluate(read_expression(node, system.scope.with_variables("s", "t", x.generator.name)), x, S)


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 80),
    summary="f(A) for a function such as sin, log or a root, by the Cayley-Hamilton theorem.",
    derive=derive,
    needs=("A",),
    options=(Option("f", "a function of s, such as sqrt(s) or cos(s t)", _read_function),),
    one_of=("f",),
    answers=(
        Answer("exists", "false if f, or a derivative that is needed, has no value at an eigenvalue", "truth"),
        Answer("matrix", "f(A), with the principal values of roots and logarithms", "matrix"),
        Answer("coefficients", "α_0, α_1, … in f(A) = Σ α_j A^j", "list"),
    ),
)
