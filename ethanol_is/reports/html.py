"""Pages from Jinja templates: the lab's own where it has them, else ours."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from html import escape
from math import ceil
from pathlib import Path
from typing import Any

from jinja2 import (
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    PackageLoader,
    PrefixLoader,
    StrictUndefined,
)
from jinja2.loaders import BaseLoader
from markupsafe import Markup

from ethanol_is.reports.document import NUMBER, REMARKS, Cell, Table, Tone
from ethanol_is.version import __version__
from gc_exports.errors import InputError
from gc_exports.messages import Message, Term, Wording

_COLUMNS_ON_A_PAGE = 10
_escaped = lru_cache(maxsize=4096)(escape)
_EMPTY = "<td></td>"
# A browser would break “2-propanol” and “мг/дм³” at the worst place.
_UNBROKEN, _SPAN = re.compile(r"\b\d-\w+|мг/\w+"), r"<span>\g<0></span>"
# Offline browsers cannot hyphenate Russian, whose headings are too long for a printed page.
_FIRST_PARTS = re.compile(r"\b(ацет(?=аль)|этил|метил|изо|Повторя)(?=\w{5})")


def render_page(
    name: str, wording: Wording, own_templates: Path | None, **context: Any
) -> tuple[bytes, InputError | None]:
    """If one of the lab's templates fails, ours give the page, and the problem comes with it."""
    problem = None
    if own_templates:
        try:
            # Jinja notices an edit, but not a new template that stands in for one of ours.
            environment = _environment(wording, own_templates, frozenset(own_templates.glob("*")))
            return _render(environment, name, context), None
        except Exception as error:  # a template can fail in any way that Python can
            message = Message(
                "A template of yours fails on the page {name} ({cause}), so the built-in ones "
                "were used. Mend it, or remove it.",
                name=name,
                cause=str(error),
            )
            problem = InputError(message, getattr(error, "filename", None) or own_templates)
    return _render(_environment(wording, None), name, context), problem


def _render(environment: Environment, name: str, context: dict[str, Any]) -> bytes:
    return environment.get_template(name).render(context).encode("utf-8", "replace")


@lru_cache(maxsize=4)
def _environment(
    wording: Wording, own_templates: Path | None, _own_files: frozenset[Path] = frozenset()
) -> Environment:
    ours = PackageLoader("ethanol_is.templates", "")
    loaders: list[BaseLoader] = [FileSystemLoader(own_templates)] if own_templates else []
    environment = Environment(
        loader=ChoiceLoader([*loaders, ours, PrefixLoader({"ethanol-is": ours})]),
        autoescape=True,
        auto_reload=own_templates is not None,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "_": lambda template, /, **values: wording.say(Message(template, **values)),
        "language": wording.language,
        "version": __version__,
    }
    environment.filters |= {
        "say": lambda value, spec="": "" if value is None else wording.format_field(value, spec),
        "term": Term,
        "tables": partial(_tables, wording=wording),
        "table": partial(_table, wording=wording),
    }
    return environment


def _tables(table: Table, wording: Wording) -> Markup:
    """A table with a column per compound is split, so that it fits the width of a page."""
    return Markup("").join(_table(part, wording) for part in _parts(table))


def _parts(table: Table) -> Iterator[Table]:
    labels, width = table.label_columns, len(table.header)
    step = ceil((width - labels) / ceil((width - labels) / _COLUMNS_ON_A_PAGE))
    for start in range(labels, width, step):
        yield replace(
            table,
            header=[*table.header[:labels], *table.header[start : start + step]],
            rows=[row[:labels] + row[start : start + step] for row in table.rows],
        )


def _table(table: Table, wording: Wording) -> Markup:
    """In Python, since a Jinja loop over every cell would double the cost of a report."""
    parts = ['<div class="scroll"><table>' if table.header else '<div><table class="facts">']
    if table.header:
        headings = (_heading(wording.format_field(each)) for each in table.header)
        parts += ["<thead><tr>", *headings, "</tr></thead>"]
    has_remarks = REMARKS in table.header
    for row in table.rows:
        cells = [_EMPTY if cell.value is None else _cell(cell, wording) for cell in row]
        parts += ["\n<tr>", *(_with_wide_remark(cells) if has_remarks else cells), "</tr>"]
    return Markup("".join([*parts, "</table></div>"]))


def _with_wide_remark(cells: list[str]) -> list[str]:
    """A closing remark takes the room of the empty cells before it, if they are several."""
    if cells[-5:-1] != [_EMPTY] * 4 or cells[-1] == _EMPTY:
        return cells
    start = max((place + 1 for place, cell in enumerate(cells[:-1]) if cell != _EMPTY), default=0)
    span = len(cells) - start
    return [*cells[:start], cells[-1].replace("<td", f'<td colspan="{span}"', 1)]


@lru_cache(maxsize=512)
def _heading(text: str) -> str:
    breakable = _FIRST_PARTS.sub(r"\1&shy;", escape(text))
    return f"<th>{_UNBROKEN.sub(_SPAN, breakable)}</th>"


def _cell(cell: Cell, wording: Wording) -> str:
    value, tone = cell.value, cell.tone
    if isinstance(value, NUMBER):
        text = format(value, cell.spec or "g").replace(".", wording.decimal_mark)
        if value < 0 and not text.strip("-0.,"):
            text = text[1:]  # it has rounded to zero
        return f'<td class="n {tone}">{text}</td>' if tone else f'<td class="n">{text}</td>'
    text = _escaped(wording.format_field(value))
    numeric = " n" if cell.spec or tone is Tone.MUTED else ""
    return f'<td class="{tone}{numeric}">{text}</td>' if tone else f"<td>{text}</td>"
