"""The whole examination, part by part."""

import os
import time
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path

from ethanol_is.analysis.batching import PlannedRun, grouped
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.flags import Flag
from ethanol_is.doctor import set_up
from ethanol_is.doctor.diagnosis import Diagnosis, Level, to_change
from ethanol_is.doctor.newest import Contents, Entry, contents_of
from ethanol_is.doctor.runs import check_instrument, quoted, unknown_names
from ethanol_is.doctor.trial import Trial, run_trial
from ethanol_is.intake.scan import as_text
from ethanol_is.pipeline import check_folders
from ethanol_is.reports.batch.files import report_files
from ethanol_is.reports.journal import journal_files
from ethanol_is.settings.model import Settings, is_under
from gc_exports.errors import InputError
from gc_exports.messages import Message

# Of each data folder. The search goes further back only for a calibration.
_RUNS_TO_READ = (150, 1500)
_RUNS_FOR_THE_EXPORT = 20
_LONGEST_RUN_S = 2 * 3600
_MOST_FILES = 3

Part = tuple[Message, Iterable[Diagnosis]]


def examine(settings: Settings, today: date) -> Iterator[Part]:
    """Raises InputError if the settings name no folders."""
    if not settings.data:
        check_folders(settings)
    out = settings.out_folder
    yield Message("Certificate"), set_up.check_certificates(settings, today)
    yield (
        Message("Reports and ledger"),
        [*set_up.check_reports_folder(settings), *set_up.check_ledger(settings)],
    )
    faults = list(_folder_faults(settings))
    roots = [root for root in settings.data if root not in (each.path for each in faults)]
    contents = contents_of(roots, out)
    trial = _try_newest(contents, settings)
    yield Message("Data folders"), [*faults, *_check_data(roots, contents, trial, settings)]
    plans = grouped(trial.plans, lambda plan: plan.instrument)
    for name, results in grouped(trial.results, lambda batch: batch.plan.instrument).items():
        title = Message("Newest runs of {name}", name=name) if name else Message("Newest runs")
        yield title, check_instrument(results, plans[name], trial.problems, settings, today)
    yield Message("Form and templates"), [*set_up.check_form(settings), *_pages(trial, settings)]


def _folder_faults(settings: Settings) -> Iterator[Diagnosis]:
    for root in settings.data:
        try:
            check_folders(settings.model_copy(update={"data": (root,)}))
        except InputError as problem:
            yield to_change(problem)
        if not os.path.exists(root):
            message = Message(
                "There is no such folder. Correct `data`, or connect the drive or the share."
            )
            yield Diagnosis(Level.CHANGE, message, root)
    for rule in settings.folder:
        if not any(is_under(rule.path, r) or is_under(r, rule.path) for r in settings.data):
            message = Message("This [[folder]] entry lies in no data folder, and is not used.")
            yield Diagnosis(Level.NOTE, message, str(rule.path))
        elif not os.path.isdir(rule.path):
            message = Message("This [[folder]] entry names a folder that is not there.")
            yield Diagnosis(Level.NOTE, message, str(rule.path))


def _try_newest(contents: Contents, settings: Settings) -> Trial:
    folders = contents.by_data_folder.values()
    for count in _RUNS_TO_READ:
        trial = run_trial([entry for entries in folders for entry in entries[:count]], settings)
        newest = {batch.plan.instrument: batch for batch in trial.results if batch.detectors}
        calibrated = all(each.calibration for b in newest.values() for each in b.detectors)
        if (newest and calibrated) or all(len(entries) <= count for entries in folders):
            break
    return trial


def _check_data(
    roots: list[Path], contents: Contents, trial: Trial, settings: Settings
) -> Iterator[Diagnosis]:
    problems = contents.problems + trial.overview.problems
    yield from _told_once(problems)
    # An export that cannot be read is told of above, and shows that exporting is on.
    files = [each.path for each in trial.sightings] + [str(each.path) for each in problems]
    exported = {str(folder) for path in files for folder in Path(path).parents}
    for folder, entries in contents.by_data_folder.items():
        yield from _check_export(folder, entries, exported)
    for root in roots:
        top = as_text(str(root))
        if count := sum(any(is_under(s.path, top) for s in r.sightings) for r in _runs(trial)):
            yield Diagnosis(Level.FINE, Message("Newest runs read: {count}.", count=count), root)
        elif not any(is_under(path, top) for path in files):
            message = Message(
                "No export was found here. Name the folder to which the chromatograph's program "
                "exports its results. `ethanol-is inspect FILE` tells why a file is passed over."
            )
            yield Diagnosis(Level.CHANGE, message, root)
    faulty = {str(each.path) for each in problems}
    if sound := [path for path in trial.sheet_paths if path not in faulty]:
        yield Diagnosis(Level.FINE, Message("Sample sheets read: {count}.", count=len(sound)))
    yield from _check_identity(trial, settings)


