"""What limits a study's figures, and how many more data it needs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.flags import Flag, Severity
from ethanol_is.analysis.validation.entries import SeriesKind
from ethanol_is.analysis.validation.levels import Level
from ethanol_is.analysis.validation.study import Study, Validation
from ethanol_is.method.outliers import Suspicion
from ethanol_is.reports.document import Cell, Table, Text, cells
from ethanol_is.reports.validation.words import compound_name, method_name
from gc_exports.messages import Message

_MOST_BATCHES_NAMED = 5


def has_example_certificate(validation: Validation) -> bool:
    return any(Flag.EXAMPLE_CERTIFICATE in each.flags for each in validation.material.standards)


def cautions(study: Study, validation: Validation) -> Iterator[Message]:
    yield from _shortages(study, validation.wanted_series)
    yield from _dependence(study)
    yield from _outliers(study)
    yield from _references(study)
    yield from _gaps(study)
    if validation.material.series_kind in (SeriesKind.OPERATOR, SeriesKind.INSTRUMENT):
        yield Message(
            "A series here spans many days, so s_r includes the change from day to day and is "
            "more than repeatability. For that, take batches as series."
        )
    if _flagged_batches(study):
        yield Message(
            "Some of these results were flagged in their batch reports; the dossier lists the "
            "flags. They are kept, since a study of only the good days would flatter the method. "
            "To drop a run for a known cause, exclude it in the sample sheet."
        )


def _named(study: Study, levels: Sequence[Level]) -> list[Text]:
    """A level's name alone where all its compounds are meant."""
    sizes = grouped(study.levels, lambda level: level.name)
    named: list[Text] = []
    for name, own in grouped(levels, lambda level: level.name).items():
        # A bare number would read as a count, or as a series.
        label = name if name[:1].isalpha() else Message("level {name}", name=name)
        if len(own) < len(sizes[name]):
            compounds = [compound_name(study, level.compound) for level in own]
            label = Message("{level} ({compounds})", level=label, compounds=compounds)
        named.append(label)
    return named


def _shortages(study: Study, wanted_series: int) -> Iterator[Message]:
    by_series: dict[int, list[Level]] = defaultdict(list)
    by_replicates: dict[int, list[Level]] = defaultdict(list)
    for level, figures in study.measured():
        if figures.more_series:
            by_series[figures.more_series].append(level)
        # Each new series in duplicate brings one replicate.
        if figures.more_replicates > figures.more_series:
            by_replicates[figures.more_replicates].append(level)
    for count, levels in by_series.items():
        yield Message(
            "Too few series for {levels}: {count} more needed, to make {wanted}.",
            levels=_named(study, levels),
            count=count,
            wanted=wanted_series,
        )
    for count, levels in by_replicates.items():
        yield Message(
            "Too few replicates for {levels}: {count} more needed, each a further result within "
            "a series.",
            levels=_named(study, levels),
            count=count,
        )


def _dependence(study: Study) -> Iterator[Message]:
    if dependent := [level for level, figures in study.measured() if not figures.is_independent]:
        yield Message(
            "Not independent of the calibration: {levels}. Results that made the calibration "
            "match their certified values by construction, so their bias, s_I and U are too "
            "small. These are marked †, and left out of the conclusion.",
            levels=_named(study, dependent),
        )
    for comparison in (each for each in study.comparisons if each.other_in_fit):
        yield Message(
            "On calibration days the controls are part of the other method's own fit ({method}), "
            "which favours it in the comparison.",
            method=method_name(study, comparison.other),
        )
    if len({entry.calibration for entry in study.standards} - {None}) == 1:
        yield Message(
            "All results rest on one calibration, so s_I lacks the scatter between calibrations "
            "and the bias is that calibration's. At least 1 more is needed."
        )


def _outliers(study: Study) -> Iterator[Message]:
    for method in study.methods:
        measured = study.measured(method)
        if removed := [level for level, figures in measured if figures.removed]:
            yield Message(
                "Outlying series were removed on request from {levels} ({method}).",
                method=method_name(study, method),
                levels=_named(study, removed),
            )
        kept = [
            level
            for level, figures in measured
            for test in figures.suspects
            if test.suspicion is Suspicion.OUTLIER and test.series not in figures.removed
        ]
        if kept:
            yield Message(
                "Outliers are included in the figures ({method}): {levels}. The table of "
                "outliers names the series. Look for their cause; --remove-outliers drops them.",
                method=method_name(study, method),
                levels=_named(study, list(dict.fromkeys(kept))),
            )


def _references(study: Study) -> Iterator[Message]:
    certified = [level for level in study.levels if (level.certified or 0) > 0]
    if bare := [level for level in study.levels if level not in certified]:
        yield Message(
            "No assigned value above zero for {levels}, so no bias in % and no uncertainty.",
            levels=_named(study, bare),
        )
    if unsure := [level for level in certified if level.u_ref_pct is None]:
        yield Message(
            "U is understated for {levels}: the certified values' own uncertainty is not given. "
            "Enter it as uncertainty_pct in the certificate, or as u_ref_pct in a table.",
            levels=_named(study, unsure),
        )
    if mixed := [level for level in certified if level.lots > 1]:
        yield Message(
            "The certified values differ by lot for {levels}. Each result is scaled by the "
            "latest certified value over its own.",
            levels=_named(study, mixed),
        )


def _gaps(study: Study) -> Iterator[Message]:
    method, measured = study.methods[0], study.measured()
    if absent := [level for level in study.levels if method not in level.figures]:
        yield Message(
            "No results at all ({method}) for {levels}.",
            method=method_name(study, method),
            levels=_named(study, absent),
        )
    if incomplete := [level for level, figures in measured if figures.missing]:
        yield Message(
            "Results that are missing, and left out: {count}, in {levels}.",
            count=sum(figures.missing for _, figures in measured),
            levels=_named(study, incomplete),
        )
    if flat := [level for level, figures in measured if figures.scatter.s_r == 0]:
        yield Message(
            "Replicates do not differ at all for {levels}. An s_r of 0 is not a real one: give "
            "the results with more digits, and check that none is a copy.",
            levels=_named(study, flat),
        )
    if low := [level for level, figures in measured if figures.scatter.mean <= 0]:
        yield Message(
            "The mean is not above zero for {levels}, so its scatter is not given in %.",
            levels=_named(study, low),
        )


def _flagged_batches(study: Study) -> dict[Flag, list[str]]:
    batches: dict[str, dict[str, None]] = defaultdict(dict)
    for entry in study.standards:
        for code in entry.flags:
            batches[code][entry.batch] = None
    return {
        flag: list(batches[flag])
        for flag in Flag
        if flag in batches and (flag.severity > Severity.NOTE or flag is Flag.RUN_EXCLUDED)
    }


def flag_table(study: Study) -> Table:
    header = [Message("Flag"), Message("Meaning"), Message("Batches"), Message("The latest")]
    table = Table(None, header)
    for flag, batches in _flagged_batches(study).items():
        latest = Message("{names}", names=batches[-_MOST_BATCHES_NAMED:])
        table.rows.append([*cells(flag.value, GUIDE[flag].title, len(batches)), Cell(latest)])
    return table
