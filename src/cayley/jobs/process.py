"""The settings of a process that is ours alone: the command, or one of its workers."""

import atexit
import codecs
import gc
import os
import sys
from io import TextIOWrapper


def configure_process() -> None:
    sys.set_int_max_str_digits(0)
    _tune_garbage_collector()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            _allow_any_character(stream)


def discard_unwritable_output() -> None:
    """Keep Python from failing again, with its own exit code, when it flushes standard output at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _tune_garbage_collector() -> None:
    """At its usual pace the search for cyclic garbage takes a sixth of a build.

    What is loaded by now, or is left at the end, is not searched at all.
    """
    gc.freeze()
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _allow_any_character(stream: TextIOWrapper) -> None:
    """A file or a pipe gets UTF-8, where Windows would use a code page. A terminal gets escapes for what it lacks."""
    if codecs.lookup(stream.encoding).name != "utf-8" or stream.errors == "strict":
        stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
