"""Work out all changes to a folder of variants in memory, and then write them together."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from cayley.api.building import BuildSettings
from cayley.assessment.class_tables import list_students, print_note
from cayley.assessment.manifest import Manifest, ManifestEntry, VariantKey
from cayley.assessment.variants.answer_key import KeyRow, read_key_row
from cayley.assessment.variants.generator import SharedAssets, Variant, VariantGenerator
from cayley.assessment.variants.printouts import remove_sheets
from cayley.jobs.dependencies import file_digest
from cayley.jobs.pool import Failure, Job, WorkerPool
from cayley.writers.checksums import digest

_cached_generator = cache(VariantGenerator)


def _call_generator(case: Path, root: Path | None, method: Callable[..., Any], *arguments: Any) -> Any:
    return method(_cached_generator(case, root), *arguments)


class JobFailedError(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class VariantTransaction:
    """The pending changes of one run. `broken` names the variant files that failed, and `changed` maps a variant file
    to the time of its change.
    """

    def __init__(self, case: Path, settings: BuildSettings, manifest: Manifest, pool: WorkerPool) -> None:
        self.case, self.settings, self.manifest, self.pool = case, settings, manifest, pool
        self.assets, self.files = SharedAssets({}, {}, ""), dict[Path, bytes]()
        self.broken, self.changed, self.exit_code = set[str](), dict[str, float](), 0
        self._digest = cache(lambda name: file_digest(manifest.folder / name) or "")

    def _job(self, method: Callable[..., Any], *arguments: Any) -> Job[Any]:
        return Job(self.case, partial(_call_generator, self.case, self.settings.root, method, *arguments))

    def _run_all(self, jobs: Sequence[Job[Any]]) -> Iterator[Any]:
        for result in self.pool.run_ordered(jobs):
            if isinstance(result, Failure):
                raise JobFailedError(result)
            yield result

    def _mark_broken(self, entry: ManifestEntry, failure: Failure) -> None:
        self.broken.add(entry.file)
        self.exit_code = max(self.exit_code, failure.report())

    def collect_assets(self, first: ManifestEntry) -> None:
        key = VariantKey(first.file, str(self.manifest.seed), first.key, first.printed)
        (self.assets,) = self._run_all([self._job(VariantGenerator.shared_assets, key, self.settings)])
        copies = {self.manifest.folder / name: path for path, name in self.assets.copies.items()}
        self.files |= {copy: path.read_bytes() for copy, path in copies.items() if not copy.exists()}

    def reconcile(self, entries: Sequence[ManifestEntry]) -> None:
        """Check the variants that are kept: restore those that are missing, and update the key for edited ones."""
        current = self.assets.sheet_digest
        unverified = [e for e in entries if e.source != current or not all(map(self._digest, e.texts))]
        jobs = [self._job(VariantGenerator.regenerate, entry.variant_key, self.assets) for entry in unverified]
        pairs = zip(unverified, self.pool.run_ordered(jobs), strict=True)
        if outdated := list_students([e for e, texts in pairs if not self._restore(e, texts) and e.attempts]):
            print_note(self.case, f"this has changed since {outdated} got a variant; --force issues anew")
        self._update_key_rows([entry for entry in entries if entry.file not in self.broken])

    def _restore(self, entry: ManifestEntry, texts: dict[str, str] | Failure | None) -> bool:
        """Restore the missing files of a variant, and return whether the current sheet still generates it."""
        contents = {name: text.encode() for name, text in texts.items()} if isinstance(texts, dict) else {}
        is_same = {name: digest(content) for name, content in contents.items()} == entry.texts
        missing = [name for name in entry.texts if not self._digest(name)]
        if is_same:
            entry.source = self.assets.sheet_digest
            self.files |= {self.manifest.folder / name: contents[name] for name in missing}
        elif missing:
            advice = "put it back, or use --force for a new variant"
            message = f"this file is missing, and the case no longer gives it; {advice}"
            self._mark_broken(entry, Failure(f"{self.manifest.folder / missing[0]}:1:1: {message}"))
        return is_same

    def _update_key_rows(self, entries: Sequence[ManifestEntry]) -> None:
        folder = self.manifest.folder
        digests = {e.file: {name: self._digest(name) or issued for name, issued in e.texts.items()} for e in entries}
        complete = (entry for entry in entries if all(map(self._digest, entry.texts)))
        unknown = [entry for entry in complete if entry.seen != digests[entry.file] or not entry.problem]
        jobs = [Job(folder / entry.file, partial(read_key_row, folder / entry.file)) for entry in unknown]
        for entry, row in zip(unknown, self.pool.run_ordered(jobs), strict=True):
            if isinstance(row, Failure):
                self._mark_broken(entry, row)
                continue
            if edited := [folder / name for name, seen in entry.seen.items() if seen != digests[entry.file].get(name)]:
                message = "this variant has been edited, and its row of the key and its sheets now follow it"
                print_note(edited[0], message)
                self.changed[entry.file] = max(path.stat().st_mtime for path in edited)
            _record(entry, row, digests[entry.file])

    def draw(self, entries: Sequence[ManifestEntry], *, force: bool) -> None:
        """Draw the variants in parallel. If two students get the same problem, the later one draws again."""
        seed, files = str(self.manifest.seed), {entry.file for entry in entries}
        taken = {entry.problem for entry in self.manifest.entries if entry.file not in files}
        for entry in entries:
            entry.attempts, entry.seed = entry.attempts if entry.seed == seed else [], seed
        entries = sorted(entries, key=lambda entry: not entry.attempts)
        jobs = [self._job(VariantGenerator.draw, entry.variant_key, self.assets, ()) for entry in entries]
        for entry, variant in zip(entries, list(self._run_all(jobs)), strict=True):
            if variant.key_row.fingerprint in taken:
                (variant,) = self._run_all([self._job(VariantGenerator.draw, entry.variant_key, self.assets, taken)])
            taken.add(variant.key_row.fingerprint)
            self._issue(entry, variant, force=force)

    def _issue(self, entry: ManifestEntry, variant: Variant, *, force: bool) -> None:
        contents = {name: text.encode() for name, text in variant.texts.items()}
        digests = {name: digest(content) for name, content in contents.items()}
        if not force and (foreign := next((n for n in digests if self._digest(n) not in ("", digests[n])), None)):
            message = "Cayley did not write this file, or it has been edited; move it, or use --force"
            self._mark_broken(entry, Failure(f"{self.manifest.folder / foreign}:1:1: {message}"))
            self.manifest.entries.remove(entry)
            return
        if differing := {name: content for name, content in contents.items() if self._digest(name) != digests[name]}:
            self.files |= {self.manifest.folder / name: content for name, content in differing.items()}
            self.changed[entry.file] = math.inf
        entry.attempts, entry.texts, entry.source = variant.attempts, digests, self.assets.sheet_digest
        _record(entry, variant.key_row, digests)

    def commit(self, folders: set[Path]) -> None:
        """Delete a variant's sheets before changing it, so that a killed run leaves none that contradicts the key."""

        def clear() -> None:
            for entry in (entry for entry in self.manifest.entries if entry.file in self.changed):
                remove_sheets(self.manifest, entry, folders, self.changed[entry.file])

        self.manifest.save(self.files, clear)


def _record(entry: ManifestEntry, row: KeyRow, seen: dict[str, str]) -> None:
    entry.problem, entry.answers, entry.asked, entry.seen = row.fingerprint, row.answers, row.asked, dict(seen)
