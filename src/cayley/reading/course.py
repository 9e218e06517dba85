"""Find the course folder, which holds the shared defaults and confines the files that a case may use."""

from dataclasses import dataclass, field
from pathlib import Path

from cayley.reading.text.nodes import Node, parse_yaml, read_keys
from cayley.reading.text.source import Text, read_source

DEFAULTS_FILE = "cayley.yaml"
_STYLE_KEYS = ("paper", "detail", "numbers", "digits", "figures", "ideas", "checks", "fold", "fonts")
SHARED_KEYS = ("author", "course", "date", "header", *_STYLE_KEYS, "conventions")


@dataclass(frozen=True)
class Course:
    """A course folder. `used` collects the files read for a case, and `images` maps a case and an address to a file."""

    root: Path
    defaults: dict[str, Node]
    used: set[Path] = field(default_factory=set)
    images: dict[tuple[Path, str], Path] = field(default_factory=dict)

    def resolve_file(self, name: Text, beside: Path) -> Path:
        """Return a file that a case refers to. It must lie inside the course once symbolic links are resolved."""
        path = beside.parent / (relative := name.value.strip())
        try:
            is_inside, is_file = path.resolve().is_relative_to(self.root), path.is_file()
        except (OSError, ValueError, RuntimeError):
            is_inside, is_file = True, False
        if not is_inside:
            raise name.error(f"{relative} lies outside the course folder; --root DIR allows the files under DIR")
        if not is_file:
            raise name.error(f"found {relative}, but there is no such file, counting from the case's folder")
        self.used.add(path)
        return path


def variant_course(variant: Path) -> Course:
    """Return a course without defaults. A variant stores its own, so a later cayley.yaml must not change it."""
    return Course(variant.absolute().parent.resolve(), {}, {variant})


def find_defaults_file(case: Path) -> Path | None:
    """Return the nearest cayley.yaml in the folder of the case or above it."""
    folder = case.absolute().parent.resolve()
    return next((path for parent in (folder, *folder.parents) if (path := parent / DEFAULTS_FILE).is_file()), None)


def find_course(case: Path, root: Path | None = None) -> Course:
    """Return the course of a case. Its folder is the nearest with a cayley.yaml, else the working folder if that holds
    the case, else the case's own. `root` overrides the folder.
    """
    folder, here = case.absolute().parent.resolve(), Path.cwd().resolve()
    if (path := find_defaults_file(case)) is None:
        is_course = folder.is_relative_to(here) and here not in (Path.home(), here.parent)
        return Course(root.resolve() if root else here if is_course else folder, {}, {case})
    shown = path.relative_to(here) if path.is_relative_to(here) else path
    defaults = read_keys(parse_yaml(read_source(shown)), SHARED_KEYS, f"a key of {DEFAULTS_FILE}")
    return Course(root.resolve() if root else path.parent, defaults, {case, shown})
