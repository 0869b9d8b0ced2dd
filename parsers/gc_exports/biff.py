"""The numbers and texts of an Excel 97 workbook, a sheet at a time.

xlrd takes several times longer, and reads past damage. This reader refuses what does not add up:
with ValueError, or with whatever a slice or an index beyond the end raises.
"""

import io
import re
import struct
from itertools import count

from gc_exports.tolerant.cells import Cell

COLUMN = 2**16
Sheet = dict[int, Cell]  # by column * COLUMN + row, which is how the file itself has it

_BOF, _EOF, _CONTINUE, _SHEET, _STRINGS = 0x809, 0x0A, 0x3C, 0x85, 0xFC
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _SHARED_TEXT, _TEXT = 0x203, 0x27E, 0xBD, 0xFD, 0x204
_FORMULA = 0x06
_EXCEL_97_START = b"\x09\x08", b"\x00\x06"
_FLOATS = re.compile(rb"(?:\x03\x02\x0e\x00.{14})++", re.DOTALL)
_NOTHING = re.compile(  # rows' heights, empty cells and truth values
    rb"(?:\x08\x02\x10\x00.{16}|\x01\x02\x06\x00.{6}|\x05\x02\x08\x00.{8})++", re.DOTALL
)
_NOTHING_KINDS = {0x208, 0x201, 0x205}
_record_head = struct.Struct("<HH").unpack_from
_cell_head = struct.Struct("<HHI2xi").unpack_from  # kind, size, place, and the first four bytes
_string_head = struct.Struct("<HB").unpack_from
_floats = struct.Struct("<4xI2xd").iter_unpack


def workbook_stream(data: bytes) -> bytes | None:
    """None if the workbook is of another Excel version."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO())
    memory, start, size = container.locate_named_stream("Workbook")
    if not memory:
        memory, start, size = container.locate_named_stream("Book")
    stream: bytes = memory[start : start + size]
    if len(stream) < size:
        raise ValueError("cut off")
    return stream if (stream[:2], stream[4:6]) == _EXCEL_97_START else None


class Workbook:
    def __init__(self, stream: bytes) -> None:
        self._stream = stream + bytes(10)  # so that the last record can be read as a cell
        self._shorts = _ShortNumbers()
        self._strings: list[str] = []
        self.starts: dict[str, int] = {}
        at = 0
        while True:
            kind, size = _record_head(stream, at)
            at += 4
            if kind == _SHEET:
                (start,) = struct.unpack_from("<I", stream, at)
                self.starts[_text(stream, at + 7, stream[at + 6])] = start
            elif kind == _STRINGS:
                self._strings = _shared_strings(stream, at - 4)
            elif kind == _EOF:
                return
            elif not kind:
                raise ValueError("zeros for a record")
            at += size

    def sheet(self, name: str) -> Sheet:
        """One flat loop, with the commonest records first: an archive's time is spent here."""
        stream, strings, shorts, at = self._stream, self._strings, self._shorts, self.starts[name]
        kind, size = _record_head(stream, at)
        if kind != _BOF:
            raise ValueError("no sheet starts here")
        cells: list[tuple[int, Cell]] = []
        while True:
            at += 4 + size
            kind, size, place, code = _cell_head(stream, at)
            if kind == _SHARED_TEXT and size == 10 and code >= 0:
                cells.append((place, strings[code]))
            elif kind == _SHORT_NUMBER and size == 10:
                cells.append((place, shorts[code]))
            elif kind == _NUMBER and (run := _FLOATS.match(stream, at)):
                cells += _floats(run[0])
                size = run.end() - at - 4
            elif kind == _SHORT_NUMBERS:
                codes = struct.unpack_from("<" + "2xi" * (size // 6 - 1), stream, at + 8)
                cells += zip(count(place, COLUMN), map(shorts.__getitem__, codes))
            elif kind == _TEXT:
                cells.append((place, _text(stream, at + 12, code & 0xFFFF)))
            elif kind in _NOTHING_KINDS and (run := _NOTHING.match(stream, at)):
                size = run.end() - at - 4
            elif kind == _FORMULA:  # no export has one, so it must not pass for a measurement
                cells.append((place, "="))
            elif kind in (_EOF, _BOF):  # a chart starts only after the last cell
                return _without_overlaps(cells)
            elif kind in (0, _SHARED_TEXT, _SHORT_NUMBER, _NUMBER):
                raise ValueError("zeros, or a record of the wrong size")


def _without_overlaps(cells: list[tuple[int, Cell]]) -> Sheet:
    sheet = dict(cells)
    if len(sheet) < len(cells):
        raise ValueError("two cells in one place")
    return sheet


class _ShortNumbers(dict[int, float]):
    """By their code: 30 bits of an integer or of a double, and a flag for hundredths."""

    def __missing__(self, code: int) -> float:
        if code & 2:
            value = float(code >> 2)
        else:
            (value,) = struct.unpack("<d", struct.pack("<4xi", code & ~3))
        self[code] = value / 100 if code & 1 else value
        return self[code]


def _text(data: bytes, at: int, length: int) -> str:
    """A byte that tells the width of the characters, and then those."""
    if data[at] & 1:
        return data[at + 1 : at + 1 + 2 * length].decode("utf-16-le")
    return data[at + 1 : at + 1 + length].decode("latin-1")


def _shared_strings(stream: bytes, at: int) -> list[str]:
    from xlrd.book import unpack_SST_table

    parts: list[bytes] = []
    kind, size = _record_head(stream, at)
    while not parts or kind == _CONTINUE:
        parts.append(stream[at + 4 : at + 4 + size])
        at += 4 + size
        kind, size = _record_head(stream, at)
    total = int.from_bytes(parts[0][4:8], "little")
    strings = _plain_strings(parts[0]) if len(parts) == 1 else []
    if len(strings) != total:
        strings = unpack_SST_table(parts, total)[0]
    # Zeros read as empty strings, which would shift every name after them.
    if strings.count("") > 1 or "\0" in "".join(strings):
        raise ValueError("zeros among the strings")
    return strings


def _plain_strings(record: bytes) -> list[str]:
    """The usual case, three times as fast: up to the first string that carries formatting."""
    strings = []
    at, end = 8, len(record)
    while at < end:
        length, flags = _string_head(record, at)
        if flags > 1:
            break
        start, at = at + 3, at + 3 + (length << flags)
        strings.append(record[start:at].decode("utf-16-le" if flags else "latin-1"))
    return strings
