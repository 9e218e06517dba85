"""A pool of reusable worker processes, each of which is killed if its job exceeds the time or memory limit."""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from cayley import _progress
from cayley._errors import CayleyError, Diagnostic, Position, describe_os_error
from cayley.jobs.process import configure_process

Value = TypeVar("Value", covariant=True)
# Memory is polled, because a limit set by the system would abort FLINT and would apply to pandoc too.
_POLL_SECONDS = 0.1
# Windows cannot wait for more connections at once.
_MAX_WINDOWS_WORKERS = 60
_PRELOAD = ["cayley.jobs.batch"]


@dataclass(frozen=True)
class Job(Generic[Value]):
    case: Path
    work: Callable[[], Value]


@dataclass(frozen=True)
class Failure:
    """The error message and exit code of a job that failed."""

    message: str
    exit_code: int = 2

    @staticmethod
    def from_error(error: CayleyError) -> "Failure":
        return Failure(str(error), error.exit_code)

    def report(self) -> int:
        """Print the message on standard error, and return the exit code."""
        print(self.message, file=sys.stderr)
        return self.exit_code


def _serve(connection: Connection, parent_end: Connection, timeout: float) -> None:
    """Run jobs in a new session, so that the worker can be killed together with its typesetters."""
    parent_end.close()
    with suppress(AttributeError):
        os.setsid()
    # Windows sends Ctrl-C to every process of the console. The command then kills its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    configure_process()
    _progress.listeners.append(connection.send)
    with suppress(EOFError, OSError):
        while True:
            job = connection.recv()
            with suppress(AttributeError):
                signal.alarm(min(math.ceil(timeout) + 5, 2**30))  # Exit even if the parent process has died.
            connection.send((_run_job(job),))
            with suppress(AttributeError):
                signal.alarm(0)


def _run_job(job: Job[Value]) -> Value | Failure:
    try:
        return job.work()
    except CayleyError as error:
        return Failure.from_error(error)
    except MemoryError:
        return Failure(f"{job.case}:1:1: this case needs more memory than there is")
    except OSError as error:
        return Failure(f"{job.case}:1:1: {describe_os_error(error)}")
    except Exception as error:
        if os.environ.get("CAYLEY_DEBUG"):
            raise
        return Failure(f"{job.case}:1:1: {type(error).__name__}: {error}. This is a bug in Cayley, not in the case", 3)


def _start_method() -> str:
    """Prefer fork, which is fastest, unless the child could deadlock on a lock of another thread, such as Typst's."""
    if sys.platform != "linux":
        return "spawn"
    multiprocessing.set_forkserver_preload(_PRELOAD)
    return "fork" if threading.active_count() == 1 and "typst" not in sys.modules else "forkserver"


class _Worker:
    def __init__(self, timeout: float) -> None:
        context = multiprocessing.get_context(_start_method())
        self.connection, child_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(child_end, self.connection, timeout), daemon=True)  # type: ignore[attr-defined]
        self.process.start()
        child_end.close()
        self.deadline, self.activity = math.inf, _progress.Activity("", Position(""))

    @property
    def memory(self) -> int:
        import psutil

        with suppress(psutil.Error):
            return psutil.Process(self.process.pid).memory_info().rss
        return 0

    def kill(self) -> None:
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        else:
            _kill_children(self.process.pid)
        self.process.kill()
        self.process.join()
        self.connection.close()


def _kill_children(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()


class WorkerPool:
    def __init__(self, count: int, timeout: float, memory: float) -> None:
        """Set the limits for each job: `timeout` in seconds and `memory` in bytes."""
        self._count = min(count, _MAX_WINDOWS_WORKERS) if sys.platform == "win32" else count
        self._timeout, self._memory = timeout, memory
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in (*self._idle, *self._busy):
            worker.kill()

    def run_unordered(self, jobs: Iterable[Job[Value]]) -> Iterator[tuple[Job[Value], Value | Failure]]:
        """Yield each job with its result, in order of completion."""
        waiting = iter(jobs)
        while True:
            while len(self._busy) < self._count and (job := next(waiting, None)):
                worker = self._idle.pop() if self._idle else _Worker(self._timeout)
                worker.connection.send(job)
                worker.deadline = time.monotonic() + self._timeout
                worker.activity = _progress.Activity("reading the case", Position(str(job.case)))
                self._busy[worker] = job
            if not self._busy:
                return
            deadline = min(worker.deadline for worker in self._busy)
            wait([worker.connection for worker in self._busy], min(max(deadline - time.monotonic(), 0), _POLL_SECONDS))
            for worker in list(self._busy):
                if result := self._poll(worker):
                    yield self._busy.pop(worker), result[0]

    def run_ordered(self, jobs: Sequence[Job[Value]]) -> Iterator[Value | Failure]:
        """Yield the results in the order of the jobs."""
        done, waiting = dict[int, Value | Failure](), deque(map(id, jobs))
        for job, result in self.run_unordered(jobs):
            done[id(job)] = result
            while waiting and waiting[0] in done:
                yield done.pop(waiting.popleft())

    def run_one(self, job: Job[Value]) -> Value | Failure:
        return next(self.run_ordered([job]))

    def _poll(self, worker: _Worker) -> tuple[Any] | None:
        """Return the worker's result in a 1-tuple, or None if it is still busy. Kill a worker that exceeds a limit."""
        reason = f"passed the time limit of {self._timeout:g} s; --timeout allows more"
        try:
            while worker.connection.poll():
                if isinstance(message := worker.connection.recv(), tuple):
                    self._idle.append(worker)
                    return message
                worker.activity = message
            if worker.memory > self._memory:
                reason = f"passed the memory limit of {self._memory / 1e9:g} GB; --memory allows more"
            elif time.monotonic() < worker.deadline:
                return None
        except (EOFError, OSError):
            reason = "was stopped by the system, perhaps at the limit of its memory"
        worker.kill()
        return (Failure(str(Diagnostic(worker.activity.position, f"{worker.activity.name} {reason}"))),)
