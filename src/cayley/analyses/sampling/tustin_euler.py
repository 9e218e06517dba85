"""Discretisation by Tustin's method, and by the forward and backward Euler methods."""

from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.polynomials import coefficients, common_denominator, lowest_terms
from cayley.algebra.regions.routh import is_stable
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.sampling.pulse_transfer import MAX_PULSE_STATES, PulseTransfer, pulse_transfer
from cayley.analyses.steps.pairs.rank_test import rank_test
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix, optional_matrix, transfer_formula
from cayley.equations.equation import Equation, ModelEquation, define, equal, work_out
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, Term, add, expanded, identity, lift

S, Z = variable("s"), variable("z")
# Each method integrates with this weight on the next sample, and the remaining weight on the current one.
RULE_WEIGHTS = {"tustin": Fraction(1, 2), "euler": Fraction(0), "backward-euler": Fraction(1)}


@dataclass(frozen=True)
class RuleDiscretisation(Derivation):
    """A system discretised by substituting a function of z for s."""

    template: ClassVar[str] = "discretise-by-rule"
    method: str
    period: Term
    rule: ModelEquation  # s in terms of z.
    back: ModelEquation  # z in terms of s.
    substituted: Equation | None  # The substitution into a transfer matrix.
    inverse: Named | None
    new: dict[str, Named]  # The discrete matrices of a state model.
    pulse: PulseTransfer | None
    loses_stability: bool
    G: Named | None
    H: Named | None
    controllable: bool | None
    transfer_matrix: Named | None


def discretise_by_rule(task: Task, period: Term) -> RuleDiscretisation:
    system, T, weight = task.system, period.scalar, RULE_WEIGHTS[task.method]
    den = {"tustin": expanded(Z + 1), "euler": lift(1), "backward-euler": lift(Z)}[task.method]
    gain = lift((2 if weight == Fraction(1, 2) else 1) / T)
    rule = gain * (expanded(Z - 1) / den if weight else expanded(Z - 1))
    general = lift(2) / period * (expanded(Z - 1) / den) if 0 < weight < 1 else expanded(Z - 1) / (period * den)
    back = expanded(1 + T * S * (1 - weight)) / expanded(1 - T * S * weight)
    new: dict[str, Named] = {}
    inverse = substituted = pulse = controllable = None
    if "T" in system.matrices:
        old = named_matrix(system, "T")
        rows = tuple(tuple(_at(f, rule) for f in row) for row in old.matrix.rows)
        pulse = pulse_transfer([[lowest_terms(term.scalar, Z) for term in row] for row in rows])
        substituted = equal(pulse.T, BlockMatrix(rows))
        before, after = common_denominator(old.matrix, S), common_denominator(pulse.T.matrix, Z)
        restored = pulse.T.matrix.map(lambda f: evaluate(f, Z, back.scalar))
        checks = {"the way back": (equal(LiteralTerm(restored, "entries"), old),)}
    else:
        pair = Pair.of(system)
        inverse, new = _state_model(task, pair, lift(T), weight)
        G, H, I = new["A"], new["B"], identity(pair.order)
        if "C" in new and pair.order <= MAX_PULSE_STATES:
            T_d = transfer_formula(G, H, new["C"], new.get("D"), Z).matrix
            pulse = pulse_transfer([[lowest_terms(f, Z) for f in row] for row in T_d.rows])
        controllable = rank_test(Pair(G, H, Z)).is_full
        before, after = characteristic_polynomial(pair.A.matrix, S), characteristic_polynomial(G.matrix, Z)
        checks = {"A H = (G - I) B": (work_out(pair.A @ H, (G - I) @ pair.B),)}
    with pause_recording():
        loses = is_stable(before, S, discrete=False) is True and is_stable(after, Z, discrete=True) is False
    return RuleDiscretisation(
        method=task.method,
        period=period,
        rule=ModelEquation((lift(S), *[general] * isinstance(period, Named), rule)),
        back=ModelEquation((lift(Z), back)),
        substituted=substituted,
        inverse=inverse,
        new=new,
        pulse=pulse,
        loses_stability=loses,
        G=new.get("A"),
        H=new.get("B"),
        controllable=controllable,
        transfer_matrix=pulse.T if pulse else None,
        checks=checks,
        assumed=(T, *(pulse.assumed if pulse else ())),
    )


def _at(f: Scalar, rule: Term) -> Term:
    """Substitute the rule into the numerator and the denominator of f, term by term."""

    def expand(p: Scalar) -> Term:
        terms = [(k, c) for k, c in enumerate(coefficients(p, S)) if c][::-1]
        return add(lift(c) * rule**k if k else lift(c) for k, c in terms)

    num, den = (f.numerator, f.denominator) if f.den.is_one() else lowest_terms(f, S)
    return expand(num) / expand(den) if den != 1 else expand(num)


def _state_model(task: Task, pair: Pair, T: Term, weight: Fraction) -> tuple[Named | None, dict[str, Named]]:
    """Return the discrete state model, in a state that removes u(k+1) from the equation."""
    A, B, I, C, D = pair.A, pair.B, identity(pair.order), optional_matrix(task.system, "C"), feedthrough(task.system)
    if not weight:
        kept = {name: M for name, M in (("C", C), ("D", D)) if M}
        return None, {"A": define("G", I + T * A, form="entries"), "B": define("H", T * B, form="entries"), **kept}
    share = lift(T.scalar * weight)
    if is_zero(determinant((I - share * A).matrix)):
        raise UnsupportedError("an eigenvalue of A goes to infinity by this rule; choose another period")
    R = define("R", (I - share * A).inv(), form="entries")
    G = define("G", R @ (I + share * A) if weight < 1 else R, form="entries")
    new = {"A": G, "B": define("H", T * R @ B, form="entries")}
    if C:
        direct = lift(Scalar.of(weight)) * C @ new["B"]
        new["C"] = define("C_d", C @ R, form="entries")
        new["D"] = define("D_d", D + direct if D else direct, form="entries")
    return R, new
