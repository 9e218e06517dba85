import csv

import pytest
import sympy as sp
from support import ROOT

import cayley

CASE = ROOT / "cases/course/personal-gain.yaml"
SMALL = "parameters: [a]\nsystem: {A: a}\nderive: [cayley-hamilton]\nvary: %s\n"


def contents(folder):
    return {path.name: path.read_text() for path in folder.glob("*.yaml")}


def test_variants_are_distinct_ordinary_cases_that_meet_the_constraints(run, tmp_path):
    assert run("vary", CASE, "--count", 6, "--seed", 7, "-o", tmp_path, "--to", "none").exit_code == 0
    key = list(csv.DictReader((tmp_path / "personal-gain-key.csv").open(encoding="utf-8-sig")))
    assert len(set(contents(tmp_path).values())) == len(key) == 6
    for row in key:
        solution = cayley.solve(tmp_path / f"{row['variant']}.yaml")
        K, loop = (solution["place-poles"].values[name] for name in ("K", "closed_loop"))
        assert solution["controllability"].values["controllable"] and sp.Matrix(sp.sympify(row["place-poles.K"])) == K
        assert loop.eigenvals() in ({-1: 2}, {-2: 2}, {-3: 2}) and max(abs(x.p) for x in [*K, *loop]) <= 60


def test_more_variants_leave_the_first_alone(run, tmp_path):
    for count, seed, name in ((3, 1, "few"), (5, 1, "more"), (3, 2, "other")):
        run("vary", CASE, "--count", count, "--seed", seed, "-o", tmp_path / name, "--to", "none")
    few, more, other = (contents(tmp_path / name) for name in ("few", "more", "other"))
    assert few.items() < more.items() and few != other


def test_a_new_student_changes_no_variant_even_at_the_top_of_the_roster(run, write, tmp_path):
    case, names = write(SMALL % "{draw: {a: 1..6}}"), [f"Student {k}" for k in range(6)]
    before = {}
    for count in range(1, 7):
        roster = write("\n".join(names[:count][::-1]), "roster.csv")
        assert run("vary", case, "--roster", roster, "-o", tmp_path / "out", "--to", "none").exit_code == 0
        assert before.items() < contents(tmp_path / "out").items()
        before = contents(tmp_path / "out")


@pytest.mark.parametrize("saved", ["name;id\nZoe\u0308;1", "name;id\nZoë;1.0", "```csv\nname;id\nZoë;1\n```"])
def test_a_student_is_the_same_however_the_roster_was_saved(run, write, tmp_path, saved):
    case = write(SMALL % "{draw: {a: 1..99}}")
    for folder, text in (("clean", "name;id\nZoë;1"), ("saved", saved)):
        run("vary", case, "--roster", write(text, "roster.csv"), "-o", tmp_path / folder, "--to", "none")
    assert contents(tmp_path / "saved") == contents(tmp_path / "clean") != {}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_names_stay_text(run, write, tmp_path, encoding):
    names = ["../../x", "=1+1", "<script>é</script>", r"$\input{x}$ & 5%"]
    roster = tmp_path / "roster.csv"
    roster.write_bytes(
        "\r\n".join(["Control I;", "ID;Name", *(f"{k};{name}" for k, name in enumerate(names))]).encode(encoding)
    )
    result = run(
        "vary", write(SMALL % "{draw: {a: 1..99}}"), "--roster", roster, "-o", tmp_path / "out", "--to", "html"
    )
    pages = "".join(path.read_text() for path in (tmp_path / "out").glob("*-problems.html"))
    assert result.exit_code == 0 and len(list((tmp_path / "out").glob("*.html"))) == 8
    assert "&lt;script&gt;é" in pages and r"$\input{x}$ &amp; 5%" in pages and "<script" not in pages
    assert "'=1+1" in (tmp_path / "out/case-key.csv").read_text()


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("{draw: {a: 1..2}}", "it repeats another variant"),
        ("{draw: {a: 5..9}, largest: 4}", "a number passes largest: 4"),
        ("{draw: {a: 1..9}, require: {cayley-hamilton.residual: 1}}", "require fails for cayley-hamilton.residual"),
        ("{draw: {b: 1..9}}", "b is not declared"),
        ("{draw: {a: 9..1}}", "a rising range"),
    ],
)
def test_the_error_names_the_constraint_that_fails(run, few_attempts, write, tmp_path, vary, message):
    result = run("vary", write(SMALL % vary), "--count", 3, "-o", tmp_path / "out")
    assert result.exit_code == 2 and message in result.stderr and not (tmp_path / "out").exists()


def test_a_variant_keeps_matrices_as_they_were_read(write, run, tmp_path):
    case = write("""
        parameters: [a]
        system:
          A:
            0 1
            -a -3
          B: [[0; 1], zeros(2, 1)]
          C: [1; 0]'
        derive: [transfer-matrix]
        vary: {draw: {a: [2]}}
    """)
    assert run("vary", case, "--count", 1, "--to", "none", "-o", tmp_path / "out").exit_code == 0
    (variant,) = (tmp_path / "out").rglob("*.yaml")
    assert str(cayley.solve(variant).results[0].values["matrix"].tolist()) == "[[1/(s**2 + 3*s + 2), 0]]"


def test_a_seed_draws_the_same_whichever_method_the_page_uses(run, write, tmp_path):
    case = """
        parameters: {a: 1, b: 1}
        system: {A: "[0 1 0; a 0 0; 0 b 1]", B: "[0 0; 1 0; 0 1]"}
        derive: [{place-poles: {poles: [-1, -2, -3], method: %s}}]
        vary: {draw: {a: -20..20, b: -20..20}, largest: 15}
    """
    drawn = {}
    for method in ("auto", "canonical"):
        run("vary", write(case % method), "--count", 5, "--seed", 3, "-o", tmp_path / method, "--to", "none")
        drawn[method] = {name: text.replace(method, "") for name, text in contents(tmp_path / method).items()}
    assert len(drawn["auto"]) == 5 and drawn["auto"] == drawn["canonical"]
