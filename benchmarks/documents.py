"""Whole documents: a transfer function, the controllable form and a gain, by Cayley and by PythonTeX with SymPy."""

import json
import random
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from algebra import dense, system
from flint import fmpz_mat
from measuring import Measurement, run

JOBS = 2
ROOT = Path(__file__).resolve().parents[1]
CAYLEY = Path(sys.executable).with_name("cayley")
_DERIVE = ["transfer-matrix", "controllable-form", {"place-poles": {"poles": [-1, -2, -3], "figures": False}}]


def _plant(seed: int, number: int) -> dict[str, list[list[int]]]:
    """A controllable one with three states."""
    rng = random.Random(f"{seed} {number}")
    while True:
        A, B = dense(rng, 3, 3), dense(rng, 3, 1)
        if fmpz_mat([(fmpz_mat(A) ** k * fmpz_mat(B)).entries() for k in range(3)]).det():
            return {"A": A, "B": B, "C": dense(rng, 1, 3)}


def _write_case(path: Path, seed: int, number: int) -> None:
    path.write_text(json.dumps({"title": f"Plant {number}", "system": _plant(seed, number), "derive": _DERIVE}))


def cayley(count: int, seed: int, folder: Path) -> Measurement:
    for number in range(count):
        _write_case(folder / f"case-{number}.yaml", seed, number)
    return run([CAYLEY, "build", ".", "--to", "pdf,html", "-j", str(JOBS)], folder)


def _typeset(folder: Path, seed: int, number: int) -> Measurement:
    folder.mkdir(exist_ok=True)
    source = Path(__file__).with_name("handout.tex").read_text()
    (folder / "main.tex").write_text(source.replace("PLANT", str(list(_plant(seed, number).values()))))
    latex = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "main.tex"]
    runs = [
        run(command, folder)
        for command in (latex, ["pythontex", "--interpreter", f"python:{sys.executable}", "main"], latex)
    ]
    return Measurement(sum(r.seconds for r in runs), max(r.megabytes for r in runs))


def pythontex(count: int, seed: int, folder: Path) -> Measurement:
    start = time.perf_counter()
    with ThreadPoolExecutor(JOBS) as pool:
        runs = list(pool.map(lambda number: _typeset(folder / str(number), seed, number), range(count)))
    return Measurement(time.perf_counter() - start, max(r.megabytes for r in runs))


def pythontex_again(seed: int, folder: Path) -> Measurement:
    _typeset(folder, seed, 0)
    return _typeset(folder, seed, 1)


def watch(seed: int, folder: Path) -> Measurement:
    """From saving other matrices until the page's own request for news is answered, and the page has been fetched."""
    _write_case(folder / "case.yaml", seed, 0)
    direct = build_opener(ProxyHandler({}))
    with subprocess.Popen(
        [CAYLEY, "watch", "case.yaml", "--port", "0"], cwd=folder, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            address = next(found[0] for line in server.stdout or () if (found := re.search(r"http://\S+", line)))
            version = direct.open(address + ".version").read().decode()
            start = time.perf_counter()
            _write_case(folder / "case.yaml", seed, 1)
            direct.open(f"{address}.version?{version}").read()
            if b"Plant 1" not in direct.open(address).read():
                raise RuntimeError("the page was not rebuilt")
            return Measurement(time.perf_counter() - start, 0)
        finally:
            server.terminate()


def idle_make(_seed: int, _folder: Path) -> Measurement:
    run(["make", f"-j{JOBS}"], ROOT)
    return run(["make"], ROOT)


def clean_make(_seed: int, _folder: Path) -> Measurement:
    run(["make", "clean"], ROOT)
    return run(["make", f"JOBS={JOBS}"], ROOT)


def all_cases(_seed: int, folder: Path) -> Measurement:
    return run([CAYLEY, "build", ROOT / "cases", "-j", str(JOBS)], folder)


def help_text(_seed: int, folder: Path) -> Measurement:
    return run([CAYLEY, "--help"], folder)


def import_sympy(_seed: int, folder: Path) -> Measurement:
    return run([sys.executable, "-c", "import sympy"], folder)


def _forty_states(seed: int, folder: Path, derive: list[object]) -> Measurement:
    """A dense system with one input and one output, in brief."""
    data = system("transfer", 40, seed)
    data |= {"B": [row[:1] for row in data["B"]], "C": data["C"][:1]}
    (folder / "case.yaml").write_text(json.dumps({"system": data, "derive": derive}))
    return run([CAYLEY, "build", "case.yaml", "--to", "pdf,html"], folder)


def one_of_forty(analysis: str, seed: int, folder: Path) -> Measurement:
    options = {"poles": [-k for k in range(1, 41)]} if analysis in ("place-poles", "observer") else {}
    return _forty_states(seed, folder, [{analysis: options}])


def forty_states(seed: int, folder: Path) -> Measurement:
    derive = ["cayley-hamilton", "transfer-matrix", "cyclicity", "controllability", "observability", "stability"]
    return _forty_states(seed, folder, [*derive, {"place-poles": {"poles": [-1] * 40}}])


def slowest_plant(_seed: int, folder: Path) -> Measurement:
    runs = (run([CAYLEY, "build", case, "--to", "pdf,html"], folder) for case in (ROOT / "cases/plants").glob("*.md"))
    return max(runs, key=lambda measurement: measurement.seconds)


def variants(count: int, seed: int, folder: Path) -> Measurement:
    """Each with its two editions, as PDF and HTML."""
    case = ROOT / "cases/course/personal-gain.yaml"
    return run([CAYLEY, "vary", case, "--count", str(count), "--seed", str(seed), "-j", str(JOBS)], folder)


def marks(count: int, seed: int, folder: Path) -> Measurement:
    """Each student has one right answer and one wrong gain, and gets a PDF."""
    case = ROOT / "cases/course/personal-gain.yaml"
    run([CAYLEY, "vary", case, "--count", str(count), "--seed", str(seed), "--to", "none", "-j", str(JOBS)], folder)
    rows = (f"{number:03},yes,[1.5 0.25]\n" for number in range(1, count + 1))
    (folder / "answers.csv").write_text("variant,controllability.controllable,place-poles.K\n" + "".join(rows))
    return run([CAYLEY, "mark", "build", "answers.csv", "-j", str(JOBS)], folder)
