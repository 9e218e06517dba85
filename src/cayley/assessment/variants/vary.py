"""`cayley vary`. Once issued, the files of a variant stay, and the key and the sheets follow them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cayley._errors import Position, case_error
from cayley.api.building import BuildSettings
from cayley.assessment.class_tables import write_answer_table, write_key
from cayley.assessment.manifest import Manifest, ManifestEntry, read_manifest
from cayley.assessment.tables.roster import Student
from cayley.assessment.variants import printouts
from cayley.assessment.variants.enrolment import enrol
from cayley.assessment.variants.transaction import JobFailedError, VariantTransaction
from cayley.jobs.batch import Batch, report_failure
from cayley.jobs.dependencies import style_digest
from cayley.jobs.pool import WorkerPool
from cayley.writers.files import relative_path

DEFAULT_SEED = "1"


@dataclass(frozen=True)
class VaryOptions:
    """What the command was told. A `seed` or a folder for the `problems` that is left out is remembered."""

    case: Path
    folder: Path
    settings: BuildSettings
    seed: str | None = None
    problems: Path | None = None
    merge: bool = False
    force: bool = False


def issue_variants(order: VaryOptions, students: Sequence[Student], workers: WorkerPool) -> int:
    """Gives the exit code."""
    ledger = read_manifest(order.folder, order.case.stem)
    folders = {order.folder, printouts.problems_folder(ledger)}
    _apply_options(order, ledger)
    entries, new = enrol(ledger, students, order.case.suffix, force=order.force)
    issue, drawn = VariantTransaction(order.case, order.settings, ledger, workers), entries if order.force else new
    try:
        issue.collect_assets(entries[0])
        redrawn = {entry.file for entry in drawn}
        issue.reconcile([entry for entry in ledger.entries if entry.file not in redrawn])
        issue.draw(drawn, force=order.force)
    except JobFailedError as stop:
        return report_failure(stop.failure)
    issue.commit(folders | {printouts.problems_folder(ledger)})
    written = [*(order.folder / entry.file for entry in entries), write_key(ledger), write_answer_table(ledger, new)]
    print(*filter(None, written), sep="\n", flush=True)
    return max(issue.exit_code, _build_sheets(order, issue, entries, workers))


def _apply_options(order: VaryOptions, ledger: Manifest) -> None:
    if order.seed is not None and ledger.seed not in (None, order.seed) and ledger.entries and not order.force:
        message = (
            f"the variants here were issued with the seed {ledger.seed}; leave out --seed to keep them, "
            "choose another -o, or use --force to draw them anew"
        )
        raise case_error(Position(str(ledger.key_path)), message)
    ledger.seed = next(seed for seed in (order.seed, ledger.seed, DEFAULT_SEED) if seed is not None)
    if order.problems:
        if order.folder.resolve().is_relative_to(order.problems.resolve()):
            message = "this folder would hold the solutions too; give --problems one that -o is not within"
            raise case_error(Position(str(order.problems)), message)
        ledger.problems = relative_path(order.problems.resolve(), order.folder.resolve())


def _build_sheets(
    order: VaryOptions, issue: VariantTransaction, named: Sequence[ManifestEntry], workers: WorkerPool
) -> int:
    """A sheet that is there is left alone, unless the engine or the templates have changed."""
    ledger, settings = issue.ledger, order.settings
    if not settings.formats:
        return 0
    look, files = style_digest(settings), {entry.file for entry in named}
    is_restyled = ledger.style not in ("", look)
    wanted = files | issue.changed.keys()
    targets = [
        target
        for entry in ledger.entries
        if entry.file not in issue.broken and (order.merge or entry.file in wanted)
        for target in printouts.sheet_targets(
            ledger, entry, settings, anew=is_restyled or (order.force and entry.file in files)
        )
    ]
    exit_code = Batch(force=order.force).build(targets, workers)
    if ledger.style != look and not exit_code:
        ledger.style = look
        ledger.save({})
    if order.merge:
        print(printouts.merge_sheets(ledger, force=order.force))
    return exit_code
