"""Generate a variant of a whole sheet: one draw of each of its files, with no reference outside the output folder."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from cayley._errors import CaseError, Position, case_error, diagnostics_of
from cayley.api.building import BuildSettings, build_document
from cayley.assessment.manifest import VariantKey
from cayley.assessment.variants.answer_key import KeyRow, combine_fingerprints, solve_key_row, warn_of_hidden_draws
from cayley.assessment.variants.case_family import DUPLICATE_REASON, MAX_ATTEMPTS, CaseData, CaseFamily, Draw
from cayley.engine.planner import Plan, load_plan
from cayley.engine.solver import run_tasks
from cayley.reading.case import CaseFile
from cayley.reading.course import Course, find_course
from cayley.reading.prose.literate import included_names
from cayley.writers.checksums import digest


@dataclass(frozen=True)
class SharedAssets:
    """The images, fonts and bibliographies that all variants share, with the names of their copies."""

    copies: Mapping[Path, str]
    images: Mapping[tuple[Path, str], Path]
    sheet_digest: str


@dataclass(frozen=True)
class Variant:
    """A generated variant. `texts` maps paths within the folder to contents, and ends with the main case file."""

    attempts: list[int]
    texts: dict[str, str]
    key_row: KeyRow


class VariantGenerator:
    def __init__(self, case: Path, root: Path | None) -> None:
        self.plan = load_plan(case, find_course(case, root))
        self.families = [CaseFamily(plan.file, prefix) for prefix, plan in self.plan.with_included()]
        self.store = f"{case.stem}-files"
        if not any(family.vary for family in self.families):
            raise case_error(Position(str(case)), "this case has no key vary, so there is nothing to draw")

    def shared_assets(self, key: VariantKey, settings: BuildSettings) -> SharedAssets:
        """Assemble a sample variant, to find its images and any errors in its text before anything is issued."""
        for family, (_, plan) in zip(self.families, self.plan.with_included(), strict=True):
            if family.vary:
                warn_of_hidden_draws(plan, family.vary)
            else:
                run_tasks(plan.tasks)
        draws, _ = next(self._combinations(key, ()))
        sample, files = self._draft_plan(draws), [family.file for family in self.families]
        texts = [family.text(draw.data) for family, draw in zip(self.families, draws, strict=True)]
        if settings.formats or re.search(r"!\[|includegraphics|<img", "".join(texts)):
            for edition in ("worked", "problems") if settings.formats else ("worked",):
                self._check_assembly(sample, replace(settings, edition=edition))
        used = {*sample.file.course.images.values(), *(file.bibliography for file in files if file.bibliography)}
        used |= {font for file in files for font in file.fonts if isinstance(font, Path)}
        copies = {path: f"{self.store}/{digest(path.read_bytes())}/{path.name}" for path in used}
        sources = [[family.canonical_text for family in self.families], sorted(copies.values())]
        return SharedAssets(copies, sample.file.course.images, digest(repr(sources).encode()))

    def _check_assembly(self, sample: Plan, settings: BuildSettings) -> None:
        try:
            build_document(sample, settings)
        except CaseError as error:
            # Prefer the same error in the author's own file, whose line numbers differ from those of a draft.
            build_document(self.plan, settings)
            message = f"in a variant, {diagnostics_of(error)[0].message}"
            raise case_error(Position(str(self.plan.file.path)), message) from None

    def draw(self, key: VariantKey, assets: SharedAssets, taken: Collection[str]) -> Variant:
        combinations = self._combinations(key, taken)
        while True:
            draws, fingerprint = next(combinations)
            # The method that the page uses may fail where the one that tested the draw did not.
            with suppress(CaseError):
                row = solve_key_row(self._draft_plan(draws), fingerprint)
                texts = self._texts(key, assets, [draw.data for draw in draws])
                return Variant([draw.attempt for draw in draws], texts, row)

    def regenerate(self, key: VariantKey, assets: SharedAssets) -> dict[str, str] | None:
        """Return the texts that the current sheet gives for an earlier draw, or None if its number of files differs."""
        if len(key.attempts) != len(self.families):
            return None
        pairs = zip(self.families, key.attempts, strict=True)
        return self._texts(key, assets, [family.data(key.seed, key.key, attempt) for family, attempt in pairs])

    def _combinations(self, key: VariantKey, taken: Collection[str]) -> Iterator[tuple[list[Draw], str]]:
        """Yield one draw for each file, and their fingerprint. Files redraw in turn until the combination is new."""
        size = len(self.families)
        firsts = key.attempts if len(key.attempts) == size else [0] * size
        rejections = [Counter[str]() for _ in firsts]
        streams = [
            family.draws(key.seed, key.key, first, taken if size == 1 else (), counter)
            for family, first, counter in zip(self.families, firsts, rejections, strict=True)
        ]

        def next_draw(k: int) -> Draw:
            if (draw := next(streams[k], None)) is None:
                reasons = "; ".join(f"{times} times {reason}" for reason, times in rejections[k].most_common(3))
                message = f"found no variant for {key.student or key.key} in {MAX_ATTEMPTS} draws: {reasons}"
                raise self.families[k].file.keys["vary"].error(message)
            return draw

        draws, varied = list(map(next_draw, range(size))), [k for k in range(size) if self.families[k].vary]
        for turn in count():
            k = varied[turn % len(varied)]
            if (fingerprint := combine_fingerprints([draw.fingerprint for draw in draws])) in taken:
                rejections[k][DUPLICATE_REASON] += 1
            else:
                yield list(draws), fingerprint
                rejections[k]["it cannot be solved"] += 1
            draws[k] = next_draw(k)

    def _draft_plan(self, draws: Sequence[Draw]) -> Plan:
        drafts = [family.draft(draw.data) for family, draw in zip(self.families, draws, strict=True)]
        return load_plan(self.plan.file.path, Course(self.plan.file.course.root, {}), drafts)

    def _texts(self, key: VariantKey, assets: SharedAssets, drawn: Sequence[CaseData]) -> dict[str, str]:
        """Render the files. An included one is stored under its digest, so that one variant never changes another."""
        texts: dict[str, str] = {}
        pending = iter(zip(self.families, drawn, strict=True))

        def render() -> str:
            family, data = next(pending)
            file, store = family.file, f"{self.store}/" * bool(family.prefix)

            def relative_name(name: str) -> str:
                return "../" + name.removeprefix(store) if store else name

            prose = file.prose.text.value if file.prose else ""
            for span, name in reversed([(span, render()) for span in included_names(file.prose)]):
                prose = prose[: span.start] + relative_name(name) + prose[span.stop :]
            copies = {path: relative_name(name) for path, name in assets.copies.items()}
            data = data | _asset_references(file, assets, copies)
            if not family.prefix and key.student:
                data["student"] = key.student.replace("$", r"\$")
            text = family.text(data, prose)
            owner = key.file if family.vary else ""
            name = f"{self.store}/{digest((owner + text).encode())}/{file.path.name}" if family.prefix else key.file
            texts[name] = text
            return name

        render()
        return texts


def _asset_references(file: CaseFile, assets: SharedAssets, copies: Mapping[Path, str]) -> CaseData:
    references: CaseData = {
        "images": {address: copies[path] for (owner, address), path in assets.images.items() if owner == file.path},
        "bibliography": copies[file.bibliography] if file.bibliography else None,
        "fonts": [copies[font] if isinstance(font, Path) else font.value for font in file.fonts],
    }
    return {key: value for key, value in references.items() if value}
