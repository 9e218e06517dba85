"""A gain that turns the block form of a controllable pair into a single companion matrix."""

from dataclasses import dataclass

from cayley.algebra.characteristic import companion
from cayley.algebra.field.scalar import ONE
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.feedback.single_input import Design
from cayley.analyses.steps.pairs.blocks import BlockForm, block_form
from cayley.equations.equation import define, given
from cayley.equations.terms import Named, Term, Written, multiply


@dataclass(frozen=True)
class ByBlocks:
    """`Gamma` holds the non-zero rows of the new B, unless they are I. `S` gives inputs without a block zero rows."""

    K: Named
    form: BlockForm
    F: Named
    Gamma: Named | None
    K_bar: Named
    S: Named | None
    method: str = "blocks"


def by_blocks(design: Design) -> ByBlocks:
    form, m = block_form(design.reach), design.reach.pair.channels
    rows, columns = [end - 1 for end in form.ends], [i - 1 for i in form.channels]
    F = given("F", Written(companion([*(d.scalar for d in design.target.d), ONE]), "entries"))
    Gamma = given("Γ", form.B.matrix.select(rows, columns))
    wanted, present = (Written(M.matrix.select(rows), "entries") for M in (F, form.A))
    difference = wanted - present if design.sign > 0 else present - wanted
    K_bar = given("K̄", Written(difference.value, "entries"), difference)
    S = given("S", Matrix.identity(m).select(columns=columns)) if len(columns) < m else None
    is_mixed = Gamma.matrix != Matrix.identity(len(columns))
    factors: list[Term] = [*([S] if S else []), *[Gamma.inv()] * is_mixed, K_bar, *([form.T] if form.basis else [])]
    return ByBlocks(define(design.label, multiply(factors)), form, F, Gamma if is_mixed else None, K_bar, S)
