"""Draw a random case from each seed."""

import random

from cayley.analyses.discovery import ANALYSES
from sweep import drawn_design, drawn_models
from sweep.checks import CHECKS
from sweep.declaration import declared_sweep
from sweep.signals import CONTINUOUS, DISCRETE

_SMALL = ["0", "0", "0", "1", "1", "-1", "-1", "2", "-2", "3", "-3"]
# What a few entries of a case are made of. With decimals, that is most of them.
_FLAVOURS = {
    "integers": _SMALL,
    "decimals": ["0.5", "-0.5", "0.1", "-0.2", "1.5", "-2.5", "0.25", "-0.8", "-12", "0.04"],
    "one parameter": ["a", "a", "-a", "a-1", "2*a", "a+2", "1/a"],
    "two parameters": ["a", "b", "-a", "-b", "a-b", "a*b"],
    "roots": ["sqrt(2)", "-sqrt(2)", "sqrt(3)/2"],
    "complex": ["j", "-j", "-1+2*j", "1-j"],
}
_IN_TURN = [name for name in ANALYSES if name in CHECKS]
_CHAINED = [name for name in CHECKS if not name.endswith("2d") and name != "transition-matrix"]


class RandomCase:
    """A seeded source of entries, matrices and polynomials for a system with n states, m inputs and p outputs."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.flavour = rng.choices(list(_FLAVOURS), [5, 3, 5, 2, 1, 1])[0]
        self.n = rng.choices([1, 2, 3, 4], [1, 6, 4, self.flavour == "integers"])[0]
        self.m, self.p = rng.choices([1, 2], [2, 1], k=2)
        self.left = 99 if self.flavour in ("integers", "decimals") else 2
        self.is_discrete = rng.random() < 0.3

    def entry(self, chance=0.3):
        if self.left and self.rng.random() < (0.6 if self.flavour == "decimals" else chance):
            self.left -= 1
            return self.rng.choice(_FLAVOURS[self.flavour])
        return self.rng.choice(_SMALL)

    def matrix(self, height, width):
        return [[self.entry() for _ in range(width)] for _ in range(height)]

    def square(self):
        n, shape = (
            self.n,
            self.rng.choices(
                ["dense", "triangular", "diagonal", "companion", "repeated", "zero"], [5, 4, 3, 5, 3, 0.3]
            )[0],
        )
        repeated = self.entry(0.5) if shape == "repeated" else "0"

        def entry(i, j):
            if shape == "companion":
                return self.entry(0.5) if i == n - 1 else str(int(j == i + 1))
            if i == j:
                return repeated if shape in ("repeated", "zero") else self.entry(0.5)
            return self.entry() if shape == "dense" or (j > i and shape in ("triangular", "repeated")) else "0"

        return [[entry(i, j) for j in range(n)] for i in range(n)]

    def polynomial(self, degree):
        x = "z" if self.is_discrete else "s"
        if self.rng.random() < 0.5:
            return "*".join(f"({x}+({self.entry(0.4)}))" for _ in range(degree)) or self.entry()
        first = self.entry() if self.rng.random() < 0.2 else "1"
        return "+".join(
            f"({c})*{x}**{degree - k}"
            for k, c in enumerate([first if first != "0" else "2", *self.matrix(1, degree)[0]])
        )

    def system(self, analysis):
        rng, needs = self.rng, self.rng.choice([needs for needs in analysis.needs if needs])
        if analysis.name.endswith("2d"):
            self.n, self.m, self.p = min(self.n, 2), 1, 1
            E = {"E": self.square()} if rng.random() < 0.3 else {}
            return {
                "time": "continuous-discrete",
                **E,
                "A": self.square(),
                "B": self.square(),
                "C": self.matrix(self.n, 1),
            }
        self.is_discrete &= "discrete" in analysis.times
        self.is_discrete &= analysis.name != "transition-matrix"
        system = {"time": "discrete" if self.is_discrete else "continuous"}
        if found := drawn_models.system(self, analysis, needs):
            return system | found
        if needs == "P":
            size = rng.choice([1, 2])
            width = size + (analysis.name == "smith-form" and rng.random() < 0.3)
            return system | {
                "P": [
                    [self.polynomial(rng.randint(1, 4) if size == 1 else rng.randint(0, 2)) for _ in range(width)]
                    for _ in range(size)
                ]
            }
        if needs == "T":
            degrees = [
                [rng.randint(1, 3 if self.m * self.p == 1 else 2 - (self.m * self.p > 2)) for _ in range(self.m)]
                for _ in range(self.p)
            ]
            most = analysis.name != "response" and rng.random() < 0.1
            lag = "*exp(-s/2)" * ("dead time" in analysis.supports and not self.is_discrete and rng.random() < 0.3)
            return system | {
                "T": [
                    [f"({self.polynomial(rng.randint(0, d + most))})/({self.polynomial(d)}){lag}" for d in row]
                    for row in degrees
                ]
            }
        if analysis.name in ("cayley-hamilton", "linear-equations", "norms") and rng.random() < 0.3:
            return system | {"A": self.matrix(*rng.choice([(2, 3), (3, 2), (1, 3)]))}
        system["A"] = self.square()
        if needs != "A" or analysis.name == "response" or rng.random() < 0.5:
            system |= {"B": self.matrix(self.n, self.m), "C": self.matrix(self.p, self.n)}
            system |= {"D": self.matrix(self.p, self.m)} if rng.random() < 0.2 else {}
        return system | ({"E": self.square()} if "E" in analysis.supports and rng.random() < 0.3 else {})

    def poles(self, count=None):
        count = count or self.n
        pool = ["0", "1/2", "-1/2", "0.2"] if self.is_discrete else ["-1", "-2", "-3", "-1", "-0.5"]
        pair = ["1/2+j/2", "1/2-j/2"] if self.is_discrete else ["-1+2*j", "-1-2*j"]
        found = pair if count > 1 and self.rng.random() < 0.3 else []
        return found + self.rng.choices(pool + ["-a"] * ("parameter" in self.flavour), k=count - len(found))

    def options(self, analysis, system):
        rng, n, names = self.rng, self.n, [option.name for option in analysis.options]
        height, width = (len(system["A"]), len(system["A"][0])) if "A" in system else (0, 0)
        drawn = {option.name: rng.choice(option.choices) for option in analysis.options if option.choices}
        drawn |= {"poles": self.poles()} if rng.random() < 0.8 else {"polynomial": ["1", *rng.choices(_SMALL, k=n)]}
        drawn |= {
            "power": rng.choice(["k", "k", 0, 5, 20, -1, -2]),
            "period": rng.choice(["1", "1/2", "0.1", "pi", "pi/2", "log(2)", "h"]),
            "real": rng.random() < 0.5,
            "figures": rng.random() < 0.5,
            "until": 5,
            "at": rng.choice([2, 3] if self.is_discrete else ["2", "1/4", "0.7"]),
            "perturbation": [rng.choices(["0", "0", "1"], k=n) for _ in range(n)],
            "Q": [[str((i == j) * (i + 1) + (i + j == 1)) for j in range(n)] for i in range(n)],
            "u": rng.choices(list(DISCRETE if self.is_discrete else CONTINUOUS), k=self.m),
        }
        drawn |= {"x0": rng.choices(_SMALL, k=n)} if height else {}
        drawn |= {"of": "resolvent"} if height else {}
        drawn |= {"shifts": [0, 1]} if height == width else {}
        drawn |= {"columns": sorted(rng.sample(range(1, width + 1), height))} if height < width else {}
        drawn |= {"rows": sorted(rng.sample(range(1, height + 1), width))} if height > width else {}
        if {"place-poles": self.m, "observer": self.p}.get(analysis.name, 1) > 1:
            drawn["method"] = rng.choice(["auto", "canonical", *["duality"] * (analysis.name == "observer")])
        required = [*analysis.one_of]
        if analysis.name.endswith("2d"):
            drawn = {
                "up_to": [2, 2],
                "shifts": [[1, 1]],
                "steps": rng.choice([1, 2]),
                "u": [rng.choice(["1", "t", "k"])],
            }
            corner = rng.choices(["0", "1"], k=n)
            drawn |= {name: [c + rng.choice(["", f"+{x}"]) for c in corner] for name, x in (("x1", "t"), ("x2", "k"))}
            required = names
        own = drawn_models.options(self, analysis, system) | drawn_design.options(self, analysis, system)
        drawn = {name: value for name, value in (drawn | own).items() if value is not None}
        required += [name for name in own if name != "from"]
        chosen = {name: drawn[name] for name in names if name in drawn and (name in required or rng.random() < 0.6)}
        return chosen | {name: rng.choice(values) for name, values in _STYLES.items() if rng.random() < 0.15}


_STYLES = {
    "detail": ["brief", "full"],
    "numbers": ["exact", "decimal"],
    "digits": [3, 8],
    "ideas": [True, False],
    "checks": [True, False],
}


def seeds(count, first=0):
    """Return `count` integer seeds for the analyses in `CHECKS`, and equally many for each other one, as "NAME:K".

    A new analysis therefore changes the case of no existing seed.
    """
    start, rounds = first // len(_IN_TURN), -(-count // len(_IN_TURN))
    named = (f"{name}:{k}" for name in ANALYSES if name not in CHECKS for k in range(start, start + rounds))
    return [*range(first, first + count), *named]


def draw(seed):
    """Return the case of a seed. An integer selects the analyses in `CHECKS` in turn."""
    case = RandomCase(seed)
    if isinstance(seed, str):
        name = seed.partition(":")[0]
        system, options = declared_sweep(name).draw(case)
        steps = [{name: options}]
    else:
        system, steps = _chain(case, ANALYSES[_IN_TURN[seed % len(_IN_TURN)]])
    rng = case.rng
    return {
        "parameters": {"a": rng.choice(["real", "real", "positive", "nonzero"]), "b": "real", "h": "positive"},
        "conventions": {"feedback": rng.choice(["minus", "minus", "plus"])},
        "system": system,
        "derive": steps,
    }


def _chain(case, analysis):
    """Return a system and its analyses. One that produces a system is often followed by one that works on it."""
    rng = case.rng
    system = case.system(analysis)
    steps = [{analysis.name: case.options(analysis, system) | {"id": "first"}}]
    has_product = analysis.name != "markov-parameters" or "sequence" in steps[0][analysis.name]
    has_product &= analysis.name != "change-basis" or "A" not in system or "B" in system
    has_product &= steps[0][analysis.name].get("tracking") != "gain" or case.m == case.p
    if analysis.produces and has_product and rng.random() < 0.5:
        is_by_rule = steps[0][analysis.name].get("method") in ("tustin", "euler", "backward-euler")
        has_states = analysis.name != "transfer-matrix" and not (is_by_rule and "T" in system)
        takers = [
            ANALYSES[name]
            for name in _CHAINED
            if any(("A" if has_states else "T") in needs for needs in ANALYSES[name].needs)
        ]
        case.is_discrete |= analysis.name == "discretise"
        is_resized = drawn_design.resizes(analysis.name, steps[0][analysis.name]) or not has_states or "A" not in system
        takers = [
            a
            for a in takers
            if ("discrete" if case.is_discrete else "continuous") in a.times and not (is_resized and a.one_of)
        ]
        second = rng.choice([*takers, *[ANALYSES["stability"]] * 4])
        case.m = case.p if steps[0][analysis.name].get("tracking") else case.m
        options = case.options(second, {} if is_resized else system)
        sized = ("poles", "polynomial", "Q", "perturbation") if is_resized else ()
        steps.append(
            {second.name: {k: v for k, v in options.items() if k not in sized} | {"on": "first", "id": "second"}}
        )
    elif analysis.name == "observer" and rng.random() < 0.6:
        steps[0]["observer"]["controller"] = "second"
        steps.append({"place-poles": {"poles": case.poles(), "id": "second"}})
    elif analysis.name == "response" and rng.random() < 0.3:
        steps.append({"response": {"u": ["step"] * case.m, "compare": "first", "id": "second"}})
    return system, steps
