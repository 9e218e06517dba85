"""Process-wide settings for the command and its workers. The Python API must not apply them."""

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
    """Collect less often, and skip what exists at start-up or at exit. By default it takes a sixth of a build."""
    gc.freeze()
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _allow_any_character(stream: TextIOWrapper) -> None:
    """Write UTF-8 to a file or pipe, even on Windows, and escape the characters that a terminal cannot show."""
    if codecs.lookup(stream.encoding).name != "utf-8" or stream.errors == "strict":
        stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
