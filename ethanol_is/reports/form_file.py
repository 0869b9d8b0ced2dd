"""A lab's workbook with `{{ placeholders }}`.

Only the cells that hold one are rewritten. A library that loads and saves workbooks would drop
whatever it does not know: logos, text boxes, printer settings.
"""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from xml.dom.minidom import Document, Element, Text
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from defusedxml.minidom import parseString

from ethanol_is.reports.document import Cell
from ethanol_is.reports.xlsx_values import coded
from gc_exports.errors import InputError
from gc_exports.limits import MAX_UNPACKED_BYTES
from gc_exports.messages import Message, Wording
from gc_exports.tolerant.workbooks import refusing_damage

_PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}")
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_FLOATING_TEXT = re.compile(r"xl/(drawings|charts)/[^/]+\.xml")
_WORKBOOK, _STRINGS, _STYLES = "xl/workbook.xml", "xl/sharedStrings.xml", "xl/styles.xml"
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")
_MOST_DECIMALS = 10
_NOT_A_FORM = Message("The form is not an .xlsx workbook. In Excel, save it as “Excel Workbook”.")

Values = Callable[[str], Cell]


@dataclass
class _Slot:
    """A cell, or a page's header or footer."""

    element: Element
    runs: list[str]  # its text, in pieces that each have their own font
    content: Element | None = None  # of a cell
    number_styles: dict[str, str] | None = None  # by Python format; the cell's own under ""


class FormFile:
    def __init__(self, data: bytes) -> None:
        """Raises InputError."""
        self._parts = _unpacked(data)
        self._edited: dict[str, Document] = {}
        self._number_styles: dict[str, dict[str, str]] = {}
        with refusing_damage():
            self._styles = parseString(self._parts[_STYLES])
            self._slots = list(self._find_slots())
            self._parts[_STYLES] = self._styles.toxml("utf-8")
            self._parts[_WORKBOOK] = _calculating_on_opening(self._parts[_WORKBOOK])
        self.placeholders = dict(self._placeholders())  # each with a place where it stands

    def filled(self, values: Values, wording: Wording) -> bytes:
        """The same values always give the same bytes."""
        for slot in self._slots:
            _fill(slot, values, wording)
        parts = self._parts | {name: sheet.toxml("utf-8") for name, sheet in self._edited.items()}
        stream = io.BytesIO()
        with ZipFile(stream, "w") as book:
            for name, content in parts.items():
                book.writestr(ZipInfo(name), content, ZIP_DEFLATED)
        return stream.getvalue()

    def _find_slots(self) -> Iterator[_Slot]:
        strings = _all(parseString(self._parts.get(_STRINGS, b"<sst/>")), "si")
        for name, content in self._parts.items():
            if _FLOATING_TEXT.fullmatch(name) and b"{{" in re.sub(rb"<[^>]*>", b"", content):
                raise InputError(
                    Message("A text box or a chart holds a placeholder. Move it into a cell.")
                )
            if _SHEET.fullmatch(name):
                self._edited[name] = sheet = parseString(content)
                yield from filter(None, (self._slot(cell, strings) for cell in _all(sheet, "c")))
                for line in (line for both in _all(sheet, "headerFooter") for line in _all(both)):
                    yield _Slot(line, [_text(line)])

    def _slot(self, cell: Element, strings: list[Element]) -> _Slot | None:
        if _all(cell, "f"):
            # Its stored result is that of the empty form, and must never be shown.
            for stored in _all(cell, "v"):
                cell.removeChild(stored)
            return None
        is_shared = cell.getAttribute("t") == "s"
        source = strings[int(_text(_all(cell, "v")[0]))] if is_shared else cell
        runs = [_text(each) for each in _all(source, "t")]
        if not re.search(r"\{\{|\}\}", "".join(runs)):
            return None
        content = _new(cell, "is")
        content.childNodes[:] = _clone(source if is_shared else _all(cell, "is")[0]).childNodes
        return _Slot(cell, runs, content, self._styles_like(cell.getAttribute("s") or "0"))

    def _styles_like(self, own: str) -> dict[str, str]:
        """Without a number format, Excel would show the result 32.0 as 32."""
        if own in self._number_styles:
            return self._number_styles[own]
        styles = self._number_styles[own] = {"": own}
        (table,) = _all(self._styles, "cellXfs")
        model = _all(table, "xf")[int(own)]
        formats = _number_formats(self._styles)
        codes = {f.getAttribute("numFmtId"): f.getAttribute("formatCode") for f in _all(formats)}
        number = model.getAttribute("numFmtId") or "0"
        if number != "0" and codes.get(number, "").lower() != "general":
            return styles
        for decimals in range(_MOST_DECIMALS + 1):
            style = _appended(table, _clone(model))
            style.setAttribute("numFmtId", _format_number(formats, f"{0:.{decimals}f}"))
            style.setAttribute("applyNumberFormat", "1")
            styles[f".{decimals}f"] = str(int(table.getAttribute("count")) - 1)
        return styles

    def _placeholders(self) -> Iterator[tuple[str, Message]]:
        for slot in reversed(self._slots):
            text, address = "".join(slot.runs), slot.element.getAttribute("r")
            place = Message("cell {name}", name=address) if address else Message("header or footer")
            if re.search(r"\{\{|\}\}", _PLACEHOLDER.sub("", text)):
                message = Message(
                    "The braces in “{text}” ({place}) do not pair up. Write two on each side.",
                    text=text,
                    place=place,
                )
                raise InputError(message)
            yield from ((name.strip(), place) for name in _PLACEHOLDER.findall(text))


