"""The methods for exp(At) and A^k, and the choice among them."""

from dataclasses import dataclass

from cayley.algebra.linear.structure import Structure
from cayley.algebra.signals.transforms import TimeDomain
from cayley.analyses.matrix_functions.blockwise import BlockExponential, block_exponentials, has_simple_blocks
from cayley.analyses.matrix_functions.by_jordan import JordanExponential, jordan_exponential
from cayley.analyses.steps.inverse_transform import InverseTransform, inversion_steps
from cayley.analyses.steps.spectrum.interpolation import InterpolationSteps, interpolation_steps
from cayley.analyses.steps.spectrum.resolvent import ResolventSteps, resolvent_steps
from cayley.equations.terms import Named


@dataclass(frozen=True)
class LaplaceExponential:
    resolvent: ResolventSteps
    inversion: InverseTransform


@dataclass(frozen=True)
class ExponentialSteps:
    """The working for exp(At) or A^k by one method."""

    method: str
    shape: Structure
    steps: InterpolationSteps  # The Cayley-Hamilton method, which gives the coefficients and checks every other method.
    blocks: tuple[BlockExponential, ...] = ()
    laplace: LaplaceExponential | None = None
    jordan: JordanExponential | None = None

    @property
    def has_single_states(self) -> bool:
        return any(len(places) == 1 for places in self.shape.parts)


def exponential_steps(A: Named, domain: TimeDomain, method: str, *, full: bool) -> ExponentialSteps:
    shape = Structure(A.matrix)
    if method == "auto":
        has_two_states = A.matrix.height == 2 and not domain.is_discrete
        method = "blocks" if has_simple_blocks(shape, domain) else "laplace" if has_two_states else "cayley-hamilton"
    steps = interpolation_steps(A, domain, full=full and method != "blocks")
    blocks = block_exponentials(A, shape, steps.result, domain, full=full) if method == "blocks" else ()
    resolvent = resolvent_steps(A, steps.characteristic, domain.x) if method == "laplace" else None
    inversion = inversion_steps(resolvent.inverse, steps.result, domain) if resolvent else None
    laplace = LaplaceExponential(resolvent, inversion) if resolvent and inversion else None
    jordan = jordan_exponential(A, steps.result, domain, full=full) if method == "jordan" else None
    return ExponentialSteps(method, shape, steps, blocks, laplace, jordan)
