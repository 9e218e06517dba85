"""The free or forced part of a response, as a transform and its inverse."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import degree, polynomial_part
from cayley.algebra.signals.transforms import CONTINUOUS, TimeDomain, inverse_transform
from cayley.analyses.steps.inverse_transform import InverseTransform, inversion_steps
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.equations.equation import define, equal
from cayley.equations.terms import LiteralTerm, Named, Term, lift
from cayley.reading.case import System


@dataclass(frozen=True)
class ResponsePart:
    """The free response or a forced response, in the transform domain and in the time domain."""

    is_free: bool
    transform: Named
    inversion: InverseTransform
    signal: Named


def time_domain_of(system: System) -> TimeDomain:
    return TimeDomain(system.time_index(), system.variable) if system.time == "discrete" else CONTINUOUS


def time_label(label: str, domain: TimeDomain) -> str:
    return f"{label}({domain.time.generator.name})"


def transform_label(label: str, domain: TimeDomain) -> str:
    return f"{label[0].upper()}{label[1:]}({domain.x.generator.name})"


def named_signal(label: str, value: Matrix, domain: TimeDomain, *formulas: Term) -> Named:
    named = Named(time_label(label, domain), LiteralTerm(value))
    return Named(named.label, named.written, equal(named, *formulas, modal_sum(value, domain)))


def response_part(label: str, formula: Term, domain: TimeDomain, *, is_free: bool) -> ResponsePart:
    image = define(transform_label(label, domain), formula)
    original = named_signal(label, inverse_transform(image.matrix, domain), domain)
    return ResponsePart(is_free, image, inversion_steps(image, original, domain), original)


def free_transform(resolvent: Term, start: Term, domain: TimeDomain) -> Term:
    return lift(domain.x) * resolvent @ start if domain.is_discrete else resolvent @ start


def impulse_weight(Y: Matrix, domain: TimeDomain) -> Matrix | None:
    """Return the weight of the impulse in the inverse Laplace transform of Y, or None if there is no impulse."""
    whole = Y.map(lambda f: polynomial_part(f, domain.x))
    if any(degree(p, domain.x) > 0 for p in whole):
        error = "start before the input" if domain.is_discrete else "hold derivatives of the impulse"
        raise UnsupportedError(f"T is improper, and this response would {error}")
    return None if domain.is_discrete or whole.is_zero else whole