def _unpacked(data: bytes) -> dict[str, bytes]:
    if not data.startswith(b"PK"):
        raise InputError(_NOT_A_FORM)
    with refusing_damage(), ZipFile(io.BytesIO(data)) as book:
        if sum(each.file_size for each in book.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(Message("The form is too large. Remove what it does not need."))
        parts = {name: book.read(name) for name in book.namelist()}
    # Excel refuses a template or a workbook with macros that is called .xlsx.
    if b"spreadsheetml.sheet.main+xml" not in parts.get("[Content_Types].xml", b""):
        raise InputError(_NOT_A_FORM)
    return parts


def _fill(slot: _Slot, values: Values, wording: Wording) -> None:
    def text_of(name: str) -> str:
        cell = values(name.strip())
        spec = cell.spec if isinstance(cell.value, float) else ""
        text = "" if cell.value is None else coded(wording.format_field(cell.value, spec))
        return text if slot.content else text.replace("&", "&&")  # a header's codes start with &

    element = slot.element
    if not (slot.content and slot.number_styles):
        # A number right after a font's size would be read as a part of it.
        spaced = re.sub(r"(?<!&)(&\d+)(?=\{\{)", r"\1 ", slot.runs[0])
        _set_text(element, _replaced([spaced], text_of)[0])
        return
    alone = _PLACEHOLDER.fullmatch("".join(slot.runs).strip())
    cell = values(alone[1].strip()) if alone else Cell()
    if isinstance(cell.value, int | float):
        kind, style, child = "n", slot.number_styles.get(cell.spec), _new(element, "v")
        _set_text(child, repr(cell.value))
    else:
        kind, style, child = "inlineStr", None, slot.content
        for run, text in zip(_all(child, "t"), _replaced(slot.runs, text_of), strict=True):
            run.setAttribute("xml:space", "preserve")
            _set_text(run, text)
    element.setAttribute("t", kind)
    element.setAttribute("s", style or slot.number_styles[""])
    element.childNodes[:] = [child]


def _replaced(runs: list[str], text_of: Callable[[str], str]) -> list[str]:
    """A placeholder that spans several runs goes to the first."""
    whole = "".join(runs)
    letters = list(whole)
    for found in _PLACEHOLDER.finditer(whole):
        letters[found.start() : found.end()] = [text_of(found[1]), *[""] * (len(found[0]) - 1)]
    ends = accumulate(map(len, runs))
    return ["".join(letters[end - len(run) : end]) for run, end in zip(runs, ends, strict=True)]


def _calculating_on_opening(content: bytes) -> bytes:
    document = parseString(content)
    root = document.documentElement
    if not _all(root, "calcPr"):
        before = [each for each in _all(root) if each.localName in _BEFORE_CALCULATION][-1]
        root.insertBefore(_new(root, "calcPr"), before.nextSibling)
    _all(root, "calcPr")[0].setAttribute("fullCalcOnLoad", "1")
    return bytes(document.toxml("utf-8"))


def _number_formats(styles: Document) -> Element:
    root = _all(styles, "styleSheet")[0]
    if not _all(root, "numFmts"):
        root.insertBefore(_new(root, "numFmts"), root.firstChild)
    return _all(root, "numFmts")[0]


def _format_number(formats: Element, code: str) -> str:
    """Numbers below 164 are Excel's own."""
    numbers = {f.getAttribute("formatCode"): f.getAttribute("numFmtId") for f in _all(formats)}
    if code not in numbers:
        taken = (int(each.getAttribute("numFmtId")) for each in _all(formats))
        numbers[code] = str(max([163, *taken]) + 1)
        added = _appended(formats, _new(formats, "numFmt"))
        added.setAttribute("numFmtId", numbers[code])
        added.setAttribute("formatCode", code)
    return numbers[code]


def _appended(table: Element, entry: Element) -> Element:
    table.appendChild(entry)
    table.setAttribute("count", str(len(_all(table, entry.localName))))
    return entry


def _all(node: Document | Element, name: str = "*") -> list[Element]:
    return node.getElementsByTagNameNS("*", name)


def _new(like: Element, name: str) -> Element:
    assert like.ownerDocument
    tag = f"{like.prefix}:{name}" if like.prefix else name
    return like.ownerDocument.createElementNS(like.namespaceURI, tag)


def _clone(element: Element) -> Element:
    clone = element.cloneNode(True)
    assert clone
    return clone


def _text(element: Element) -> str:
    return "".join(each.data for each in element.childNodes if isinstance(each, Text))


def _set_text(element: Element, text: str) -> None:
    assert element.ownerDocument
    element.childNodes[:] = [element.ownerDocument.createTextNode(text)]
