"""ChemStation's Report.TXT: a header of `key : value` pairs, and tables of fixed width."""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile

from gc_exports.assembly import (
    check_peak_count,
    check_total,
    moment_or_none,
    number,
    number_or_none,
    peak_name,
    positive,
    require,
    rounding_of,
    signal_name,
    signal_of,
    text_or_none,
    when,
)
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.records import DateOrder, Injection, Peak, Signal
from gc_exports.source import Source
from gc_exports.tolerant import date_order_of

Row = dict[str, str]

_END = "*** End of Report ***"
_START = re.compile(r"^ *Data File .*\s+Sample Name:", re.MULTILINE)
_FIELD = re.compile(r" ?([A-Z][\w. ]{2,24}?):? *:(?: (.*)|$)")
_SECOND_FIELD = re.compile(r"\s+(Seq\. Line|Location|Vial|Inj|Inj Volume) :(.*)")
_PAIRED = {"Acq. Operator", "Acq. Instrument", "Injection Date", "Sample Name"}
_DATE_LINE = re.compile(r" ?(Injection Date|Last changed|Calib\. Data Modified)")
_PRINTED = re.compile(r"(?<!\S)\d{1,4}[-./]\w+\.?[-./]\d{2,4},? \d\d?:\d\d:\d\d( [AP]M)?")
_SIGNAL = re.compile(r" *Signal (\d{1,3}): (.*)")
_RULER = re.compile(r" *-+(\|-*)+\s*$")
_PAGE_BREAK = re.compile(r"\s*(Data File |Sample Name:|$)|.*Page +\d+ of +\d+")


def recognises(source: Source) -> bool:
    return bool(_START.search(source.opening[:2000]))


def read(source: Source) -> list[Injection]:
    """A sequence may print all its runs into one file."""
    *reports, rest = source.text.split(_END)
    # A page's heading may follow the end mark, but not the start of another run.
    require(reports and "====" not in rest.partition("Data File")[2])
    lines = [report.strip("\r\n").splitlines() for report in reports]
    dates = [line for report in lines for line in report if _DATE_LINE.match(line)]
    order = date_order_of([*dates, *map(_printed_at, lines)], source.options.date_order)
    return [_injection(report, order) for report in lines]


def _injection(lines: list[str], order: DateOrder | None) -> Injection:
    fields = _fields(lines)
    data_file = next((line for line in lines if "Data File " in line), "")

    def text(*keys: str) -> str | None:
        return next((text_or_none(" ".join(fields[key])) for key in keys if key in fields), None)

    require(data_file and "Sample Name" in fields)
    method = _path(fields.get("Acq. Method") or fields.get("Method") or [], data_file)
    vial = re.search(r"[\w-]*\d", text("Location", "Vial") or "")
    return Injection(
        sample=text("Sample Name"),
        signals=_signals(lines),
        **when(text("Injection Date"), order),
        processed_at=moment_or_none(_printed_at(lines), order),
        instrument=text("Acq. Instrument"),
        sequence=text_or_none(_path(fields.get("Sequence File", []), data_file)),
        operator=text("Acq. Operator"),
        vial=vial[0] if vial else None,
        comment=text("Sample Info"),
        method=text_or_none(re.sub(r"(?i)(?<=\.M) ?\(.*", "", method).rpartition("\\")[2]),
        multiplier=positive(number_or_none(text("Multiplier"))),
        dilution=positive(number_or_none(text("Dilution"))),
    )


def _printed_at(lines: list[str]) -> str | None:
    """From the line of instrument, time and operator that heads the report or ends its pages."""
    heading = list(takewhile(lambda line: "====" not in line, lines))
    for line in [*heading, *(line for line in lines if " Page " in line)]:
        if not re.match(r"\s*(Data File |Sample Name:)", line) and (found := _PRINTED.search(line)):
            return found[0]
    return None


