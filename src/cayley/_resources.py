"""The paths of the package and of its templates."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# A wheel carries the templates inside the package; a checkout keeps them at its top level.
TEMPLATES = PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parents[1] / "templates"
