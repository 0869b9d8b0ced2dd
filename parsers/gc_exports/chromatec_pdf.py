"""The report of Chromatec Analytic as a PDF: its texts are put back into rows and columns."""

import io
import logging
import re
import zlib
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from gc_exports import chromatec
from gc_exports.assembly import number_or_none, require
from gc_exports.errors import InputError
from gc_exports.limits import MAX_PDF_DRAWING_BYTES, MAX_PDF_PAGES, MAX_UNPACKED_BYTES
from gc_exports.messages import Message
from gc_exports.records import Injection
from gc_exports.source import Source
from gc_exports.tolerant import Cell, clean
from gc_exports.tolerant.workbooks import refusing_damage

_MAKER = re.compile(rb"FastReport|F\0a\0s\0t\0R\0e\0p|00460061007300740052006500", re.IGNORECASE)
_PACKED_STREAM = re.compile(rb"(?<!end)stream\r?\n(?=x[\x01\x5e\x9c\xda])")
# In font sizes. The lines of a cell lie up to 1.33 apart, and rows 1.5 or more.
_LINE_SPACING = 1.4
_LETTER_WIDTH = 0.55


class _Text(NamedTuple):
    words: str
    x: float
    y: float
    size: float

    @property
    def right(self) -> float:
        return self.x + len(self.words) * self.size * _LETTER_WIDTH


def recognises(source: Source) -> bool:
    # ChemStation leaves a PDF in every run's folder, and opening each would take too long.
    if source.path.parent.suffix.lower() == ".d" and not _MAKER.search(source.data):
        return False
    try:
        return chromatec.is_report(_rows(source.data, first_pages=2))
    except InputError:
        return bool(_MAKER.search(source.data))


def read(source: Source) -> list[Injection]:
    _check_streams(source.data)
    rows = _rows(source.data)
    return chromatec.injections_in([rows], source.options.date_order, may_be_cut=True)


def _too_large() -> InputError:
    message = Message(
        "The PDF has over {pages} pages, or is too complex to read. Export the report as CSV.",
        pages=MAX_PDF_PAGES,
    )
    return InputError(message)


def _check_streams(data: bytes) -> None:
    """pypdf makes the best of a stream whose checksum fails, where we must refuse it."""
    room = MAX_UNPACKED_BYTES
    with refusing_damage():
        for start in _PACKED_STREAM.finditer(data):
            stream, at = zlib.decompressobj(), start.end()
            while not stream.eof:
                require(at < len(data))
                room -= len(stream.decompress(data[at : at + 2**14]))
                at += 2**14
                if room < 0:
                    raise _too_large()


def _rows(data: bytes, first_pages: int | None = None) -> list[list[Cell]]:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # it would print what we report
    rows: list[list[Cell]] = []
    headings: list[_Text] = []
    room = MAX_PDF_DRAWING_BYTES
    with refusing_damage():
        pages = PdfReader(io.BytesIO(data)).pages
        if first_pages is None and len(pages) > MAX_PDF_PAGES:
            raise _too_large()
        for page in pages[:first_pages]:
            contents = page.get_contents()
            drawing = b"" if contents is None else contents.get_data()
            # What is left of a page whose stream has been overwritten.
            require(first_pages or (drawing and bytes(256) not in drawing))
            room -= len(drawing)
            if room < 0:
                raise _too_large()
            for texts in _bands(_texts(page)):
                if _is_heading(texts):
                    headings = _joined(texts)
                    rows.append([text.words for text in headings])
                elif headings and not _has_label(texts):
                    rows.append(_under(headings, texts))
                else:
                    rows.append([text.words for text in _joined(texts)])
    return rows


def _texts(page: Any) -> list[_Text]:
    texts = []

    def note(words: str, page_matrix: Any, text_matrix: Any, _font: Any, size: float) -> None:
        a, b, c, d, left, bottom = page_matrix
        x, y = text_matrix[4:]
        # A watermark lies askew.
        if words.strip() and abs(b) + abs(text_matrix[1]) < 0.01:
            size *= abs(d * text_matrix[3])
            texts.append(_Text(clean(words), a * x + c * y + left, b * x + d * y + bottom, size))

    page.extract_text(visitor_text=note)
    return texts


def _bands(texts: list[_Text]) -> list[list[_Text]]:
    """The page's rows from the top. A row takes several lines where a cell wraps."""
    lines: list[list[_Text]] = []
    for text in sorted(texts, key=lambda text: -text.y):
        if lines and lines[-1][0].y - text.y < text.size / 4:
            lines[-1].append(text)
        else:
            lines.append([text])
    bands: list[list[_Text]] = []
    for line in lines:
        line.sort(key=lambda text: text.x)
        if bands and _continues(bands[-1], line):
            bands[-1] += line
        else:
            bands.append(line)
    return bands


def _continues(band: list[_Text], line: list[_Text]) -> bool:
    if band[-1].y - line[0].y > _LINE_SPACING * line[0].size or _is_heading(line):
        return False
    if _has_label(line):
        return False
    return not _has_figure(line) or not (_has_figure(band) or _has_label(band) or _is_heading(band))


def _is_heading(texts: Sequence[_Text]) -> bool:
    return bool(chromatec.columns_of([text.words for text in texts]))


def _has_label(texts: Sequence[_Text]) -> bool:
    return texts[0].words.endswith(":")


def _has_figure(texts: Sequence[_Text]) -> bool:
    return any(number_or_none(text.words) is not None for text in texts)


def _joined(texts: Sequence[_Text]) -> list[_Text]:
    """The texts of the first line, each with what wraps below it."""
    first = [text for text in texts if texts[0].y - text.y < text.size / 4]
    cells = _under(first, texts)
    return [
        text._replace(words=str(cell), size=text.size * len(text.words) / len(str(cell)))
        for text, cell in zip(first, cells, strict=True)
        if cell
    ]


def _under(headings: Sequence[_Text], texts: Sequence[_Text]) -> list[Cell]:
    """Each text in the column whose heading it lines up with, on the left or on the right."""

    def column(text: _Text) -> int:
        offsets = [min(abs(text.x - top.x), abs(text.right - top.right)) for top in headings]
        return offsets.index(min(offsets))

    columns = list(map(column, texts))
    if len(texts) == len(headings) and len({round(text.y) for text in texts}) == 1:
        columns = list(range(len(texts)))
    cells: list[Cell] = [None] * len(headings)
    placed = sorted(zip(columns, texts, strict=True), key=lambda pair: pair[0])
    for at, pairs in groupby(placed, key=lambda pair: pair[0]):
        cells[at] = "\n".join(text.words for _, text in pairs).replace("-\n", "-")
    return cells
