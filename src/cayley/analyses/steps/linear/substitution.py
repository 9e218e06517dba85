"""Linear equations, solved by substitution."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.linear.elimination import rank
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.regions.cells import ParameterValues
from cayley.analyses.steps.linear.elimination import are_simple
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import Term, add, lift

MAX_UNKNOWNS = 6
MAX_SIDE_SIZE = 160

Row = list[Scalar]


@dataclass(frozen=True)
class EliminatedUnknown:
    """One unknown expressed in terms of the others, and the equations that result from substituting it."""

    isolated: Equation
    rest: tuple[Equation, ...]


@dataclass(frozen=True)
class SubstitutionSteps:
    """The solution of linear equations by eliminating unknowns and then substituting back."""

    eliminations: tuple[EliminatedUnknown, ...]
    values: tuple[Equation, ...]
    free: tuple[Term, ...]  # The free unknowns, which are set to zero.
    is_worked: bool  # False if the values are only stated.


@pause_recording()
def substitution_steps(
    M: Matrix | None,
    right: Sequence[Scalar],
    unknowns: Sequence[Term],
    solution: Sequence[Scalar],
    bindings: ParameterValues | None = None,
) -> SubstitutionSteps:
    """Derive the known solution of M·unknowns = right, or only state it if M is None.

    `bindings` gives the values of the unknowns, if they are symbols that do not carry their own.
    """
    solver = _Solver(unknowns, solution, bindings)
    stated = tuple(equal(solver.bound(x), value) for x, value in zip(unknowns, solution, strict=True))
    if M is None or M.width > MAX_UNKNOWNS or not are_simple(M):
        return SubstitutionSteps((), stated, (), is_worked=False)
    free = _free_unknowns(M, solution)
    rows = [[c * int(j not in free) for j, c in enumerate(row)] + [b] for row, b in zip(M.rows, right, strict=True)]
    removals, settled = [], []
    plain: list[Row] = []
    while core := _coupled_rows(rows := [row for row in rows if _unknowns_of(row)]):
        pivot, j = min(((row, j) for row, open_ in core for j in open_), key=lambda place: _cost(*place))
        rows = [row for row in rows if row is not pivot]
        changed = [row for row in rows if not is_zero(row[j])]
        for row in changed:
            row[:] = [a - b * row[j] / pivot[j] for a, b in zip(row, pivot, strict=True)]
        rest = tuple(solver.stated(row) for row in changed if _unknowns_of(row))
        removals.append(EliminatedUnknown(solver.isolated(pivot, j), rest))
        settled.append((pivot, j))
        plain += [row for row in changed if [row[k] for k in _unknowns_of(row)] == [1]]
    order = [*_solution_order(rows), *settled[::-1]]
    if any(max(c.size for c in row) > MAX_SIDE_SIZE or not are_simple(row[:-1]) for row, _ in order):
        return SubstitutionSteps((), stated, (), is_worked=False)
    values = tuple(solver.substituted(row, j) for row, j in order if not any(row is other for other in plain))
    return SubstitutionSteps(tuple(removals), values, tuple(unknowns[j] for j in free), is_worked=True)


def _free_unknowns(M: Matrix, solution: Sequence[Scalar]) -> list[int]:
    """Return unknowns that are zero in the solution and whose removal makes the solution unique."""
    free: list[int] = []
    for j in reversed(range(M.width)):
        if not solution[j] and rank(M.select(columns=[k for k in range(M.width) if k not in (*free, j)])) == rank(M):
            free.append(j)
    return free[::-1]


def _unknowns_of(row: Row) -> list[int]:
    return [j for j, c in enumerate(row[:-1]) if not is_zero(c)]


def _solution_order(rows: list[Row]) -> list[tuple[Row, int]]:
    """Return the equations that each determine one new unknown, in the order in which they can be solved."""
    solved: dict[int, Row] = {}
    while True:
        new = ((row, [j for j in _unknowns_of(row) if j not in solved]) for row in rows)
        if (single := next(((row, open_[0]) for row, open_ in new if len(open_) == 1), None)) is None:
            return [(row, j) for j, row in solved.items()]
        solved[single[1]] = single[0]


def _coupled_rows(rows: list[Row]) -> list[tuple[Row, list[int]]]:
    known = [j for _, j in _solution_order(rows)]
    return [(row, open_) for row in rows if (open_ := [j for j in _unknowns_of(row) if j not in known])]


def _cost(row: Row, j: int) -> tuple[int, bool, int, int]:
    return len(critical_factors([row[j]])), row[j].integer not in (1, -1), len(_unknowns_of(row)), row[j].size


@dataclass(frozen=True)
class _Solver:
    unknowns: Sequence[Term]
    solution: Sequence[Scalar]
    bindings: ParameterValues | None

    def bound(self, term: Term) -> Term:
        return term if self.bindings is None else BoundTerm(term, self.bindings)

    def stated(self, row: Row) -> Equation:
        return equal(self.bound(add(lift(row[j]) * self.unknowns[j] for j in _unknowns_of(row))), row[-1])

    def isolated(self, row: Row, j: int) -> Equation:
        return equal(self.bound(self.unknowns[j]), self.bound(_solved_for(row, j, self.unknowns)))

    def substituted(self, row: Row, j: int) -> Equation:
        known = [lift(value) for value in self.solution]
        working = _solved_for(row, j, known)
        is_plain = not any(self.solution[k] for k in _unknowns_of(row) if k != j)
        return Equation((self.bound(self.unknowns[j]), *[working] * (not is_plain), known[j]), working)


def _solved_for(row: Row, j: int, others: Sequence[Term]) -> Term:
    """Solve a row for unknown j, with a positive denominator or none."""
    side = -1 if row[j].terms()[0][0] < 0 else 1
    num = add([lift(row[-1] * side), *(lift(-row[k] * side) * others[k] for k in _unknowns_of(row) if k != j)])
    return num / lift(row[j] * side)
