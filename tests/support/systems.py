"""Running an analysis on SymPy matrices, and hiding a known form behind a random change of basis."""

import json
import random
import re
import tempfile
from pathlib import Path

import sympy as sp

import cayley
from cayley.api.solving import plan_of
from cayley.document.composer import compose
from cayley.document.rendering import create_templates
from cayley.engine.solver import solve_plan
from cayley.equations.terms import Named
from support.tex import repeated_results, with_tex

s, z, t, k = sp.symbols("s z t k")
TEMPLATES = create_templates()


def _typed(value):
    if isinstance(value, sp.MatrixBase):
        return value.tolist()
    return re.sub(r"\bI\b", "j", str(value))


def derive(analysis, options=None, *, case=None, **system):
    """Return the result of one analysis. Its page is composed as well, and must show every check."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.yaml")
        content = {"system": system, "derive": [{analysis: options or {}}], **(case or {})}
        path.write_text(json.dumps(content, default=_typed))
        loaded = cayley.load(path)
    markdown(loaded)
    return cayley.solve(loaded).results[0]


def markdown(case):
    """Return the generated part of the worked edition, with its formulas as TeX, after checking its structure."""
    return checked_markdown(compose(solve_plan(plan_of(case)), TEMPLATES))


def checked_markdown(manuscript):
    shown = [item.definition if isinstance(item, Named) else item for item in manuscript.page.placed]
    for outcome in (outcome for part in manuscript.main.parts() for outcome in part.outcomes):
        assert outcome.derivation.checks
        is_shown = outcome.task.full if outcome.task.checks is None else outcome.task.checks
        for name, equations in outcome.derivation.checks.items() if is_shown else ():
            assert any(equation is item for equation in equations for item in shown), f"the reader never sees {name}"
    text = "\n\n".join([piece for part in manuscript.main.parts() for piece in (*part.blocks, part.ending)])
    assert not (repeated := [r for one in text.split("::::") for r in repeated_results(one, manuscript.page)]), (
        f"twice in a row: {repeated[0]}"
    )
    text = with_tex(text, manuscript.page)
    slip = re.search(
        r"[-+]\s+[-+]|(?<![\d.^_{])(?<!sin |cos )1 \\cdot|\\cdot 1(?![\d.(]|\\left)|\bNone\b|\bTrue\b|\bFalse\b"
        r"|[$a-z]\.[A-Z][a-z]",
        text,
    )
    assert not slip, f"a slip in {text[max(slip.start() - 40, 0) : slip.end() + 30]!r}"
    return text


def unimodular(n, rng, entries=(-2, -1, 1, 2)):
    """Return a product of elementary matrices, so its determinant is ±1."""
    M = sp.eye(n)
    for _ in range(2 * n if n > 1 else 0):
        i, j = rng.sample(range(n), 2)
        M[i, :] += rng.choice(entries) * M[j, :]
        M.row_swap(i, rng.randrange(n))
    return M.expand()


def disguised(seed, A, B=None, C=None):
    """Return the same system in other coordinates, as keyword arguments for `derive`."""
    P = unimodular(A.rows, random.Random(seed))
    new = {"A": P * A * P.inv(), "B": B and P * B, "C": C and C * P.inv()}
    return {name: matrix for name, matrix in new.items() if matrix is not None}


def companion(polynomial):
    a = sp.Poly(polynomial, s).all_coeffs()[:0:-1]
    return sp.Matrix(len(a), len(a), lambda i, j: -a[j] if i == len(a) - 1 else int(j == i + 1))


def unit_vector(n, i):
    return sp.eye(n)[:, i]


def random_matrix(rng, height, width):
    return sp.Matrix(height, width, lambda *_: rng.randint(-3, 3))


def same(a, b):
    """Return whether two expressions, matrices or lists are mathematically equal."""
    if isinstance(a, list | tuple | sp.MatrixBase):
        return len(a) == len(b) and all(map(same, a, b))
    # simplify alone can take many seconds on a rational function.
    return sp.cancel(sp.together(a - b)) == 0 or sp.simplify(a - b) == 0


def charpoly(M):
    return sp.expand((s * sp.eye(M.rows) - M).det(method="berkowitz"))


def is_close(found, expected, point=None):
    """Return whether two matrices agree to 20 digits at this point. Named roots are found numerically."""

    def added(polynomial, function):
        roots = sp.Poly(polynomial, *function.variables).nroots(n=40, maxsteps=200)
        return sum(function(root) for root in roots)

    sums = {r: added(r.poly.as_expr(*r.fun.variables).subs(point or {}), r.fun) for r in found.atoms(sp.RootSum)}
    roots = {root: root.eval_approx(40) for root in found.atoms(sp.CRootOf)}
    difference = found.xreplace(sums | roots).subs(point or {}) - expected
    return all(abs(sp.expand(entry.evalf(40))) < 1e-20 for entry in difference)
