"""`python -m cayley.cli.gallery CASES OUTPUT` writes a page with a picture of each case that has been built."""

import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import quote

from cayley._errors import CayleyError
from cayley.analyses.declaration import Topic
from cayley.analyses.discovery import ANALYSES, canonical_name
from cayley.document.templating import Templates
from cayley.jobs.batch import case_files
from cayley.reading.case import CaseFile
from cayley.reading.case_file import read_case_file
from cayley.reading.text.source import ErrorCollector, read_bytes
from cayley.writers.checksums import add_checksum
from cayley.writers.files import write_files
from cayley.writers.html import font_data_uri
from cayley.writers.images import render_thumbnails

# These folders are subjects of their own. Any other case is listed under the topic of its main analysis.
_FOLDERS = {"handouts": "Sheets, exams and lecture notes", "plants": "Real plants", "papers": "The five papers"}
_OTHER = "Other pages"
_SUBJECTS = (_FOLDERS["handouts"], _FOLDERS["plants"], *(topic.value for topic in Topic), _FOLDERS["papers"], _OTHER)
_MAX_PDF_BYTES = 100_000_000


@dataclass(frozen=True)
class Card:
    """One case in the gallery. `stem` is the path of its outputs, without a suffix."""

    stem: str
    title: str
    analyses: tuple[str, ...]

    @property
    def link(self) -> str:
        return quote(self.stem)


def _card(case: Path, cases: Path) -> Card:
    file = read_case_file(case, ErrorCollector())
    title = file.heading["title"].value.replace("$", "") if "title" in file.heading else case.stem
    return Card(case.relative_to(cases).with_suffix("").as_posix(), title, tuple(dict.fromkeys(_analyses(file))))


def _analyses(file: CaseFile) -> Iterator[str]:
    yield from filter(None, (canonical_name(request.name.value) for request in file.requests))
    for inner in file.included:
        yield from _analyses(inner)


def by_subject(cards: Sequence[Card]) -> dict[str, list[Card]]:
    """Group the cases by their folder, or else by the topic of their last analysis that is not a follow-up."""
    groups: dict[str, list[Card]] = {subject: [] for subject in _SUBJECTS}
    for card in cards:
        main = min(reversed(card.analyses), key=lambda name: ANALYSES[name].is_follow_up, default=None)
        question = ANALYSES[main].listing[0].value if main else _OTHER
        groups[_FOLDERS.get(card.stem.rpartition("/")[0], question)].append(card)
    return {subject: own for subject, own in groups.items() if own}


def _write_thumbnails(pdfs: Sequence[Path]) -> None:
    if pdfs:
        pictures = render_thumbnails([read_bytes(pdf, _MAX_PDF_BYTES) for pdf in pdfs])
        write_files({pdf.with_suffix(".png"): data for pdf, data in zip(pdfs, pictures, strict=True)}, force=True)


def _needs_thumbnail(pdf: Path) -> bool:
    picture = pdf.with_suffix(".png")
    return not (picture.exists() and pdf.exists()) or picture.stat().st_mtime <= pdf.stat().st_mtime


def main(cases: Path, output: Path) -> int:
    try:
        cards = [_card(case, cases) for case in case_files(cases)]
        pdfs = list(filter(_needs_thumbnail, (output / f"{card.stem}.pdf" for card in cards)))
        cores = os.cpu_count() or 1
        with ThreadPoolExecutor() as pool:
            list(pool.map(_write_thumbnails, (pdfs[k::cores] for k in range(cores))))
        templates = Templates()
        page = templates.get_template("page/gallery.html").render(
            subjects=by_subject(cards), font=partial(font_data_uri, templates)
        )
        write_files({output / "index.html": add_checksum(page.encode(), ".html")})
    except CayleyError as error:
        print(error, file=sys.stderr)
        return error.exit_code
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
