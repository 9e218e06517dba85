"""Find the Markov parameters and their Hankel matrix, or a model for a given sequence of them."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, degree, first_coefficients
from cayley.analyses.declaration import NO_SYSTEM, Analysis, Answer, Derivation, Option, Task, Topic, nonunique
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.rational.mcmillan import mcmillan_steps
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.analyses.steps.spectrum.characteristic import krylov_sequence, product_step
from cayley.analyses.steps.state_space import named_matrix
from cayley.analyses.transfer.hankel import (
    HankelRank,
    HoKalman,
    hankel_matrix,
    hankel_rank_steps,
    ho_kalman,
    judge_sequence,
    markov_parameter,
    sequence_residuals,
)
from cayley.equations import functions
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, add, expanded, lift
from cayley.reading.case import System
from cayley.reading.matrices.reader import read_list, read_matrix
from cayley.reading.options import read_integer
from cayley.reading.text.nodes import Node, as_items
from cayley.reading.text.source import Text

MAX_PARAMETERS = 60


@dataclass(frozen=True)
class MarkovParameters(Derivation):
    """The Markov parameters. `needed` extends the requested `parameters` to fill the Hankel matrix.

    For a state model they come from the `products` A^k B, and for T from its `direct` part and the division of P by d.
    """

    form: StandardForm
    fraction: tuple[Named, ...]
    direct: Named | None
    products: tuple[Equation, ...]
    needed: tuple[Named, ...]
    hankel: HankelRank | None
    pole_polynomial: Named
    parameters: tuple[Named, ...]
    hankel_rank: int


def derive(task: Task) -> MarkovParameters | HoKalman:
    system, x, count = task.system, task.system.variable, task.options["count"]
    if task.options["sequence"] is not None:
        if count is not None:
            raise UnsupportedError("found both count and sequence; keep one")
        return ho_kalman(task.options["sequence"], full=task.full)
    if "T" not in system.matrices and not set("ABC") <= set(system.matrices):
        raise UnsupportedError("it needs A, B and C, or T, or the option sequence")
    form = standard_form(system, full=False)
    if any(degree(p, x) > degree(form.d.scalar, x) for p in form.P.matrix):
        raise UnsupportedError("T is improper, so it has no series in falling powers")
    n = system.matrices["A"].height if "A" in system.matrices else degree(form.d.scalar, x)
    count = count or max(2 * n - 1, 1)
    total = max(count, 2 * n - 1)
    direct, *by_division = _series(form, x, total)
    products: tuple[Equation, ...] = ()
    if "A" in system.matrices:
        A, B, C = (named_matrix(system, name) for name in "ABC")
        terms = krylov_sequence(A, B, total)
        products = tuple(product_step(terms[k], A @ terms[k - 1]) for k in range(1, total))
        needed = [markov_parameter(k, (C @ term).matrix, C @ term) for k, term in enumerate(terms, 1)]
    else:
        needed = by_division
    hankel = hankel_rank_steps(hankel_matrix([h.matrix for h in needed], n, n), full=task.full) if n else None
    q = mcmillan_steps(form, x, full=False).q
    order = hankel.form.rank if hankel else 0
    checks: dict[str, tuple[Equation, ...]] = {"McMillan degree": (equal(functions.degree(q, x), order),)}
    if products:
        checks["long division"] = tuple(equal(h, g.written) for h, g in zip(needed[:3], by_division, strict=False))
    return MarkovParameters(
        form=form,
        fraction=tuple(given(part.label, expanded(part.value)) for part in (form.P, form.d)),
        direct=None if direct.matrix.is_zero else direct,
        products=products,
        needed=tuple(needed),
        hankel=hankel,
        pole_polynomial=q,
        parameters=tuple(needed[:count]),
        hankel_rank=order,
        checks=checks,
    )


def _series(form: StandardForm, x: Scalar, count: int) -> list[Named]:
    """Return h_0 to h_count, by equating the coefficients in P = d·Σ h_k x^-k."""
    a, h = coefficients(form.d.scalar, x)[::-1], list[Named]()
    n = len(a) - 1
    layers = [[first_coefficients(p, x, n + 1)[::-1] for p in row] for row in form.P.matrix.rows]
    for k in range(count + 1):
        coefficient = Matrix([entry[k] if k <= n else ZERO for entry in row] for row in layers)
        earlier = [lift(-a[j]) * h[k - j] for j in range(1, min(k, n) + 1) if a[j] and (j < k or any(h[0].matrix))]
        formula = add([*[LiteralTerm(coefficient, "entries")] * (any(coefficient) or not earlier), *earlier])
        h.append(markov_parameter(k, formula.matrix, *[formula] * bool(earlier)))
    return h


def _read_sequence(node: Node, system: System) -> list[Matrix]:
    """Read a list of numbers, or of matrices of one size."""
    items = as_items(node)
    if len(items) == 1 and isinstance(node, Text):
        terms = [Matrix([[x]]) for x in read_list(node, system.scope, "sequence")]
    else:
        terms = [read_matrix(item, system.scope, "a term") for item in items]
    if not 0 < len(terms) <= MAX_PARAMETERS:
        raise node.error(f"found {len(terms)} terms, expected from 1 to {MAX_PARAMETERS}")
    for item, M in zip(items, terms, strict=False):
        if M.shape != terms[0].shape:
            raise item.error(f"this term is {M.height}×{M.width}, but the first is {terms[0].height}×{terms[0].width}")
    return terms


def _produces(task: Task, result: MarkovParameters | HoKalman) -> System:
    if not isinstance(result, HoKalman) or not (result.A and result.B and result.C):
        raise UnsupportedError("it has made no model from a sequence, so nothing can work on it")
    return new_system(task, {"A": result.A.matrix, "B": result.B.matrix, "C": result.C.matrix, "D": None})


ANALYSIS = Analysis(
    listing=(Topic.MODELS, 50),
    summary="CB, CAB, … and the rank of their Hankel matrix; or a model from such a sequence.",
    derive=derive,
    needs=("ABC", "T", NO_SYSTEM),
    produces=_produces,
    options=(
        Option(
            "count",
            "how many; by default as many as fix the rank",
            lambda node, _: read_integer(node, 1, MAX_PARAMETERS),
        ),
        Option("sequence", "or the parameters from CB on, for which a model is wanted", _read_sequence),
    ),
    answers=(
        Answer("parameters", "from CB on", "matrices"),
        Answer("hankel_rank", "the least order of a model", "count", in_special_cases=True),
        *(nonunique(name, "of a model for the sequence", judge_sequence, sequence_residuals) for name in "ABC"),
    ),
    asked=("parameters", "hankel_rank", "A", "B", "C"),
)
