"""What the Makefile runs.

python -m cayley._make case CASE FOLDER ENGINE    build it, and list the templates that it read in FOLDER/.STEM.d
python -m cayley._make index CASES FOLDER         write FOLDER/index.html
"""

import os
import sys
from html import escape
from pathlib import Path
from urllib.parse import quote

from cayley._building import Settings, build_case, case_files
from cayley._errors import CayleyError
from cayley._solving import plan_of
from cayley.document.templating import Templates
from cayley.output.files import write_atomically


def make_case(case: Path, folder: Path, engine: str) -> None:
    written, read = build_case(case, folder, Settings(engine=engine))
    templates = " ".join(sorted(os.path.relpath(path) for path in read))
    rules = f"{' '.join(map(str, written))}: {templates}\n{templates}:\n"
    write_atomically(folder / f".{case.stem}.d", rules.encode())


def make_index(cases: Path, folder: Path) -> None:
    sections: dict[str, list[dict[str, str]]] = {}
    for path in case_files(cases):
        relative, heading = path.relative_to(cases), plan_of(path).file.heading
        title = heading["title"].value.replace("$", "") if "title" in heading else path.stem
        entry = {"title": escape(title), "link": quote(relative.with_suffix("").as_posix())}
        sections.setdefault(escape(relative.parent.as_posix()), []).append(entry)
    page = Templates().get_template("page/index.html").render(sections=sections)
    write_atomically(folder / "index.html", page.encode())


def main(command: str, source: str, folder: str, engine: str = "typst") -> int:
    try:
        if command == "index":
            make_index(Path(source), Path(folder))
        else:
            make_case(Path(source), Path(folder), engine)
    except CayleyError as error:
        print(error, file=sys.stderr)
        return error.exit_code
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
