"""The Cayley-Hamilton method, which writes exp(At) or A^k as a combination of I, A, …, A^(n-1)."""

from dataclasses import dataclass

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, from_coefficients
from cayley.algebra.signals.transforms import TimeDomain, basis_solutions, inverse_transform, real_basis_solutions
from cayley.analyses.steps.linear.substitution import SubstitutionSteps, substitution_steps
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps, matrix_powers
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, RewrittenTerm, Term, add, identity, lift


@dataclass(frozen=True)
class InterpolationSteps:
    """The working for the coefficients α_j in exp(At) = Σ α_j(t) A^j, or in A^k = Σ α_j(k) A^j."""

    characteristic: CharacteristicSteps
    groups: tuple[RootGroup, ...]
    conditions: tuple[Equation, ...]  # For each mode y, Σ α_j y^(j)(0) = y; in discrete time, Σ α_j y(j) = y.
    alpha: tuple[Named, ...]
    substitution: SubstitutionSteps
    products: list[Equation]
    sum: Equation
    result: Named
    assumed: tuple[Scalar, ...]
    domain: TimeDomain

    @property
    def real_conditions(self) -> list[Equation]:
        """The conditions for decimal output, one for each real mode, even if the roots have no closed form."""
        bases = ((real_basis_solutions if g.numeric else basis_solutions)(g.roots, self.domain) for g in self.groups)
        modes = (mode for basis in bases for mode in basis)
        return [equal(RewrittenTerm(mode, _combination(self.alpha, mode, self.domain)), mode) for mode in modes]


def _combination(alpha: tuple[Named, ...], mode: Scalar, domain: TimeDomain) -> Term:
    return add(lift(c) * name for c, name in zip(domain.initial_values(mode, len(alpha)), alpha, strict=True))


@pause_recording()
def interpolation_steps(A: Named, domain: TimeDomain, *, full: bool, label: str | None = None) -> InterpolationSteps:
    """Find α_j as the inverse transform of (s^(n-j-1) + … + a_(j+1))/φ. The conditions, slower to solve, check it."""
    x, n, of_time = domain.x, A.matrix.height, f"({domain.time.generator.name})"
    phi = characteristic_steps(A, x, full=full)
    a, groups = coefficients(phi.polynomial.scalar, x), root_groups(phi.polynomial.scalar, x)
    images = Matrix([from_coefficients(a[j + 1 :], x) / phi.polynomial.scalar] for j in range(n))
    values = inverse_transform(images * x if domain.is_discrete else images, domain)
    alpha = tuple(given(f"α_{j}{of_time}", value) for j, value in enumerate(values))
    signals = [mode for group in groups for mode in basis_solutions(group.roots, domain)]
    conditions = tuple(equal(_combination(alpha, mode, domain), mode) for mode in signals)
    is_by_hand = full and not any(group.named for group in groups)
    weights = Matrix(domain.initial_values(mode, n) for mode in signals) if is_by_hand else None
    solved = substitution_steps(weights, signals, alpha, list(values))
    listed, products = matrix_powers(A, n - 1)
    formula = add(name * power for name, power in zip(alpha, listed, strict=True))
    result = _function_of(A, formula.matrix, domain, label)
    working = add(name * power.substituted() for name, power in zip(alpha, listed, strict=True))
    total = Equation((result, formula, working, modal_sum(result.matrix, domain)), working)
    return InterpolationSteps(
        characteristic=phi,
        groups=groups,
        conditions=conditions,
        alpha=alpha,
        substitution=solved,
        products=products,
        sum=total,
        result=result,
        assumed=nonzero_bases(result.matrix),
        domain=domain,
    )


def _function_of(A: Named, value: Matrix, domain: TimeDomain, label: str | None) -> Named:
    named = Named(label or (f"{A.label}^k" if domain.is_discrete else f"e^{A.label}t"), LiteralTerm(value))
    return Named(named.label, named.written, equal(named, modal_sum(value, domain)))


def nonzero_bases(M: Matrix) -> tuple[Scalar, ...]:
    """Return the base λ of each power λ^k in M. It must be non-zero, since the formula differs for 0^k."""
    return tuple(g.constants[0] for entry in M for g in entry.generators if g.kind is Kind.POWER)


def transition_checks(A: Named, result: Term, domain: TimeDomain) -> tuple[Equation, Equation]:
    """Check Φ(0) = I, and Φ' = AΦ or Φ(k + 1) = AΦ(k). These equations determine Φ uniquely."""
    now, then = ("Φ(k)", "Φ(k+1)") if domain.is_discrete else ("Φ(t)", "Φ̇(t)")
    advanced = Named(then, LiteralTerm(result.matrix.map(domain.advance)))
    start = Named("Φ(0)", LiteralTerm(result.matrix.map(domain.at_zero)))
    product = A @ Named(now, LiteralTerm(result.matrix))
    return equal(start, identity(A.matrix.height)), equal(advanced, modal_sum(advanced.matrix, domain), product)
