"""Draw the options that must fit the size of a system."""

import sympy as sp

from sweep.plants import parsed

_FUNCTIONS = ["sin(s)", "exp(s/2)", "s**5-s", "s**20", "1/(s+1)", "1/(s**2+5)", "cos(s)", "sqrt(s+20)", "log(s+20)"]
_SIZED = ("b", "R", "Q", "from", "to", "direction", "tracking", "order", "of", "sequence")


def resizes(name, options):
    """Return whether the system that an analysis produces has different states."""
    return (
        name in ("realisation", "observer", "markov-parameters")
        or "L" in options
        or options.get("tracking") == "integral"
    )


def options(case, analysis, system):
    """Return the required options, with None for each forbidden one. `system` is empty if it has been resized."""
    rng, name, n, m, p = case.rng, analysis.name, case.n, case.m, case.p
    has_output = "C" in system or "A" not in system
    if not system and name in ("linear-equations", "lqr", "steer", "gramian"):
        return dict.fromkeys(_SIZED)

    def numbers(height, width):
        return [rng.choices(["0", "1", "1", "-1", "2"], k=width) for _ in range(height)]

    time = rng.choice([1, 2, 3, 4] if case.is_discrete else ["1", "2", "1/2", "0.7", "h"])
    match name:
        case "linear-equations":
            return {"b": [case.entry() for _ in system.get("A", range(n))] if rng.random() < 0.8 else None}
        case "change-basis":
            return dict.fromkeys(["P", "T", "to"]) | _basis(case, system, numbers(n, n))
        case "matrix-function":
            return {"f": rng.choice(_FUNCTIONS)}
        case "gramian":
            kinds = [None, "controllability", *["observability"] * has_output]
            return {"of": rng.choice(kinds), "horizon": rng.choice([None, time])}
        case "steer":
            return {"from": numbers(1, n)[0], "to": numbers(1, n)[0], "time": rng.choice([None, time, time])}
        case "initial-state":
            return _measured(case, system, numbers)
        case "markov-parameters" if rng.random() < 0.3:
            return {
                "count": None,
                "sequence": [case.matrix(p, m) for _ in range(rng.randint(2, 6 if m * p == 1 else 3))],
            }
        case "markov-parameters":
            return {"count": rng.choice([None, 1, 4])}
        case "close-loop":
            return {"K": case.matrix(m, n), "L": numbers(n, p) if has_output and rng.random() < 0.5 else None}
        case "poles-zeros":
            return {"directions": rng.random() < 0.5}
        case "observer" if p < n and rng.random() < 0.3:
            return {"order": "reduced", "poles": case.poles(n - p), "polynomial": None, "method": "auto"}
        case "observer":
            return {"order": None}
        case "lqr" | "place-poles":
            return _regulated(case, name, has_output)
    return {}


def _regulated(case, name, has_output):
    rng, m = case.rng, case.m
    tracking = rng.choice([None, None, "gain", "integral"]) if has_output else None
    n = case.n + case.p * (tracking == "integral")
    if name == "lqr":
        weights = [rng.choice(["0", "1", "1", "4", "0.5"]) for _ in range(n)], rng.choices(["1", "2", "0.1"], k=m)
        Q, R = ([[w[i] if i == j else "0" for j in range(len(w))] for i in range(len(w))] for w in weights)
        return {"tracking": tracking, "Q": rng.choice([Q, Q, None]), "R": rng.choice([R, None])}
    direction = rng.choice([None, None, ["1", "0"], ["1", "-2"]]) if m > 1 else None
    own = {"poles": case.poles(n), "polynomial": None} if tracking == "integral" else {}
    return own | {"tracking": tracking, "direction": direction}


def _exact(rows):
    return sp.Matrix([list(map(parsed, row)) for row in rows])


def _typed(M):
    return [[str(sp.expand(x)).replace("I", "j") for x in row] for row in M.tolist()]


def _basis(case, system, M):
    """Draw P, T or a second model. That model is usually the given one in other coordinates."""
    kind, P = case.rng.choice("PT" + "2" * ("A" in system)), _exact(M)
    if kind != "2":
        return {kind: M}
    if not P.det():
        return {"to": {"A": case.square()}}
    moved = {"A": lambda M: P.inv() * M * P, "B": lambda M: P.inv() * M, "C": lambda M: M * P, "D": lambda M: M}
    return {"to": {name: _typed(moved[name](_exact(system[name]))) for name in "ABCD" if name in system}}


def _measured(case, system, numbers):
    """Draw an output and an input. The output is a true one where that is easy to compute."""
    rng, count = case.rng, case.rng.randint(1, 4)
    u = numbers(case.m, count) if case.is_discrete and count > 1 and rng.random() < 0.5 else None
    if "A" not in system or rng.random() < 0.2:
        formula = rng.choice(["1 + k", "k*2**k"] if case.is_discrete else ["exp(-t)", "1 + t", "sin(t)"])
        return {"y": [[formula]] * case.p, "u": rng.choice([None, [["1"]] * case.m])}
    A, B, C = (_exact(system[name]) for name in "ABC")
    x, D = _exact(numbers(case.n, 1)), _exact(system["D"]) if "D" in system else sp.zeros(case.p, case.m)
    if not case.is_discrete:
        is_easy = A.is_upper and all(entry.is_Integer for entry in A)
        return {"y": _typed(C * (A * sp.Symbol("t")).exp() * x) if is_easy else [["exp(-t)"]] * case.p, "u": None}
    outputs = []
    for k in range(count):
        now = _exact(u)[:, k] if u else sp.zeros(case.m, 1)
        outputs.append(C * x + D * now)
        x = A * x + B * now
    return {"y": _typed(sp.Matrix.hstack(*outputs)), "u": u}
