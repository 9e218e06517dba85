"""From T = P/d to the McMillan form."""

from dataclasses import dataclass

from cayley.algebra import polynomials
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.minors import can_list_minors, minors_by_order
from cayley.algebra.polynomials import coprime_provided, lowest_terms
from cayley.analyses.steps.rational.divisors import witnesses
from cayley.analyses.steps.rational.smith import SmithSteps, smith_steps
from cayley.analyses.steps.rational.transfer import StandardForm
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import lcm
from cayley.equations.terms import Blocks, Named, Term, factored, lift, multiply


@dataclass(frozen=True)
class McMillanSteps:
    """`cancellations` are i_k/d = n_k/q_k; `q` is the product of the q_k, and `n` that of the n_k."""

    form: StandardForm
    smith: SmithSteps
    cancellations: tuple[Equation, ...]
    M: Named
    diagonal: tuple[Scalar, ...]
    q: Named
    n: Named
    assumed: tuple[Scalar, ...]


def mcmillan_steps(form: StandardForm, x: Scalar, *, full: bool) -> McMillanSteps:
    smith, of_x = smith_steps(form.P, x, full=full), f"({x.generator.name})"
    numerators, denominators, cancellations, entries, assumed = [], [], [], [], []
    for k, invariant in enumerate(smith.invariants, 1):
        above, below = lowest_terms(invariant.scalar / form.d.scalar, x)
        numerators.append(Named(f"n_{k}{of_x}", factored(above)))
        denominators.append(Named(f"q_{k}{of_x}", factored(below)))
        entries.append(factored(above) / factored(below))
        before = invariant / form.d
        cancellations.append(equal(numerators[-1] / denominators[-1], before, before.substituted(), entries[-1]))
        assumed += coprime_provided([above], below, x)
    height, width = form.T.matrix.shape
    rows = [[entries[i] if i == j < len(entries) else lift(0) for j in range(width)] for i in range(height)]
    grid = Blocks(tuple(map(tuple, rows)))
    M = Named("M" + of_x, factored(grid.value))
    return McMillanSteps(
        form=form,
        smith=smith,
        cancellations=tuple(cancellations),
        M=Named(M.label, M.written, equal(M, grid)),
        diagonal=tuple(entry.scalar for entry in entries),
        q=_product("q" + of_x, denominators),
        n=_product("n" + of_x, numerators),
        assumed=(*form.assumed, *smith.assumed, *assumed),
    )


def _product(label: str, factors: list[Named]) -> Named:
    formula = multiply(factors)
    return given(label, factored(formula.value), formula)


def mcmillan_checks(steps: McMillanSteps, x: Scalar) -> dict[str, tuple[Equation, ...]]:
    T = steps.form.T
    checks = {"U T V = M": (equal(steps.smith.U @ T @ steps.smith.V, steps.M), *steps.smith.unimodular)}
    if min(T.matrix.shape) > 1 and (from_minors := _poles_from_minors(T.matrix, steps.q, x)):
        checks["common denominator of all minors"] = (from_minors,)
    return checks


def _poles_from_minors(T: Matrix, q: Term, x: Scalar) -> Equation | None:
    """q is the least common denominator of all the minors of T. None if they are too many."""
    if not can_list_minors(T):
        return None
    below = [lowest_terms(minor, x)[1] for minors in minors_by_order(T) for minor in minors.values()]
    listed = witnesses([p for p in below if p != 1] or [Scalar.of(1)], lambda items: polynomials.lcm(items, x))
    formula = lcm(listed.polynomials, x, max(listed.count, 4))
    return equal(formula, factored(q.value), q)
