"""Numerical responses, by recursion or by the matrix exponential of the plant joined to a generator of its input."""

from flint import acb, acb_mat

from sweep import numeric as nu

# The generator's state is 1, t, exp(-t), sin 2t and cos 2t. From each moment on, an input gains a combination of these
# in the time since then, or an impulse.
_GENERATOR = [[0, 0, 0, 0, 0], [1, 0, 0, 0, 0], [0, 0, -1, 0, 0], [0, 0, 0, 0, 2], [0, 0, 0, -2, 0]]
_START = [[1], [0], [1], [0], [1]]
CONTINUOUS = {
    "step": [(0, [1, 0, 0, 0, 0])],
    "ramp(t)": [(0, [0, 1, 0, 0, 0])],
    "impulse": [(0, "impulse")],
    "exp(-t)": [(0, [0, 0, 1, 0, 0])],
    "1 + sin(2*t)": [(0, [1, 0, 0, 1, 0])],
    "step(t) - step(t - 1)": [(0, [1, 0, 0, 0, 0]), (1, [-1, 0, 0, 0, 0])],
    "t*step(t - 0.5)": [(0.5, [0.5, 1, 0, 0, 0])],
    "impulse(t - 1) + cos(2*t)": [(1, "impulse"), (0, [0, 0, 0, 0, 1])],
}
DISCRETE = {
    "step": lambda k: 1,
    "impulse": lambda k: k == 0,
    "k": lambda k: k,
    "(1/2)^k": lambda k: 0.5**k,
    "cos(pi*k)": lambda k: (-1) ** k,
    "impulse(k - 1)": lambda k: k == 1,
    "k*step(k - 2)": lambda k: k * (k >= 2),
}


def _driven(p, channel, typed, end):
    """Return the final state and input of the zero-state response."""
    x, u, b = acb_mat(p.n, 1), acb(0), nu.part(p.B, range(p.n), [channel])
    for moment, weights in (piece for piece in CONTINUOUS[typed] if end.real > piece[0]):
        if weights == "impulse":
            x += (p.A * (end - moment)).exp() * b
            continue
        joined = nu.above(nu.beside(p.A, b * acb_mat([weights])), nu.beside(acb_mat(5, p.n), acb_mat(_GENERATOR)))
        state = (joined * (end - moment)).exp() * nu.above(acb_mat(p.n, 1), acb_mat(_START))
        x, u = (
            x + nu.part(state, range(p.n), [0]),
            u + (acb_mat([weights]) * nu.part(state, range(p.n, p.n + 5), [0]))[0, 0],
        )
    return x, u


def check_response(given, v):
    p = given.realised() if given.fraction else given
    x = v.option("x0") if "x0" in v.options else acb_mat(p.n, 1)
    typed = v.options.get("u", [] if "x0" in v.options else ["step"] * p.B.ncols())

    def compare(x, u, **at):
        if not given.fraction:
            v.near("x", x, **at)
        if "C" in p.matrices:
            v.near("y", p.C * x + p.D * acb_mat([[c] for c in u]) if u else p.C * x, **at)

    for k in range(6) if p.is_discrete else ():
        u = [acb(DISCRETE[signal](k) + 0) for signal in typed]
        compare(x, u, k=acb(k))
        x = p.A * x + p.B * acb_mat([[c] for c in u]) if u else p.A * x
    for t in () if p.is_discrete else (acb(3) / 8, acb(21) / 8):
        parts = [_driven(p, channel, signal, t - given.lag) for channel, signal in enumerate(typed)]
        compare(sum((state for state, _ in parts), (p.A * t).exp() * x), [u for _, u in parts], t=t)
    moment = {"k" if p.is_discrete else "t": v.option("at")[0, 0]} if "at" in v.options else {}
    for name in ("x", "y") if moment else ():
        if v[name] is not None:
            v.near(f"{name}_at", v.matrix(name, **moment))
    late = {"k" if p.is_discrete else "t": acb(30_001)}
    if v["steady_state"] is not None:
        v.near("steady_state", v.matrix("x" if v["y"] is None else "y", **late), **late)


def check_response_2d(p, v):
    t, h = acb(3) / 8, acb(2) ** -100
    assert len(v["x"]) == v.options["steps"] + 1
    v.near(v["x"][0], v.option("x1", t=t), t=t)
    for k, (before, x) in enumerate(zip(v["x"], v["x"][1:], strict=False), 1):
        v.near(x, v.option("x2", k=acb(k)), t=acb(0))
        slope = (v.matrix(x, t=t + h) - v.matrix(x, t=t - h)) * (1 / (2 * h))
        v.near(
            p.E * slope, p.A * v.matrix(x, t=t) + p.B * v.matrix(before, t=t) + p.C * v.option("u", t=t, k=acb(k - 1))
        )
