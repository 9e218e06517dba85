"""Draw systems of equations, block diagrams and time-varying matrices."""

_FUNCTIONS = ["1", "-2", "t", "-t", "2*t", "t-1", "a", "a*t"]
_DRIVES = ["1", "t", "exp(t)", "exp(-2*t)", "sin(t)", "a"]


def system(case, analysis, needs):
    """Return such a system, or None if constant matrices are to be drawn."""
    rng, name = case.rng, analysis.name
    if name == "transition-matrix":
        return _varying(case)
    if name in ("equilibria", "linearise") or (name == "lyapunov" and needs == "equations"):
        return _nonlinear(case)
    if name != "state-model" and (needs in "TP" or case.flavour == "complex" or rng.random() > 0.2):
        return None
    case.m, case.p, case.flavour = 1, 1, case.flavour.replace("complex", "integers")
    kind = rng.choice(["one", "loop", *["T"] * ("T" not in analysis.needs), *["coupled"] * (name == "state-model")])
    if kind == "T":
        return {"T": [[_fraction(case, case.n)]]}
    if kind == "loop":
        inner = rng.randint(0, case.n - 1)
        blocks = {"G": _fraction(case, case.n - inner), "F": _fraction(case, inner) if inner else rng.choice("123")}
        forms = (["e = r - y", "y = G*F*e"], ["y = G*(r - F*y)"], ["y = (G + F)*r"], ["w = F*r", "y = G*(w - y) + r"])
        return {"equations": rng.choice(forms), "blocks": blocks, "inputs": ["r"], "outputs": ["y"]}
    if kind == "one":
        left = f"{_later(case, 'y', case.n)} + {_terms(case, 'y', case.n)}"
        return {"equations": [f"{left} = u + {_terms(case, 'u', rng.randint(1, case.n + 1))}"], "outputs": ["y"]}
    equations = [
        f"2*{_later(case, 'y1', 2)} + {_terms(case, 'y1', 2)} + {_terms(case, 'y2', 2)} = {_later(case, 'u', 1)}",
        f"{_later(case, 'y2', 1)} + {_terms(case, 'y2', 1)} + {_terms(case, 'y1', 2)} = 3*u",
    ]
    return {"equations": equations, "outputs": ["y1", "y2"]}


def _fraction(case, degree):
    above = case.polynomial(case.rng.randint(0, degree))
    return f"({'1' if above == '0' else above})/({case.polynomial(degree)})"


def _later(case, name, order):
    return f"{name}(k+{order})" if case.is_discrete else name + "'" * order


def _terms(case, name, count):
    return " + ".join(f"({case.entry()})*{_later(case, name, order)}" for order in range(count))


def _varying(case):
    rng, kind = case.rng, case.rng.choice(["triangular", "commuting", "constant", "solved"])
    if kind == "constant":
        return None
    if kind == "solved":
        return {"A": [["0", "1"], ["-2/t**2", "2/t"]]}
    if kind == "commuting":
        (f, g), (p, q, r) = rng.choices([*_FUNCTIONS, "cos(t)"], k=2), rng.choices([-2, -1, 1, 2], k=3)
        return {"A": [[f, f"({g})*({p})"], [f"({g})*({q})", f"{f} + ({g})*({r})"]]}
    A = [
        [rng.choice(["0", "1", "-2", "a"] if i == j else _DRIVES if j > i else "0") for j in range(3)] for i in range(3)
    ]
    A[0][1] = "t"
    size = rng.choice([2, 2, 3])
    return {"A": [list(row)[:size] for row in (A if rng.random() < 0.5 else zip(*A, strict=True))][:size]}


def _nonlinear(case):
    """Draw a nonlinear system with an equilibrium at the origin for zero input."""
    rng, flavour = case.rng, case.flavour
    case.flavour, case.n, case.m, case.p = "integers" if flavour == "complex" else flavour, 2, 1, 1
    first = rng.choice(["x2", "x2 - x1", "x1*(2 - x1 - x2)", "-x1**3 + x2"])
    spring = rng.choice(["sin(x1)", "x1**3 - x1", "x1*x2", "x1**2", "x1*(x1 - 2)"])
    second = f"({case.entry(0.6)})*({spring}) + ({case.entry()})*x2 + u"
    sides = [f"{_later(case, x, 1)} = {f}" for x, f in (("x1", first), ("x2", second))]
    return {"equations": sides, "inputs": ["u"], "outputs": ["x1"]}


def options(case, analysis, system):
    """Return the required options, with None for each forbidden one."""
    rng = case.rng
    match analysis.name:
        case "equilibria":
            return {"u": rng.choice(["0", "0", "1", "1/2"])}
        case "linearise":
            return {"at": {"x1": rng.choice(["0", "0", "1", "pi"]), "x2": rng.choice("0001"), "u": "0"}}
        case "lyapunov" if "inputs" in system and "blocks" not in system:
            return {"Q": None, "V": rng.choice(["x1**2 + x2**2", "x1**4 + x1*x2 + x2**2", "1 - cos(x1) + x2**2/2"])}
        case "transition-matrix" if "-2/t**2" in str(system):
            return {"solutions": [["t", "t**2"], ["1", "2*t"]], "from": "1"}
        case "transition-matrix":
            return {"from": rng.choice(["0", "1", "h"])}
        case "frequency-response":
            return {"input": 1, "output": 1}
    return {}
