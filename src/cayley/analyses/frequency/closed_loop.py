"""Decide the internal stability of a transfer function under negative unity feedback."""

from dataclasses import dataclass
from typing import Literal

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.frequency.axis import TransferOnAxis
from cayley.algebra.frequency.encirclements import Encirclements, encirclements, has_infinite_chain
from cayley.algebra.polynomials import degree, divide, leading, monic
from cayley.algebra.regions.routh import RootCount, root_count
from cayley.analyses.steps.region import ParameterRegion, stable_region
from cayley.equations.equation import given
from cayley.equations.terms import Named, Term, expanded, factored

# With the verdict "boundary", the loop is not asymptotically stable, but no pole is known to be strictly outside.
LoopVerdict = Literal["stable", "unstable", "boundary", "ill-posed", "depends", "undecided"]
_IS_STABLE = {"stable": True, "unstable": False, "boundary": False, "ill-posed": False}


@dataclass(frozen=True)
class HiddenModes:
    """The roots of the `factor` that cancels from the open loop are closed-loop poles at every gain."""

    factor: Term
    are_stable: bool | None


@dataclass(frozen=True)
class LoopStability:
    """This is the stability verdict with its evidence. It holds where no `assumed` expression vanishes.

    The evidence is the characteristic `polynomial` with a root `count` or stable `region`, or else the `encirclements`.
    """

    verdict: LoopVerdict
    hidden: HiddenModes | None
    polynomial: Named | None = None
    count: RootCount | None = None
    region: ParameterRegion | None = None
    encirclements: Encirclements | None = None
    has_infinite_chain: bool = False
    is_static: bool = False
    assumed: tuple[Scalar, ...] = ()

    @property
    def is_stable(self) -> bool | None:
        return _IS_STABLE.get(self.verdict)

    @property
    def are_hidden_modes_stable(self) -> bool | None:
        return True if self.hidden is None else self.hidden.are_stable


def loop_stability(axis: TransferOnAxis, open_loop_polynomial: Scalar) -> LoopStability:
    """Decide stability. `open_loop_polynomial` is the open-loop denominator before any cancellation."""
    x = axis.x
    factor = divide(monic(open_loop_polynomial, x), axis.denominator, x)[0]
    hidden = None
    if degree(factor, x) > 0:
        hidden = HiddenModes(factored(factor), stable_region(factor, x, discrete=axis.is_discrete).holds)
    return (_with_dead_time if axis.delay else _rational)(axis, factor, hidden)


def is_stable_loop(axis: TransferOnAxis) -> bool | None:
    """Decide closed-loop stability for T in lowest terms, or return None if it depends on the parameters."""
    if axis.delay:
        if has_infinite_chain(axis):
            return False
        return None if axis.has_parameters else (count := encirclements(axis)) is not None and count.Z == 0
    p = axis.denominator + axis.numerator
    return _is_well_posed(axis) and stable_region(p, axis.x, discrete=axis.is_discrete).holds


def _is_well_posed(axis: TransferOnAxis) -> bool:
    return degree(axis.denominator + axis.numerator, axis.x) >= degree(axis.denominator, axis.x)


def _rational(axis: TransferOnAxis, factor: Scalar, hidden: HiddenModes | None) -> LoopStability:
    x, numerator, denominator = axis.x, axis.numerator * factor, axis.denominator * factor
    if not _is_well_posed(axis):
        return LoopStability("ill-posed", hidden, assumed=(denominator.denominator,))
    p = denominator + numerator
    count, region = root_count(p, x, discrete=axis.is_discrete), stable_region(p, x, discrete=axis.is_discrete)
    verdict: LoopVerdict = "unstable" if count and count.outside else "boundary"
    if region.holds is not False:
        verdict = "stable" if region.holds else "depends"
    return LoopStability(
        verdict,
        hidden,
        polynomial=given(f"Δ({x.generator.name})", expanded(p), factored(denominator) + factored(numerator)),
        count=count,
        region=region,
        is_static=degree(p, x) == 0,
        assumed=(leading(p, x), denominator.denominator),
    )


def _with_dead_time(axis: TransferOnAxis, factor: Scalar, hidden: HiddenModes | None) -> LoopStability:
    has_chain, modes = has_infinite_chain(axis), root_count(factor, axis.x, discrete=False)
    count = None if axis.has_parameters else encirclements(axis)
    are_modes_stable = True if hidden is None else hidden.are_stable
    verdict: LoopVerdict = "undecided"
    if (modes and modes.outside) or (count and count.Z) or (has_chain and axis.at_infinity not in (1, -1)):
        verdict = "unstable"
    elif has_chain or are_modes_stable is False or not (count or axis.has_parameters):
        verdict = "boundary"
    elif count and are_modes_stable:
        verdict = "stable"
    needed = (axis.denominator * factor).denominator, *[leading(axis.numerator, axis.x)] * has_chain
    assumed = () if verdict == "undecided" else needed
    return LoopStability(verdict, hidden, encirclements=count, has_infinite_chain=has_chain, assumed=assumed)
