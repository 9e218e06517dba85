"""A variant of a whole sheet: a draw of each of its files, written so that it needs nothing outside its folder."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from cayley._errors import CaseError, Position, case_error, diagnostics_of
from cayley.api.building import BuildSettings, build_document
from cayley.assessment.variants.answer_key import KeyRow, combine_fingerprints, solve_key_row, warn_of_hidden_draws
from cayley.assessment.variants.case_family import DUPLICATE_REASON, MAX_ATTEMPTS, CaseData, CaseFamily, Draw
from cayley.engine.planner import Plan, load_plan
from cayley.engine.solver import run_tasks
from cayley.reading.course import Course, find_course
from cayley.reading.prose.literate import included_names
from cayley.writers.checksums import digest


@dataclass(frozen=True)
class VariantKey:
    """All that a variant depends on besides its sheet. `attempts` has one for each file, if it has been drawn."""

    file: str
    seed: str
    key: str
    student: str = ""
    attempts: Sequence[int] = ()


@dataclass(frozen=True)
class SharedAssets:
    """The files that all variants share, each with the name of its copy. `sheet_digest` changes when the sheet does."""

    copies: Mapping[Path, str]
    images: Mapping[tuple[Path, str], Path]
    sheet_digest: str


@dataclass(frozen=True)
class Variant:
    """The `texts` are by their names within the folder, with the case itself last."""

    attempts: list[int]
    texts: dict[str, str]
    key_row: KeyRow


class VariantGenerator:
    def __init__(self, case: Path, root: Path | None) -> None:
        self.plan = load_plan(case, find_course(case, root))
        self.families = [CaseFamily(plan.file, place) for place, plan in self.plan.with_included()]
        self.store = f"{case.stem}-files"
        if not any(family.vary for family in self.families):
            raise case_error(Position(str(case)), "this case has no key vary, so there is nothing to draw")

    def shared_assets(self, ticket: VariantKey, settings: BuildSettings) -> SharedAssets:
        """One variant is set on trial, which finds the images, and the faults of the text before anything is issued."""
        for family, (_, plan) in zip(self.families, self.plan.with_included(), strict=True):
            if family.vary:
                warn_of_hidden_draws(plan, family.vary)
            else:
                run_tasks(plan.tasks)
        draws, _ = next(self._combinations(ticket, ()))
        trial, files = self._draft_plan(draws), [family.file for family in self.families]
        texts = [family.text(draw.data) for family, draw in zip(self.families, draws, strict=True)]
        if settings.formats or re.search(r"!\[|includegraphics|<img", "".join(texts)):
            self._check_assembly(trial, settings, ("worked", "problems") if settings.formats else ("worked",))
        used = {*trial.file.course.images.values(), *(file.bibliography for file in files if file.bibliography)}
        used |= {font for file in files for font in file.fonts if isinstance(font, Path)}
        copies = {path: f"{self.store}/{digest(path.read_bytes())}/{path.name}" for path in used}
        typed = [family.canonical_text for family in self.families]
        return SharedAssets(copies, trial.file.course.images, digest(repr([typed, sorted(copies.values())]).encode()))

    def _check_assembly(self, trial: Plan, settings: BuildSettings, editions: Sequence[str]) -> None:
        for edition in editions:
            try:
                build_document(trial, replace(settings, edition=edition))
            except CaseError as error:
                # The lines of a draft are not the author's.
                build_document(self.plan, replace(settings, edition=edition))
                raise case_error(
                    Position(str(self.plan.file.path)), f"in a variant, {diagnostics_of(error)[0].message}"
                ) from None

    def draw(self, ticket: VariantKey, stock: SharedAssets, taken: Collection[str]) -> Variant:
        combinations = self._combinations(ticket, taken)
        while True:
            draws, problem = next(combinations)
            # The route of the page may fail where that of the draw did not.
            with suppress(CaseError):
                found = solve_key_row(self._draft_plan(draws), problem)
                texts = self._texts(ticket, stock, [draw.data for draw in draws])
                return Variant([draw.attempt for draw in draws], texts, found)

    def regenerate(self, ticket: VariantKey, stock: SharedAssets) -> dict[str, str] | None:
        """The texts that today's sheet gives for a draw that was made before."""
        if len(ticket.attempts) != len(self.families):
            return None
        pairs = zip(self.families, ticket.attempts, strict=True)
        return self._texts(ticket, stock, [family.data(ticket.seed, ticket.key, attempt) for family, attempt in pairs])

    def _combinations(self, ticket: VariantKey, taken: Collection[str]) -> Iterator[tuple[list[Draw], str]]:
        """Two students may share a problem, but not all. Until a sheet is new, its files draw again in turn."""
        size = len(self.families)
        firsts = ticket.attempts if len(ticket.attempts) == size else [0] * size
        faults = [Counter[str]() for _ in firsts]
        streams = [
            family.draws(ticket.seed, ticket.key, first, taken if size == 1 else (), own)
            for family, first, own in zip(self.families, firsts, faults, strict=True)
        ]

        def next_of(k: int) -> Draw:
            if (draw := next(streams[k], None)) is None:
                reasons = "; ".join(f"{times} times {fault}" for fault, times in faults[k].most_common(3))
                message = f"found no variant for {ticket.student or ticket.key} in {MAX_ATTEMPTS} draws: {reasons}"
                raise self.families[k].file.keys["vary"].error(message)
            return draw

        draws, varied = list(map(next_of, range(size))), [k for k in range(size) if self.families[k].vary]
        for turn in count():
            k = varied[turn % len(varied)]
            if (problem := combine_fingerprints([draw.fingerprint for draw in draws])) in taken:
                faults[k][DUPLICATE_REASON] += 1
            else:
                yield list(draws), problem
                faults[k]["it cannot be solved"] += 1
            draws[k] = next_of(k)

    def _draft_plan(self, draws: Sequence[Draw]) -> Plan:
        drafts = [family.draft(draw.data) for family, draw in zip(self.families, draws, strict=True)]
        return load_plan(self.plan.file.path, Course(self.plan.file.course.root, {}), drafts)

    def _texts(self, ticket: VariantKey, stock: SharedAssets, drawn: Sequence[CaseData]) -> dict[str, str]:
        """An included file is kept under its digest, so that writing one variant never changes another."""
        texts: dict[str, str] = {}
        pending = iter(zip(self.families, drawn, strict=True))

        def written() -> str:
            family, data = next(pending)
            file, up = family.file, f"{self.store}/" * bool(family.prefix)

            def seen_from_here(name: str) -> str:
                return "../" + name.removeprefix(up) if up else name

            prose = file.prose.text.value if file.prose else ""
            for span, name in reversed([(span, written()) for span in included_names(file.prose)]):
                prose = prose[: span.start] + seen_from_here(name) + prose[span.stop :]
            data = data | _asset_references(
                family, stock, {path: seen_from_here(name) for path, name in stock.copies.items()}
            )
            if not family.prefix and ticket.student:
                data["student"] = ticket.student.replace("$", r"\$")
            text = family.text(data, prose)
            owner = ticket.file if family.vary else ""
            name = f"{self.store}/{digest((owner + text).encode())}/{file.path.name}" if family.prefix else ticket.file
            texts[name] = text
            return name

        written()
        return texts


def _asset_references(family: CaseFamily, stock: SharedAssets, copies: Mapping[Path, str]) -> CaseData:
    file = family.file
    found: CaseData = {
        "images": {address: copies[path] for (owner, address), path in stock.images.items() if owner == file.path},
        "bibliography": copies[file.bibliography] if file.bibliography else None,
        "fonts": [copies[font] if isinstance(font, Path) else font.value for font in file.fonts],
    }
    return {key: value for key, value in found.items() if value}
