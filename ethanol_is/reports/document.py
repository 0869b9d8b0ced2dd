"""The view model: tables of cells, which the HTML and Excel writers lay out and never calculate."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from math import floor, log10
from typing import NamedTuple

from ethanol_is.method.checks import NOISE_DIGITS, Verdict
from gc_exports.messages import Message

Text = Message | str
Value = Text | float | date | None
NUMBER = (float, int)


class Tone(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    WARN = "warn"
    MUTED = "muted"
    STRONG = "strong"


@dataclass(slots=True, eq=False)
class Cell:
    """A value, and how a workbook comes by it.

    `spec` is a Python format such as `.2f`, `+.1f` or `.4e`. In `formula`, `{0}` stands for the
    first of `refs`: a cell, a span of cells, or a text. A cell has one place in a workbook.
    """

    value: Value = None
    spec: str = ""
    formula: str = ""
    refs: Sequence["Cell | Span | Text"] = ()
    tone: Tone | None = None


class Span(NamedTuple):
    first: Cell
    last: Cell


@dataclass
class Table:
    title: Text | None
    header: Sequence[Text]  # none for a list of names and values
    rows: list[list[Cell]] = field(default_factory=list)
    note: Text | None = None
    label_columns: int = 1  # these tell the rows apart, and are repeated when a table is split


@dataclass
class Sheet:
    name: Text
    blocks: Sequence[Table | Cell]  # a cell by itself is a paragraph
    freeze: bool = False  # the first table's header


REMARKS = Message("Remarks")
VERDICT_WORDS = {Verdict.PASS: Message("✓ pass"), Verdict.FAIL: Message("✗ FAIL")}


def cells(*values: Value) -> list[Cell]:
    return [Cell(value) for value in values]


def digits(value: float | None, significant: int = 4) -> str:
    """The format that shows so many significant digits, and all the whole ones."""
    if not value:
        return ".2f"
    magnitude = floor(log10(abs(value)))
    if not -5 < magnitude < 12:
        return f".{significant - 1}e"
    return f".{max(significant - 1 - magnitude, 0)}f"


def number(
    value: float | None, formula: str = "", *refs: Cell | Span | Text, spec: str = ""
) -> Cell:
    """Without a value there is no formula either: what is unknown stays empty."""
    return Cell() if value is None else Cell(value, spec or digits(value), formula, refs)


def link(cell: Cell, tone: Tone | None = None) -> Cell:
    """Shows a cell that has its place elsewhere. A reason for a gap is simply repeated."""
    if isinstance(cell.value, NUMBER):
        return Cell(cell.value, cell.spec, "{0}", (cell,), tone)
    return Cell(cell.value, tone=cell.tone)


def gap(reason: Message) -> Cell:
    return Cell(reason, tone=Tone.MUTED)


def at_most_formula(value: str, limit: str) -> str:
    """As `method.checks.at_most`."""
    return f"ROUND({value}-{limit},{NOISE_DIGITS})<=0"


def verdict_cell(verdict: Verdict | None, condition: str = "", *refs: Cell) -> Cell:
    if verdict is None:
        return Cell()
    tone = Tone.PASS if verdict is Verdict.PASS else Tone.FAIL
    formula = condition and f"IF({condition},{{{len(refs)}}},{{{len(refs) + 1}}})"
    return Cell(VERDICT_WORDS[verdict], "", formula, (*refs, *VERDICT_WORDS.values()), tone)


WITHIN_LIMIT = at_most_formula("ABS({0})", "{1}")
