"""A sample's history in words: batch by batch, and in each revision only what changed."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby
from math import isclose
from typing import Any

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.ledger.results import Change
from ethanol_is.reports.batch.words import COMPOUND, ROLES
from ethanol_is.reports.document import digits
from gc_exports.messages import Message, Term, Wording

CAUSES = {
    "first": Message("the batch was first reported"),
    "runs": Message("a run was added to the batch or left it"),
    "exports": Message("a run was integrated or exported again"),
    "traces": Message("a raw trace appeared or changed"),
    "files": Message("an export was moved, copied or removed"),
    "sample-sheet": Message("the sample sheet changed"),
    "certificate": Message("the certificate changed"),
    "calibration": Message("the calibration in force or an earlier control changed"),
    "settings": Message("the settings changed"),
    "program": Message("the program was updated"),
    "regrouped": Message("the batch's runs were regrouped or renamed"),
    "forced": Message("the batch was worked out again from the same inputs"),
}
_WORDS: dict[Any, Message] = {**ROLES, "pass": Message("pass"), "fail": Message("FAIL")}
_TITLES: dict[Any, Message] = {flag: guide.title for flag, guide in GUIDE.items()}
_MG_L_AA, _PCT = Message("mg/L AA"), Message("%")
_COLUMNS: dict[str, tuple[Message, Message | str]] = {
    "ethanol_is_mg_l_aa": (Message("Result"), _MG_L_AA),
    "uncertainty_mg_l_aa": (Message("U"), _MG_L_AA),
    "external_mg_l": (Message("External"), Message("mg/L")),
    "external_mg_l_aa": (Message("External"), _MG_L_AA),
    "internal_mg_l_aa": (Message("Added standard"), _MG_L_AA),
    "certified_mg_l_aa": (Message("Certified"), _MG_L_AA),
    "ethanol_is_bias_pct": (Message("Bias"), _PCT),
    "external_bias_pct": (Message("External bias"), _PCT),
    "trueness": (Message("Trueness"), ""),
    "repeatability": (Message("Repeatability"), ""),
}
_OF_THE_SAMPLE = {
    "injections": Message("Injections"),
    "injected_at": Message("First injection"),
    "role": Message("Role"),
    "instrument": Message("Instrument"),
}
_PAGE_WIDTH = 100
_NOISE = 1e-9


def change_json(change: Change) -> dict[str, Any]:
    row = change.row
    return {
        "sample": row.sample,
        "batch": row.batch,
        "detector": row.detector,
        "compound": row.compound,
        "revision": change.revision,
        "reported_at": change.reported_at,
        "causes": change.causes,
        "explanation": str(_explanation(change)),
        "old": _row_json(change.old),
        "new": _row_json(change.new),
    }


def _row_json(row: ResultRow | None) -> dict[str, Any] | None:
    if row is None:
        return None
    verdicts = {"trueness": row.trueness or None, "repeatability": row.repeatability or None}
    return row._asdict() | verdicts | {"flags": row.flags.split()}


def _explanation(change: Change) -> Message:
    return Message("{items:;}", items=[CAUSES.get(cause, cause) for cause in change.causes])


def history_lines(changes: Sequence[Change], wording: Wording) -> Iterator[str]:
    groups = grouped(changes, lambda each: (each.row.batch, each.row.sample, each.row.detector))
    for place, own in enumerate(sorted(groups.values(), key=lambda own: own[0].row.injected_at)):
        row = own[-1].row
        title = Message(
            "{sample} in the batch {batch} ({detector}, injected {moment})",
            sample=row.sample,
            batch=row.batch,
            detector=row.detector,
            moment=datetime.fromisoformat(row.injected_at),
        )
        yield "\n" * bool(place) + wording.say(title)
        compounds = {each.row.compound for each in own}
        for _, event in groupby(own, lambda each: (each.revision, each.reported_at, each.causes)):
            heading, *lines = _revision(list(event), compounds, wording)
            yield f"\n  {heading}"
            yield from (f"    {line}".rstrip() for line in lines)


def _revision(changes: list[Change], compounds: set[str], wording: Wording) -> Iterator[str]:
    first = changes[0]
    facts = {
        "number": first.revision,
        "moment": datetime.fromisoformat(first.reported_at).strftime(
            f"{wording.date_format} %H:%M:%S"
        ),
        "cause": _explanation(first),
    }
    if first.causes == ["regrouped"]:
        yield wording.say(Message("Revision {number} was withdrawn on {moment}: {cause}.", **facts))
    else:
        yield wording.say(Message("Revision {number}, {moment}: {cause}.", **facts))
    kept = [each for each in changes if not each.withdrawn]
    notes = [*_sample_notes(kept, wording), *_flag_notes(kept, compounds)]
    if gone := [Term(each.row.compound) for each in changes if each.withdrawn]:
        notes.append(Message("No longer reported here: {names}.", names=gone))
    lines = [*_tables(kept, wording), *map(wording.say, notes)]
    yield from lines or [wording.say(Message("Nothing changed within nine digits."))]


def _tables(changes: list[Change], wording: Wording) -> Iterator[str]:
    """Columns that do not fit the page go on below."""
    cells = [{key: _cell(each, key, wording) for key in _COLUMNS} for each in changes]
    rows = [(each.row, own) for each, own in zip(changes, cells, strict=True) if any(own.values())]
    names = _padded([COMPOUND, "", *(Term(row.compound) for row, _ in rows)], wording)
    lines = names
    for key, heading in _COLUMNS.items():
        if any(own[key] for _, own in rows):
            column = _padded([*heading, *(own[key] for _, own in rows)], wording)
            if lines is not names and len(lines[0] + column[0]) > _PAGE_WIDTH:
                yield from [*lines, ""]
                lines = names
            lines = [line + cell for line, cell in zip(lines, column, strict=True)]
    yield from lines if rows else ()


def _padded(cells: Sequence[Message | str], wording: Wording) -> list[str]:
    texts = [wording.format_field(each) for each in cells]
    return [text.ljust(max(map(len, texts)) + 3) for text in texts]


def _cell(change: Change, key: str, wording: Wording) -> str:
    """Empty where there is nothing new. A change gets as many digits as it needs to show."""
    new = getattr(change.row, key)
    if change.old is None:
        return "" if new in (None, "") else _shown(new, key, 0, wording)
    old = getattr(change.old, key)
    are_numbers = isinstance(old, float) and isinstance(new, float)
    if old == new or (are_numbers and isclose(old, new, rel_tol=_NOISE, abs_tol=_NOISE)):
        return ""
    for more_digits in range(10):
        before, after = (_shown(each, key, more_digits, wording) for each in (old, new))
        if before != after:
            break
    return f"{before} -> {after}"


def _shown(value: Any, key: str, more_digits: int, wording: Wording) -> str:
    if isinstance(value, float):
        spec = f"+z.{1 + more_digits}f" if key.endswith("_pct") else digits(value, 4 + more_digits)
        return wording.format_field(value, spec)
    if key == "injected_at":
        return wording.format_field(datetime.fromisoformat(value))
    if value in (None, ""):
        return wording.say(Message("no value"))
    return wording.format_field(value if key == "instrument" else _WORDS.get(value, value))


def _sample_notes(changes: list[Change], wording: Wording) -> Iterator[Message]:
    for key, label in _OF_THE_SAMPLE.items():
        told = (_cell(each, key, wording) for each in changes if each.old or key == "injections")
        for text in filter(None, dict.fromkeys(told)):
            yield Message("{label}: {value}.", label=label, value=text)


def _flag_notes(changes: list[Change], all_compounds: set[str]) -> Iterator[Message]:
    compounds: dict[tuple[bool, str], list[Term]] = {}
    for change in changes:
        old, new = change.old.flags.split() if change.old else [], change.row.flags.split()
        for flag in dict.fromkeys(old + new):
            if (flag in old) != (flag in new):
                compounds.setdefault((flag in new, flag), []).append(Term(change.row.compound))
    for (is_raised, flag), names in compounds.items():
        which = Message("all compounds") if set(names) == all_compounds else names
        values = {"title": _TITLES.get(flag, flag), "names": which}
        if is_raised:
            yield Message("Flagged: {title} ({names}).", **values)
        else:
            yield Message("Flag removed: {title} ({names}).", **values)
