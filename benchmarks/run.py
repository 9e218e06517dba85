"""Cayley beside its peers: `make bench`, or `python benchmarks/run.py [--seeds N] [ROW...]`.

Each measurement is a fresh process. For each seed the contestants take turns, and a ratio is the median over the seeds
of the peer's time over Cayley's, so that above 1 Cayley is faster.
"""

import argparse
import compileall
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import documents
from measuring import Measurement, algebra

Contestant = Callable[[int, Path], Measurement]


@dataclass(frozen=True)
class Row:
    """Each peer comes with the ratio that is the target, if there is one."""

    name: str
    ours: Contestant
    peers: dict[str, tuple[Contestant, float | None]]


def _algebra(work: str, n: int, **targets: float | None) -> Row:
    peers = {peer: (partial(algebra, work, peer, n), target) for peer, target in targets.items()}
    return Row(f"{work}-{n}", partial(algebra, work, "cayley", n), peers)


ROWS = [
    *(_algebra("smith", n, sympy=None, pari=None) for n in (4, 8)),
    _algebra("smith", 12, sympy=8, pari=0.5),
    _algebra("cyclic", 40, pari=10),
    _algebra("derogatory", 40, pari=1),
    *(_algebra("transfer", n, sympy=20) for n in (8, 20)),
    *(_algebra("exponential", n, sympy=50) for n in (3, 4)),
    Row("handout", partial(documents.cayley, 1), {"pythontex": (partial(documents.pythontex, 1), 1.6)}),
    Row("course", partial(documents.cayley, 40), {"pythontex": (partial(documents.pythontex, 40), 4.5)}),
    Row("watch", documents.watch, {"pythontex": (documents.pythontex_again, 6)}),
    Row("make", documents.idle_make, {"import sympy": (documents.import_sympy, 2)}),
    Row("make-clean", documents.clean_make, {"cayley build": (documents.all_cases, 1 / 1.15)}),
    *(
        Row(f"forty-{name}", partial(documents.one_of_forty, name), {"import sympy": (documents.import_sympy, 0.1)})
        for name in ("place-poles", "observer", "poles-zeros", "stability")
    ),
    Row("plants", documents.slowest_plant, {"import sympy": (documents.import_sympy, 0.1)}),
    Row("help", documents.help_text, {"import sympy": (documents.import_sympy, 2)}),
]
# These have no peer, and run once.
LARGE = {
    "states-40": documents.forty_states,
    **{f"{work.__name__}-{n}": partial(work, n) for work in (documents.variants, documents.marks) for n in (100, 1000)},
}


def _measured(contestant: Contestant, seed: int) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        return contestant(seed, Path(folder))


def _described(runs: list[Measurement]) -> str:
    seconds = statistics.median(run.seconds for run in runs)
    memory = f", {max(run.megabytes for run in runs):.0f} MB" * all(run.megabytes for run in runs)
    return f"{'> ' * any(run.was_stopped for run in runs)}{seconds:.3g} s{memory}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help="those whose names start so; all by default")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    chosen = tuple(arguments.rows) or ("",)
    # As pip has done for the peers.
    compileall.compile_dir(documents.ROOT / "src", quiet=1)
    print("| Work | Cayley | Peer | Its time | Ratio | Target | |\n|---|---|---|---|---|---|---|")
    for row in (row for row in ROWS if row.name.startswith(chosen)):
        contestants = [row.ours, *(contestant for contestant, _ in row.peers.values())]
        ours, *others = zip(
            *([_measured(c, seed) for c in contestants] for seed in range(arguments.seeds)), strict=True
        )
        for (peer, (_, target)), theirs in zip(row.peers.items(), others, strict=True):
            ratio = statistics.median(b.seconds / a.seconds for a, b in zip(ours, theirs, strict=True))
            bound = "> " * any(run.was_stopped for run in theirs)
            verdict = "" if target is None else "met" if ratio >= target else "**missed**"
            cells = (
                row.name,
                _described(ours),
                peer,
                _described(theirs),
                f"{bound}{ratio:.3g}",
                "none" if target is None else f"{target:.2g}",
                verdict,
            )
            print(f"| {' | '.join(cells)} |", flush=True)
    for name in (name for name in LARGE if name.startswith(chosen)):
        run = _measured(LARGE[name], 0)
        print(
            f"| {name} | {_described([run])} | | | | 1 GB | {'met' if run.megabytes < 1000 else '**missed**'} |",
            flush=True,
        )


if __name__ == "__main__":
    sys.exit(main())
