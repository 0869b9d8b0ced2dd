"""The layout of Shimadzu's ASCII export: [Sections] of keys and tables, a [Header] to each run."""

import re
from dataclasses import dataclass

from gc_exports.assembly import number, require
from gc_exports.tolerant.cells import check_cell_count

START = re.compile(r'\s*"?\[Header\]"?[\t;, ]*[\r\n]+\s*"?[A-Za-z ]+"?([\t;,])')
_HEADING = re.compile(r'^ *"?\[([A-Z][^\]\n]*)\]"?[\t;, ]*$', re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    body: str
    separator: str

    def lines(self) -> list[str]:
        return [line for line in self.body.split("\n") if line.strip(f" {self.separator}")]

    def value(self, key: str) -> str | None:
        """Nothing is quoted, so the value is all the rest of its line."""
        found = re.search(rf"^{re.escape(key)} *{self.separator}(.*)", self.body, re.MULTILINE)
        return found[1].strip().rstrip(self.separator) if found else None

    def count(self) -> float | None:
        """Of the table's rows, as the section states it."""
        found = re.search(r"^# of \w+ *[\t;,] *(\d+)", self.body, re.MULTILINE)
        return number(found[1]) if found else None

    def table(self, *first_headings: str) -> tuple[list[str], list[str]]:
        """The headings, and the lines below them."""
        lines = self.lines()
        for at, line in enumerate(lines):
            if line.startswith(first_headings):
                return [cell.strip() for cell in line.split(self.separator)], lines[at + 1 :]
        return [], []


Run = list[Section]


def runs_of(text: str) -> list[Run]:
    check_cell_count(text.count("\n"))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    start = START.match(text)
    require(start)
    separator = start[1] if start else ""
    _, *parts = _HEADING.split(text)
    runs: list[Run] = []
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        if title == "Header":
            runs.append([])
        require(runs)
        runs[-1].append(Section(title, body, separator))
    _check_ending(runs[-1])
    return runs


def section(run: Run, title: str) -> Section:
    """An empty one if the export was made without it."""
    return next((found for found in run if found.title == title), Section(title, "", "\t"))


def _check_ending(run: Run) -> None:
    """An empty line ends a section. Where an editor has taken it, the counts must do."""
    last = run[-1]
    lines = last.lines()
    if last.body.endswith("\n\n"):
        return
    if not lines:  # as GCMSsolution ends when it has looked for its targets alone
        require(last.title == "MC Peak Table" and section(run, "MS Quantitative Results").body)
        return
    count, rows = last.count(), [line for line in lines if re.match(r" *-?\d", line)]
    require(count is not None and len(rows) >= count and not lines[-1].startswith("["))
    headings, _ = last.table("Peak#", "ID#")
    if headings and not last.body.endswith("\n"):
        is_wide_enough = lines[-1].count(last.separator) >= len(headings) - 1
        require(is_wide_enough and headings[-1] not in ("Name", "Area"))
