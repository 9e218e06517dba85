"""The time and the peak memory of a process."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Measurement:
    """`megabytes` is the peak of the largest single process, and 0 where it was not measured."""

    seconds: float
    megabytes: float
    was_stopped: bool = False


def run(command: list[str | Path], folder: Path, output: Path | None = None) -> Measurement:
    start = time.perf_counter()
    with (output or Path(os.devnull)).open("w") as stream:
        process = subprocess.Popen(command, cwd=folder, stdout=stream)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return Measurement(time.perf_counter() - start, usage.ru_maxrss / 1024)


def algebra(work: str, contestant: str, n: int, seed: int, folder: Path) -> Measurement:
    """The process reports the time of the computation alone."""
    script = Path(__file__).with_name("algebra.py")
    whole = run([sys.executable, script, work, contestant, str(n), str(seed)], folder, folder / "time")
    seconds, *stopped = (folder / "time").read_text().split()
    return replace(whole, seconds=float(seconds), was_stopped=bool(stopped))