def _fields(lines: list[str]) -> dict[str, list[str]]:
    """Each key's first value, as the lines that it takes."""
    fields: dict[str, list[str]] = {}
    value: list[str] = []
    for line in takewhile(lambda line: not _SIGNAL.match(line), lines):
        if field := _FIELD.match(line):
            value = [field[2] or ""]
            fields.setdefault(field[1], value)
            if field[1] in _PAIRED and (second := _SECOND_FIELD.search(" " + value[0])):
                value[0] = value[0][: second.start()]
                fields.setdefault(second[1], [second[2]])
                value = []
        elif re.match(r" {18,19}\S", line):
            value.append(line[18:])
        elif line.strip():
            value = []
    return fields


def _path(parts: list[str], data_file: str) -> str:
    """A path that was broken at a space has lost it. The data file's is never broken."""
    path = ""
    for part in parts:
        path += f" {part}" if path and f"{path} {part[0]}".lower() in data_file.lower() else part
    return path


def _signals(lines: list[str]) -> tuple[Signal, ...]:
    names: dict[str, str] = {}
    peaks: dict[str, list[Peak]] = {}
    for current, rows in _tables(lines, names):
        table: dict[str, list[Peak]] = {}
        for row in rows:
            table.setdefault(row.get("Sig", current), []).append(_peak(row))
        require(table.keys() <= names.keys())
        # A second report on the same run is worth having only for its names.
        peaks |= {n: table[n] for n in table if not any(peak.name for peak in peaks.get(n, []))}
    return tuple(signal_of(name, peaks.get(n, [])) for n, name in names.items())


def _tables(lines: list[str], names: dict[str, str]) -> Iterator[tuple[str, list[Row]]]:
    """Each table with the number of the signal above it. Notes the signals' names on the way."""
    lines = list(takewhile(lambda line: "Summed Peaks Report" not in line, lines))
    starts = [at for at, line in enumerate(lines) if _SIGNAL.match(line)]
    require(starts or not any(line.lstrip().startswith("Totals") for line in lines))
    for start, end in pairwise([*starts, len(lines)]):
        signal, description = _SIGNAL.findall(lines[start])[0]
        names.setdefault(signal, signal_name(description))
        block = list(takewhile(lambda line: "====" not in line, lines[start + 1 : end]))
        ruler = next((at for at, line in enumerate(block) if _RULER.match(line)), 0)
        if ruler >= 2:
            yield signal, _rows(block[ruler - 2 :])
        else:
            require(not any(re.search("RetTime|Totals", line) for line in block))


def _rows(block: list[str]) -> list[Row]:
    """`block` starts with two lines of headings and the ruler."""
    head, body = block[:3], block[3:]
    check_peak_count(len(body))
    cuts = [bar.end() for bar in re.finditer(r"\|", head[2])]

    def cells(line: str) -> list[str]:
        return [line[start:end].strip() for start, end in pairwise([0, *cuts, None])]

    headings = [
        f"{top} %" if "%" in unit else top
        for top, unit in zip(cells(head[0]), cells(head[1]), strict=True)
    ]
    require("RetTime" in headings)
    if "Area" not in headings:
        raise InputError(Message("The report has no peak areas. Base it on area, not on height."))
    totals = next((at for at, line in enumerate(body) if line.lstrip().startswith("Totals")), None)
    lines = list(takewhile(str.strip, body)) if totals is None else body[:totals]
    lines = [line for line in lines if line not in head and not _PAGE_BREAK.match(line)]
    # In a row that is out of line, `methyl acetate` could be cut to `ethyl acetate`.
    require(not any(re.match(r"\S\S", line[at - 1 :]) for line in lines for at in cuts))
    rows = [dict(zip(headings, cells(line), strict=True)) for line in lines]
    total = "" if totals is None else cells(body[totals])[headings.index("Area")]
    if (printed := number_or_none(total)) is not None:
        areas = [row["Area"] for row in rows if number(row["Area"])]
        tolerance = sum(map(rounding_of, [total, *areas])) + 2e-7 * abs(printed)
        check_total((number(area) or 0 for area in areas), printed, tolerance)
    return rows


def _peak(row: Row) -> Peak:
    require(row["Area"] and row["RetTime"])
    return Peak(
        name=peak_name(row.get("Name")),
        time_min=positive(number(row["RetTime"])),
        area=number(row["Area"]) or 0.0,
        height=positive(number_or_none(row.get("Height"))),
        kind=text_or_none(row.get("Type")),
    )
