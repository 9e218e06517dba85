"""Python's search for cyclic garbage, which at its usual pace takes a sixth of a build."""

import atexit
import gc


def collect_rarely() -> None:
    """For processes that are ours alone. What is loaded by now, or is left at the end, is not searched at all."""
    gc.freeze()
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
