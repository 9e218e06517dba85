"""One run's work on the variants of a folder. Nothing is written until all of it is known."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from cayley.api.building import BuildSettings
from cayley.assessment.class_tables import list_students, print_note
from cayley.assessment.manifest import Manifest, ManifestEntry
from cayley.assessment.variants.answer_key import KeyRow, read_key_row
from cayley.assessment.variants.generator import SharedAssets, Variant, VariantGenerator, VariantKey
from cayley.assessment.variants.printouts import remove_sheets
from cayley.jobs.batch import report_failure
from cayley.jobs.pool import Failure, Job, WorkerPool
from cayley.writers.checksums import digest

_cached_generator = cache(VariantGenerator)


def _call_generator(case: Path, root: Path | None, method: Callable[..., Any], *arguments: Any) -> Any:
    return method(_cached_generator(case, root), *arguments)


class JobFailedError(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class VariantTransaction:
    """It names by their files the variants that are `broken`, and those that have `changed`, with when they did."""

    def __init__(self, case: Path, settings: BuildSettings, ledger: Manifest, workers: WorkerPool) -> None:
        self.case, self.settings, self.ledger, self.workers = case, settings, ledger, workers
        self.stock, self.files = SharedAssets({}, {}, ""), dict[Path, bytes]()
        self.broken, self.changed, self.exit_code = set[str](), dict[str, float](), 0
        self._digest = cache(self._digest_of)

    def _job(self, method: Callable[..., Any], *arguments: Any) -> Job[Any]:
        return Job(self.case, partial(_call_generator, self.case, self.settings.root, method, *arguments))

    def _run_all(self, jobs: Sequence[Job[Any]]) -> Iterator[Any]:
        for result in self.workers.run_ordered(jobs):
            if isinstance(result, Failure):
                raise JobFailedError(result)
            yield result

    def _digest_of(self, name: str) -> str:
        path = self.ledger.folder / name
        with suppress(OSError):
            return digest(path.read_bytes())
        return ""

    def _mark_broken(self, entry: ManifestEntry, failure: Failure) -> None:
        self.broken.add(entry.file)
        self.exit_code = max(self.exit_code, report_failure(failure))

    def collect_assets(self, first: ManifestEntry) -> None:
        ticket = VariantKey(first.file, str(self.ledger.seed), first.key, first.printed)
        (self.stock,) = self._run_all([self._job(VariantGenerator.shared_assets, ticket, self.settings)])
        copies = {self.ledger.folder / name: path for path, name in self.stock.copies.items()}
        self.files |= {copy: path.read_bytes() for copy, path in copies.items() if not copy.exists()}

    def reconcile(self, entries: Sequence[ManifestEntry]) -> None:
        """Of those that stay: one that is lost is written again, and the key follows one that was edited."""
        doubted = [e for e in entries if e.source != self.stock.sheet_digest or not all(map(self._digest, e.texts))]
        jobs = [self._job(VariantGenerator.regenerate, entry.variant_key, self.stock) for entry in doubted]
        pairs = zip(doubted, self.workers.run_ordered(jobs), strict=True)
        if outdated := [entry for entry, texts in pairs if not self._restore(entry, texts) and entry.attempts]:
            print_note(
                self.case,
                f"this has changed since {list_students(outdated)} got a variant; --force issues anew",
            )
        self._update_key_rows([entry for entry in entries if entry.file not in self.broken])

    def _restore(self, entry: ManifestEntry, texts: dict[str, str] | Failure | None) -> bool:
        """Whether today's sheet still gives this variant."""
        found = {name: text.encode() for name, text in texts.items()} if isinstance(texts, dict) else {}
        is_same = {name: digest(content) for name, content in found.items()} == entry.texts
        lost = [name for name in entry.texts if not self._digest(name)]
        if is_same:
            entry.source = self.stock.sheet_digest
            self.files |= {self.ledger.folder / name: found[name] for name in lost}
        elif lost:
            message = (
                "this file is missing, and the case no longer gives it; put it back, or use --force for a new variant"
            )
            self._mark_broken(entry, Failure(f"{self.ledger.folder / lost[0]}:1:1: {message}", 2))
        return is_same

    def _update_key_rows(self, entries: Sequence[ManifestEntry]) -> None:
        folder = self.ledger.folder
        present = {e.file: {name: self._digest(name) or issued for name, issued in e.texts.items()} for e in entries}
        unknown = [
            e for e in entries if (e.seen != present[e.file] or not e.problem) and all(map(self._digest, e.texts))
        ]
        jobs = [Job(folder / entry.file, partial(read_key_row, folder / entry.file)) for entry in unknown]
        for entry, found in zip(unknown, self.workers.run_ordered(jobs), strict=True):
            if isinstance(found, Failure):
                self._mark_broken(entry, found)
                continue
            if edited := [folder / name for name, seen in entry.seen.items() if seen != present[entry.file].get(name)]:
                print_note(
                    edited[0], "this variant has been edited, and its row of the key and its sheets now follow it"
                )
                self.changed[entry.file] = max(path.stat().st_mtime for path in edited)
            _record(entry, found, present[entry.file])

    def draw(self, entries: Sequence[ManifestEntry], *, force: bool) -> None:
        """All at once. Of two who draw the same, the later draws again."""
        seed, own = str(self.ledger.seed), {entry.file for entry in entries}
        taken = {entry.problem for entry in self.ledger.entries if entry.file not in own}
        for entry in entries:
            entry.attempts, entry.seed = entry.attempts if entry.seed == seed else [], seed
        entries = sorted(entries, key=lambda entry: not entry.attempts)
        variants = list(
            self._run_all([self._job(VariantGenerator.draw, entry.variant_key, self.stock, ()) for entry in entries])
        )
        for entry, variant in zip(entries, variants, strict=True):
            if variant.key_row.fingerprint in taken:
                (variant,) = self._run_all([self._job(VariantGenerator.draw, entry.variant_key, self.stock, taken)])
            taken.add(variant.key_row.fingerprint)
            self._issue(entry, variant, force=force)

    def _issue(self, entry: ManifestEntry, variant: Variant, *, force: bool) -> None:
        contents = {name: text.encode() for name, text in variant.texts.items()}
        digests = {name: digest(content) for name, content in contents.items()}
        if not force and (rival := next((n for n in digests if self._digest(n) not in ("", digests[n])), None)):
            message = "Cayley did not write this file, or it has been edited; move it, or use --force"
            self._mark_broken(entry, Failure(f"{self.ledger.folder / rival}:1:1: {message}", 2))
            self.ledger.entries.remove(entry)
            return
        if differing := {name: content for name, content in contents.items() if self._digest(name) != digests[name]}:
            self.files |= {self.ledger.folder / name: content for name, content in differing.items()}
            self.changed[entry.file] = math.inf
        entry.attempts, entry.texts, entry.source = variant.attempts, digests, self.stock.sheet_digest
        _record(entry, variant.key_row, digests)

    def commit(self, folders: set[Path]) -> None:
        """The sheets of a variant go before it changes, so that no kill leaves one that the key contradicts."""

        def clear() -> None:
            for entry in (entry for entry in self.ledger.entries if entry.file in self.changed):
                remove_sheets(self.ledger, entry, folders, self.changed[entry.file])

        self.ledger.save(self.files, clear)


def _record(entry: ManifestEntry, found: KeyRow, seen: dict[str, str]) -> None:
    entry.problem, entry.answers, entry.asked, entry.seen = found.fingerprint, found.answers, found.asked, dict(seen)
