"""The `cayley` command. Only `main`, its entry point, is public."""

from cayley.cli.commands import main

__all__ = ["main"]
