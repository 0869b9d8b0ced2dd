"""The numbers and texts of an Excel 97 workbook, a sheet at a time.

xlrd takes several times longer, and reads past damage. This reader refuses what does not add up:
with ValueError, or with whatever a slice or an index beyond the end raises.
"""

import io
import re
import struct

from gc_exports.tolerant.cells import Cell

COLUMN = 2**16
Sheet = dict[int, Cell]  # by column * COLUMN + row, which is how the file itself has it

_BOF, _EOF, _CONTINUE, _SHEET, _STRINGS = 0x809, 0x0A, 0x3C, 0x85, 0xFC
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _SHARED_TEXT, _TEXT = 0x203, 0x27E, 0xBD, 0xFD, 0x204
_FORMULA = 0x06
_EXCEL_97_START = b"\x09\x08", b"\x00\x06"
# Most records come in runs of one kind and size, which are unpacked in one go.
_RUNS = {
    _NUMBER: re.compile(rb"(?:\x03\x02\x0e\x00.{14})++", re.DOTALL),
    _SHORT_NUMBER: re.compile(rb"(?:\x7e\x02\x0a\x00.{10})++", re.DOTALL),
    _SHARED_TEXT: re.compile(rb"(?:\xfd\x00\x0a\x00.{10})++", re.DOTALL),
    0x208: re.compile(rb"(?:\x08\x02\x10\x00.{16})++", re.DOTALL),  # the rows' heights
}
_record_head = struct.Struct("<HH").unpack_from
_numbers = struct.Struct("<4xI2xd").iter_unpack
_integers = struct.Struct("<4xI2xi").iter_unpack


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
        self._stream = stream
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
        stream, strings, at = self._stream, self._strings, self.starts[name]
        kind, size = _record_head(stream, at)
        if kind != _BOF:
            raise ValueError("no sheet starts here")
        at += 4 + size
        runs: dict[int, list[bytes]] = {kind: [] for kind in _RUNS}
        cells: list[tuple[int, Cell]] = []
        while True:
            kind, size = _record_head(stream, at)
            if kind in _RUNS:
                run = _RUNS[kind].match(stream, at)
                if not run:
                    raise ValueError("a record of the wrong size")
                runs[kind].append(run[0])
                at = run.end()
            elif kind in (_EOF, _BOF):  # a chart starts only after the last cell
                break
            else:
                cells += _other_cells(kind, stream[at + 4 : at + 4 + size])
                at += 4 + size
        cells += _numbers(b"".join(runs[_NUMBER]))
        cells += [(place, _short(n)) for place, n in _integers(b"".join(runs[_SHORT_NUMBER]))]
        cells += [(place, strings[n]) for place, n in _integers(b"".join(runs[_SHARED_TEXT]))]
        sheet = dict(cells)
        if len(sheet) < len(cells):
            raise ValueError("two cells in one place")
        return sheet


def _other_cells(kind: int, body: bytes) -> list[tuple[int, Cell]]:
    place = int.from_bytes(body[:4], "little")
    if kind == _SHORT_NUMBERS:
        codes = enumerate(struct.iter_unpack("<2xi", body[4:-2]))
        return [(place + n * COLUMN, _short(code)) for n, (code,) in codes]
    if kind == _TEXT:
        return [(place, _text(body, 8, int.from_bytes(body[6:8], "little")))]
    if kind == _FORMULA:  # no export has one, so it must not pass for the instrument's figure
        return [(place, "=")]
    if not kind:
        raise ValueError("zeros for a record")
    return []


def _short(code: int) -> float:
    """30 bits of an integer or of a double, and a flag for hundredths."""
    value: float
    if code & 2:
        value = float(code >> 2)
    else:
        (value,) = struct.unpack("<d", struct.pack("<4xi", code & ~3))
    return value / 100 if code & 1 else value


def _text(data: bytes, at: int, length: int) -> str:
    """A byte that tells the width of the characters, and then those."""
    width = 2 if data[at] & 1 else 1
    return data[at + 1 : at + 1 + width * length].decode("utf-16-le" if width == 2 else "latin-1")


def _shared_strings(stream: bytes, at: int) -> list[str]:
    from xlrd.book import unpack_SST_table

    parts: list[bytes] = []
    kind, size = _record_head(stream, at)
    while not parts or kind == _CONTINUE:
        parts.append(stream[at + 4 : at + 4 + size])
        at += 4 + size
        kind, size = _record_head(stream, at)
    count = int.from_bytes(parts[0][4:8], "little")
    strings: list[str] = unpack_SST_table(parts, count)[0]
    # Zeros read as empty strings, and would shift every name after them.
    if strings.count("") > 1 and any(bytes(6) in part for part in parts):
        raise ValueError("zeros among the strings")
    if "\0" in "".join(strings):
        raise ValueError("zeros in a string")
    return strings
