"""`inspect`: what a file or a run's folder holds, with no need of settings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, speak_as_in
from ethanol_is.cli.output import print_json, say, warn, wording
from gc_exports import EXACTNESS, may_be_export, read_export, read_trace, trace_files
from gc_exports.chemstation_ch import read_ch
from gc_exports.errors import InputError, NotAnExportError
from gc_exports.messages import Message
from gc_exports.records import DateOrder, Injection, Peak, ReadOptions, Signal, Trace

_TRACE_FORMAT = "chemstation-ch"


@dataclass(frozen=True)
class _Found:
    path: Path
    format: str
    injection: Injection
    traces: list[Trace | None]  # one for each signal


def inspect(
    path: Annotated[Path, typer.Argument(help="An export, a run's .D folder or a .ch trace.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    date_order: Annotated[
        str | None,
        typer.Option(metavar="ORDER", help="day-first or month-first, for dates like 03/04/2024."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of text that is not Unicode, as cp866.")
    ] = None,
) -> None:
    """Show what a file or a .D folder holds."""
    speak_as_in(DEFAULT_CONFIG)
    options = ReadOptions(date_order=_order(date_order), encoding=encoding)
    problems: list[InputError] = []
    try:
        if not path.exists():
            warn(InputError(Message("There is no such file or folder. Check its name."), path))
            raise typer.Exit(2)
        found = (_in_folder if path.is_dir() else _in_file)(path, options, problems)
    except OSError as error:
        warn(InputError(Message("This cannot be opened. Check that you may read it."), path))
        raise typer.Exit(1) from error
    if as_json:
        print_json([_as_json(item) for item in found])
    else:
        for item in found:
            for line in _as_text(item):
                say(line)
    for problem in problems:
        warn(problem)
    if problems:
        raise typer.Exit(1)


def _order(text: str | None) -> DateOrder | None:
    match text:
        case None | "day-first" | "month-first":
            return text
    warn(Message("--date-order must be day-first or month-first."))
    raise typer.Exit(2)


def _in_folder(folder: Path, options: ReadOptions, problems: list[InputError]) -> list[_Found]:
    """Of a ChemStation run's several exports, only the one that a report would use."""
    names = sorted(path.name for path in folder.iterdir() if path.is_file())
    found = []
    for name in filter(may_be_export, names):
        found += _in_file(folder / name, options, problems)
    problems[:] = {
        str(error): error for error in problems if not isinstance(error, NotAnExportError)
    }.values()
    if found and folder.resolve().suffix.lower() == ".d":
        best = max(EXACTNESS[item.format] for item in found)
        return [item for item in found if EXACTNESS[item.format] == best]
    for name in [] if found else trace_files(names):
        found += _in_file(folder / name, options, problems)
    if not found and not problems:
        message = Message("This folder itself holds no export. Name a run's .D folder, or a file.")
        problems.append(InputError(message, folder))
    return found


def _in_file(path: Path, options: ReadOptions, problems: list[InputError]) -> list[_Found]:
    def trace_of(index: int, signal: Signal) -> Trace | None:
        try:
            return read_trace(path, index, signal.name, options)
        except InputError as error:
            problems.append(error)
            return None

    try:
        if trace_files([path.name]):
            name = re.sub(r"^([A-Z]+\d)([A-Z])$", r"\1 \2", path.stem.upper())
            bare = Injection(None, None, (Signal(name, ()),))
            return [_Found(path, _TRACE_FORMAT, bare, [read_ch(path)])]
        export = read_export(path, options)
    except InputError as error:
        problems.append(error)
        return []
    return [
        _Found(path, export.format, run, [trace_of(index, signal) for signal in run.signals])
        for index, run in enumerate(export.injections)
    ]


def _as_json(found: _Found) -> dict[str, Any]:
    run = found.injection
    return {
        "file": str(found.path),
        "format": found.format,
        "sample": run.sample,
        "injected_at": run.injected_at and run.injected_at.isoformat(),
        "has_time_of_day": bool(run.injected_at and run.has_time_of_day),
        "date_problem": run.date_problem and str(run.date_problem),
        "processed_at": run.processed_at and run.processed_at.isoformat(),
        "instrument": run.instrument,
        "sequence": run.sequence,
        "method": run.method,
        "operator": run.operator,
        "vial": run.vial,
        "comment": run.comment,
        "signals": [
            {
                "name": signal.name,
                "peaks": [
                    {"name": peak.name, "time_min": peak.time_min, "area": peak.area}
                    for peak in signal.peaks
                ],
                "not_found": signal.not_found,
                "trace": trace and _trace_as_json(trace),
            }
            for signal, trace in zip(run.signals, found.traces, strict=True)
        ],
    }


def _trace_as_json(trace: Trace) -> dict[str, Any]:
    lowest, highest = min(trace.values), max(trace.values)
    in_pa = trace.unit == "pA"
    return {
        "points": len(trace.values),
        "step_ms": float(f"{trace.step_min * 60_000:.12g}"),
        "min_pa": lowest if in_pa else None,
        "max_pa": highest if in_pa else None,
        "unit": trace.unit,
        "min": lowest,
        "max": highest,
    }


def _as_text(found: _Found) -> Iterator[Message | str]:
    run = found.injection
    yield f"{found.path} ({found.format})"
    moment = run.injected_at if run.has_time_of_day else run.injected_at and run.injected_at.date()
    facts = [
        Message("Sample: {value}", value=run.sample),
        Message("Injected: {value}", value=run.date_problem or moment),
        Message("Instrument: {value}", value=run.instrument),
        Message("Sequence: {value}", value=run.sequence),
        Message("Method: {value}", value=run.method),
        Message("Operator: {value}", value=run.operator),
        Message("Comment: {value}", value=run.comment),
    ]
    yield from (fact for fact in facts if fact.values["value"])
    if not run.signals:
        yield Message("The export lists no peaks.")
    for signal, trace in zip(run.signals, found.traces, strict=True):
        yield ""
        yield Message("Signal {name}, peaks: {count}", name=signal.name, count=len(signal.peaks))
        if signal.peaks:
            yield Message("   time, min             area  name")
            yield from map(_peak_line, signal.peaks)
        if signal.not_found:
            yield Message("Not found: {names}", names=signal.not_found)
        if trace:
            yield Message(
                "Trace: {points} points, {step_ms:g} ms apart, from {min:g} to {max:g} {unit}",
                **_trace_as_json(trace) | {"unit": trace.unit or ""},
            )
    yield ""


def _peak_line(peak: Peak) -> str:
    time = "" if peak.time_min is None else wording().format_field(peak.time_min, ".3f")
    return f"{time:>12} {wording().format_field(peak.area, '16.4f')}  {peak.name or ''}".rstrip()
