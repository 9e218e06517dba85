"""Giving the controllable part of a pair a chosen polynomial, whether or not that part is the whole."""

from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.polynomial_matrices import polynomial_after_update
from cayley.analyses.demands import Demand, for_gain
from cayley.analyses.feedback.multi_input import ByBlocks, by_blocks
from cayley.analyses.feedback.single_input import METHODS, Design, SingleInput, closed_loop
from cayley.analyses.steps.model import Pair
from cayley.analyses.steps.pairs.reach import Reach, reach
from cayley.analyses.steps.pairs.split import Split
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.equations.equation import define, given
from cayley.equations.terms import Named, Term, Written, Zero, side_by_side


@dataclass(frozen=True)
class Placement:
    """`gain` designs for the pair of `reach`: the controllable part. Both are None if there is no such part."""

    reach: Reach | None
    gain: SingleInput | ByBlocks | None
    K: Named
    loop: Named
    characteristic: Characteristic
    assumed: tuple[Scalar, ...]
    coupling: Named | None = None

    def demands(self, pair: Pair, sign: int) -> tuple[Demand, ...]:
        return for_gain(pair.A.matrix, pair.B.matrix, self.K.matrix, sign, discrete=pair.x.generator.name == "z")


def place(design: Design, parts: Split | None, method: str) -> Placement:
    pair = design.reach.pair
    if pair.channels > 1 and method != "canonical":
        raise UnsupportedError(f"the method {method} needs one channel, but there are {pair.channels}; use canonical")
    find = by_blocks if pair.channels > 1 else METHODS[method]
    inner: Reach | None = None
    gain = None
    if parts is None:
        inner, gain = design.reach, find(design)
        K = gain.K
    elif parts.part is None:
        K = given(design.label, Matrix.zeros(pair.channels, pair.order))
    else:
        inner = reach(parts.part, "𝒞_1")
        gain = find(replace(design, reach=inner, label="K_1"))
        K = _padded(design.label, gain.K, Zero(pair.channels, pair.order - parts.rank), parts)
    assumed = (*design.reach.assumed, *(parts.assumed if parts else ()))
    return Placement(inner, gain, K, *_loop(pair, K, design.sign, full=design.full), assumed)


def with_coupling(found: Placement, parts: Split, pair: Pair, K_2: Matrix, sign: int, *, full: bool) -> Placement:
    """The uncontrollable states are fed back too, which leaves the characteristic polynomial as it is."""
    assert found.gain is not None
    if K_2.is_zero:
        return found
    coupling = given("K_2", K_2)
    K = _padded("K", found.gain.K, coupling, parts)
    return Placement(found.reach, found.gain, K, *_loop(pair, K, sign, full=full), found.assumed, coupling)


def _padded(label: str, K_1: Term, K_2: Term, parts: Split) -> Named:
    formula = side_by_side([K_1, K_2]) if parts.is_identity else side_by_side([K_1, K_2]) @ parts.inverse
    return define(label, formula, Written(formula.value))


def _loop(pair: Pair, K: Named, sign: int, *, full: bool) -> tuple[Named, Characteristic]:
    loop = define("A_cl", closed_loop(pair, K, sign), form="entries")
    known = None if full else polynomial_after_update(pair.A.matrix, pair.B.matrix, K.matrix * sign, pair.x)
    return loop, characteristic(loop, pair.x, full=full, letter="φ_cl", known=known)
