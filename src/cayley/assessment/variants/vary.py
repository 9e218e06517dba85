"""`cayley vary` issues variants. Issued files are kept, and the key and the sheets are derived from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cayley._errors import Position, case_error
from cayley.api.building import BuildSettings, BuildTarget
from cayley.assessment.class_tables import write_answer_table, write_key
from cayley.assessment.manifest import Manifest
from cayley.assessment.manifest_reader import read_manifest
from cayley.assessment.tables.roster import Student
from cayley.assessment.variants import printouts
from cayley.assessment.variants.enrolment import enrol
from cayley.assessment.variants.transaction import JobFailedError, VariantTransaction
from cayley.jobs.batch import Batch
from cayley.jobs.dependencies import style_digest
from cayley.jobs.pool import WorkerPool
from cayley.writers.files import relative_path

DEFAULT_SEED = "1"


@dataclass(frozen=True)
class VaryOptions:
    """The options of `cayley vary`. If `seed` or `problems` is None, the value in the manifest is used."""

    case: Path
    folder: Path
    settings: BuildSettings
    seed: str | None = None
    problems: Path | None = None
    merge: bool = False
    force: bool = False


def issue_variants(options: VaryOptions, students: Sequence[Student], pool: WorkerPool) -> int:
    """Issue a variant to each student, and return the exit code."""
    manifest = read_manifest(options.folder, options.case.stem)
    folders = {options.folder, printouts.problems_folder(manifest)}
    _apply_options(options, manifest)
    entries, new = enrol(manifest, students, options.case.suffix, force=options.force)
    transaction = VariantTransaction(options.case, options.settings, manifest, pool)
    drawn = entries if options.force else new
    try:
        transaction.collect_assets(entries[0])
        redrawn = {entry.file for entry in drawn}
        transaction.reconcile([entry for entry in manifest.entries if entry.file not in redrawn])
        transaction.draw(drawn, force=options.force)
    except JobFailedError as error:
        return error.failure.report()
    transaction.commit(folders | {printouts.problems_folder(manifest)})
    tables = filter(None, [write_key(manifest), write_answer_table(manifest, new)])
    print(*(options.folder / entry.file for entry in entries), *tables, sep="\n", flush=True)
    return max(transaction.exit_code, _build_sheets(options, transaction, {entry.file for entry in entries}))


def _apply_options(options: VaryOptions, manifest: Manifest) -> None:
    is_new_seed = options.seed is not None and manifest.seed not in (None, options.seed)
    if is_new_seed and manifest.entries and not options.force:
        message = (
            f"the variants here were issued with the seed {manifest.seed}; leave out --seed to keep them, "
            "choose another -o, or use --force to draw them anew"
        )
        raise case_error(Position(str(manifest.key_path)), message)
    manifest.seed = next(seed for seed in (options.seed, manifest.seed, DEFAULT_SEED) if seed is not None)
    if options.problems:
        if options.folder.resolve().is_relative_to(options.problems.resolve()):
            message = "this folder would hold the solutions too; give --problems one that -o is not within"
            raise case_error(Position(str(options.problems)), message)
        manifest.problems = relative_path(options.problems.resolve(), options.folder.resolve())


def _build_sheets(options: VaryOptions, transaction: VariantTransaction, files: set[str]) -> int:
    """Build the missing sheets, or all of them if the engine or the templates have changed."""
    manifest, settings = transaction.manifest, options.settings
    if not settings.formats:
        return 0
    style, wanted, targets = style_digest(settings), files | transaction.changed.keys(), list[BuildTarget]()
    for entry in manifest.entries:
        if entry.file not in transaction.broken and (options.merge or entry.file in wanted):
            rebuild = manifest.style not in ("", style) or (options.force and entry.file in files)
            targets += printouts.sheet_targets(manifest, entry, settings, rebuild=rebuild)
    exit_code = Batch(force=options.force).build(targets, transaction.pool)
    if manifest.style != style and not exit_code:
        manifest.style = style
        manifest.save({})
    if options.merge:
        print(printouts.merge_sheets(manifest, force=options.force))
    return exit_code
