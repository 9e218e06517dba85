"""Find the Smith-McMillan form of a transfer matrix, with its poles and zeros."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.polynomials import degree
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic, methods
from cayley.analyses.steps.rational.descriptor import require_regular
from cayley.analyses.steps.rational.mcmillan import McMillanSteps, mcmillan_checks, mcmillan_steps
from cayley.analyses.steps.rational.transfer import standard_form
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.terms import Named


@dataclass(frozen=True)
class McMillanForm(Derivation):
    steps: McMillanSteps
    diagonal: tuple[Scalar, ...]
    pole_polynomial: Named
    zero_polynomial: Named
    degree: int
    poles: tuple[RootGroup, ...]
    zeros: tuple[RootGroup, ...]
    is_proper: bool
    exists: bool = True


def derive(task: Task) -> McMillanForm:
    x = task.system.variable
    form = standard_form(task.system, full=task.full)
    steps = mcmillan_steps(form, x, full=task.full, method=task.method)
    return McMillanForm(
        steps=steps,
        diagonal=steps.diagonal,
        pole_polynomial=steps.q,
        zero_polynomial=steps.n,
        degree=degree(steps.q.scalar, x),
        poles=root_groups(steps.q.scalar, x),
        zeros=root_groups(steps.n.scalar, x),
        is_proper=all(degree(entry, x) <= degree(form.d.scalar, x) for entry in form.P.matrix),
        checks=mcmillan_checks(steps),
        assumed=steps.assumed,
    )


ANALYSIS = Analysis(
    listing=(Topic.TRANSFER, 30),
    summary="The Smith-McMillan form of a transfer matrix, proper or not, with its poles and zeros.",
    derive=require_regular(derive),
    supports=("E",),
    needs=("ABC", "T"),
    is_basis_free=True,
    options=(methods("operations", "minors"),),
    answers=(
        Answer("exists", "false if sE - A is singular for every s", "truth"),
        Answer("diagonal", "the non-zero diagonal entries", "list", monic=True),
        Answer(
            "pole_polynomial",
            "the McMillan polynomial q(s), the product of their denominators",
            "expression",
            monic=True,
        ),
        Answer("zero_polynomial", "the product of their numerators", "expression", monic=True),
        Answer("degree", "the degree of q(s); poles at infinity are not counted", "count", in_special_cases=True),
    ),
)
