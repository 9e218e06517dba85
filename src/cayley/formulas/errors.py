"""The errors for which a formula is refused."""


class FormulaError(Exception):
    """A formula cannot be accepted. `excerpt` is the piece that is at fault."""

    def __init__(self, excerpt: str, message: str) -> None:
        super().__init__(message)
        self.excerpt = excerpt


def unknown_command(command: str) -> FormulaError:
    return FormulaError(command, f"found {command}, which is not among the commands that every output can show")


def ill_formed(excerpt: str, error: str) -> FormulaError:
    return FormulaError(excerpt, f"this is not well-formed mathematics: {excerpt} {error}")
