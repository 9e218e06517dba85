"""The Smith-McMillan form of a transfer matrix T = P/d."""

from dataclasses import dataclass
from functools import cached_property

from cayley.algebra import polynomials
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.forms.smith import is_small_reduction
from cayley.algebra.linear.minors import can_list_minors
from cayley.algebra.polynomials import coprimeness_conditions, lowest_terms
from cayley.analyses.steps.rational.divisors import decisive_first
from cayley.analyses.steps.rational.minors import MinorsOfOrder, divisor_quotients, has_few_minors, minor_steps
from cayley.analyses.steps.rational.point_checks import PointCheck, point_checks
from cayley.analyses.steps.rational.smith import SmithSteps, smith_steps
from cayley.analyses.steps.rational.transfer import StandardForm
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import lcm
from cayley.equations.terms import BlockMatrix, Named, factored, lift, multiply


@dataclass(frozen=True)
class McMillanSteps:
    """The working for the Smith-McMillan form, by elementary operations or from the minors."""

    form: StandardForm
    x: Scalar
    smith: SmithSteps | None  # The elementary operations on P, or None if the minors are used.
    orders: tuple[MinorsOfOrder, ...]
    cancellations: tuple[Equation, ...]  # Each diagonal entry reduced to n_k/q_k.
    M: Named
    diagonal: tuple[Scalar, ...]
    q: Named  # The pole polynomial, which is the product of the q_k.
    n: Named  # The zero polynomial, which is the product of the n_k.
    assumed: tuple[Scalar, ...]

    @cached_property
    def points(self) -> tuple[PointCheck, ...]:
        return point_checks(self.form.T.matrix, self.diagonal, self.orders[-1] if self.orders else None, self.x)

    @cached_property
    def poles_from_minors(self) -> Equation | None:
        """The equation for q as the least common denominator of all minors of T, or None if there are too many."""
        P, d = self.form.P.matrix, self.form.d.scalar
        if not can_list_minors(P):
            return None
        with pause_recording():
            den = [order.below for order in self.orders or minor_steps(P, d, self.x, full=False) if order.below != 1]
            listed = decisive_first(den, lambda items: polynomials.lcm(items, self.x))
            formulas = [lcm(listed.polynomials, self.x, max(listed.count, 4))] * (len(listed.polynomials) > 1)
            return equal(self.q, *formulas, self.q.written)

    @property
    def largest_minors(self) -> list[Equation]:
        """Up to six minors of the highest order, each written over the pole polynomial."""
        minors = sorted(self.orders[-1].minors.values(), key=lambda minor: minor.scalar.size) if self.orders else []
        return [equal(minor, factored(minor.scalar * self.q.scalar) / self.q) for minor in minors[:6]]


def mcmillan_steps(form: StandardForm, x: Scalar, *, full: bool, method: str = "auto") -> McMillanSteps:
    """Derive the form. The method "auto" prefers the minors, unless the operations will be shown and stay small."""
    P, of_x = form.P.matrix, f"({x.generator.name})"
    if method == "auto":
        is_shown = full and min(P.shape) > 1 and is_small_reduction(P, x)
        method = "minors" if has_few_minors(P) and not is_shown else "operations"
    smith = smith_steps(form.P, x, full=full) if method == "operations" else None
    orders = () if smith else minor_steps(P, form.d.scalar, x, full=full)
    formulas = [invariant / form.d for invariant in smith.invariants] if smith else divisor_quotients(orders)
    numerators, denominators, cancellations, entries, assumed = [], [], [], [], []
    for k, formula in enumerate(formulas, 1):
        num, den = lowest_terms(formula.scalar, x)
        numerators.append(Named(f"n_{k}{of_x}", factored(num)))
        denominators.append(Named(f"q_{k}{of_x}", factored(den)))
        entries.append(factored(num) / factored(den))
        working = [formula.substituted()] * bool(smith)
        cancellations.append(equal(numerators[-1] / denominators[-1], formula, *working, entries[-1]))
        assumed += coprimeness_conditions([num], den, x)
    rows = [[entries[i] if i == j < len(entries) else lift(0) for j in range(P.width)] for i in range(P.height)]
    grid = BlockMatrix(tuple(map(tuple, rows)))
    M = Named("M" + of_x, factored(grid.value))
    return McMillanSteps(
        form=form,
        x=x,
        smith=smith,
        orders=orders,
        cancellations=tuple(cancellations),
        M=Named(M.label, M.written, equal(M, grid)),
        diagonal=tuple(entry.scalar for entry in entries),
        q=_product("q" + of_x, denominators),
        n=_product("n" + of_x, numerators),
        assumed=(*form.assumed, *(smith.assumed if smith else ()), *assumed),
    )


def _product(label: str, factors: list[Named]) -> Named:
    formula = multiply(factors)
    return given(label, factored(formula.value), formula)


def mcmillan_checks(steps: McMillanSteps) -> dict[str, tuple[Equation, ...]]:
    if not steps.smith:
        return {"single points": tuple(check.equation for check in steps.points)}
    checks = {"U T V = M": (equal(steps.smith.U @ steps.form.T @ steps.smith.V, steps.M), *steps.smith.unimodular)}
    if min(steps.form.T.matrix.shape) > 1 and steps.poles_from_minors:
        checks["common denominator of all minors"] = (steps.poles_from_minors,)
    return checks
