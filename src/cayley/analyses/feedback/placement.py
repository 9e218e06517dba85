"""Giving the controllable part of a pair a chosen polynomial, whether or not that part is the whole."""

from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.matrix import Matrix
from cayley.analyses.feedback.single_input import METHODS, Design, SingleInput, closed_loop
from cayley.analyses.steps.characteristic import Characteristic, characteristic
from cayley.analyses.steps.reach import Reach, reach
from cayley.analyses.steps.split import Split
from cayley.equations.equation import define, given
from cayley.equations.terms import Named, Written, Zero, side_by_side


@dataclass(frozen=True)
class Placement:
    """`gain` designs for the pair of `reach`: the controllable part. Both are None if there is no such part."""

    reach: Reach | None
    gain: SingleInput | None
    K: Named
    loop: Named
    characteristic: Characteristic
    assumed: tuple[Scalar, ...]


def place(design: Design, parts: Split | None, method: str) -> Placement:
    pair = design.reach.pair
    if pair.channels > 1:
        raise UnsupportedError(f"found {pair.channels} inputs, expected one")
    inner: Reach | None = None
    gain = None
    if parts is None:
        inner, gain = design.reach, METHODS[method](design)
        K = gain.K
    elif parts.part is None:
        K = given("K", Matrix.zeros(pair.channels, pair.order))
    else:
        inner = reach(parts.part, "𝒞_1")
        gain = METHODS[method](replace(design, reach=inner, label="K_1"))
        padded = side_by_side([gain.K, Zero(pair.channels, pair.order - parts.rank)])
        formula = padded if parts.is_identity else padded @ parts.inverse
        K = define("K", formula, Written(formula.value))
    loop = define("A_cl", closed_loop(pair, K, design.sign), form="entries")
    phi = characteristic(loop, pair.x, full=design.full, letter="φ_cl")
    return Placement(inner, gain, K, loop, phi, (*design.reach.assumed, *(parts.assumed if parts else ())))