def _runs(trial: Trial) -> Iterator[PlannedRun]:
    return (run for plan in trial.plans for run in plan.runs)


def _told_once(problems: list[InputError]) -> Iterator[Diagnosis]:
    """One cause may touch every run."""
    for alike in grouped(problems, lambda each: _cause(each.message)).values():
        yield from map(to_change, alike[:_MOST_FILES])
        if len(alike) > _MOST_FILES:
            message = Message("More of the same kind: {count}.", count=len(alike) - _MOST_FILES)
            yield Diagnosis(Level.NOTE, message)


def _cause(message: Message) -> str:
    inner = message.values.get("problem")
    return inner.template if isinstance(inner, Message) else message.template


def _check_export(folder: str, entries: list[Entry], exported: set[str]) -> Iterator[Diagnosis]:
    runs = [entry for entry in entries if entry.is_folder][:_RUNS_FOR_THE_EXPORT]
    bare = [entry for entry in runs if entry.path not in exported]
    if len(runs) > 1 and bare == runs[:1]:
        age_s = time.time() - bare[0].modified_ns / 1e9
        if age_s < _LONGEST_RUN_S:
            message = Message("The newest run has no export yet. It may still be under way.")
            yield Diagnosis(Level.NOTE, message, bare[0].path)
            return
    if not bare:
        return
    facts = {
        "count": len(bare),
        "runs": len(runs),
        "example": os.path.relpath(bare[0].path, folder),
    }
    if bare[0] is runs[0] or 2 * len(bare) >= len(runs):
        message = Message(
            "The Excel export seems to be off: of the newest .D folders ({runs}), {count} hold no "
            "export, such as {example}. In ChemStation open Report > Specify Report, add File "
            "to the destinations, tick XLS, save the method, and reprocess those runs.",
            **facts,
        )
        yield Diagnosis(Level.CHANGE, message, folder)
    else:
        message = Message(
            "Of the newest .D folders ({runs}), {count} hold no export and are not reported, such "
            "as {example}. Unless they were aborted, switch on the Excel export in their method.",
            **facts,
        )
        yield Diagnosis(Level.NOTE, message, folder)


def _check_identity(trial: Trial, settings: Settings) -> Iterator[Diagnosis]:
    """Whose runs these are, and whether they are of spirits at all."""
    ambiguous = [plan for plan in trial.plans if plan.instrument_ambiguous]
    for name, plans in grouped(ambiguous, lambda plan: plan.instrument).items():
        roots = {each.root for plan in plans for run in plan.runs for each in run.sightings}
        message = Message(
            "These data folders share the default instrument name “{name}”: {folders}. {advice}",
            name=name,
            folders=sorted(roots),
            advice=GUIDE[Flag.INSTRUMENT_AMBIGUOUS].advice,
        )
        yield Diagnosis(Level.CHANGE, message)
    if others := [batch for batch in trial.results if not batch.detectors]:
        message = Message(
            "No known congener is in {batches}, so nothing there is quantified. Unknown peak "
            "names: {names}. If these are spirits, name the peaks in the method, or give your "
            "names as aliases in [[compound]] entries, or the times in a [[retention]] entry.",
            batches=quoted([batch.plan.id for batch in reversed(others)]),
            names=quoted(unknown_names(others, settings)) or Message("none"),
        )
        yield Diagnosis(Level.CHANGE if len(others) == len(trial.results) else Level.NOTE, message)


def _pages(trial: Trial, settings: Settings) -> list[Diagnosis]:
    """A template whose syntax is sound may still fail on real results."""
    of_syntax = list(set_up.check_templates(settings))
    if not of_syntax or of_syntax[0].level is Level.CHANGE:
        return of_syntax
    without_form = settings.model_copy(update={"form": None})
    newest = [batch for batch in trial.results if batch.detectors][-1:]
    problems = [report_files(batch, 1, without_form)[1] for batch in newest]
    problems.append(journal_files(trial.overview, settings)[1])
    return [to_change(each) for each in problems if each] or of_syntax
