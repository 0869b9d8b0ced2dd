"""A file on its way to a reader. Each view of it is made once, and only if a reader asks."""

import hashlib
import io
from functools import cached_property
from pathlib import Path
from typing import Literal

from gc_exports.records import ReadOptions
from gc_exports.tolerant.cells import Grid
from gc_exports.tolerant.tables import TITLE_ROWS, read_grids, text_grid
from gc_exports.tolerant.text import decode, encoding_of, read_bytes
from gc_exports.tolerant.workbooks import XLS_SIGNATURE, XLSX_SIGNATURE, refusing_damage, xlsx_grids

Kind = Literal["xls", "xlsx", "pdf", "netcdf", "text"]

_KINDS: dict[bytes, Kind] = {
    XLS_SIGNATURE: "xls",
    XLSX_SIGNATURE: "xlsx",
    b"%PDF": "pdf",
    b"CDF\x01": "netcdf",
    b"CDF\x02": "netcdf",
}
_AUTHOR = b">ethanol-is</dc:creator>"
_HEAD_BYTES = 2**16
_OPENING_BYTES = 2**14


class Source:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.head = read_bytes(path, _HEAD_BYTES)
        self.kind = _KINDS.get(self.head[:4], "text")
        self._companions: list[bytes] = []

    @cached_property
    def data(self) -> bytes:
        return self.head if len(self.head) < _HEAD_BYTES else read_bytes(self.path)

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.options.encoding)

    @cached_property
    def opening(self) -> str:
        """How a text starts, damaged or not."""
        start = self.head[:_OPENING_BYTES]
        return start.decode(encoding_of(start, self.options.encoding), "replace").lstrip("\ufeff")

    @cached_property
    def grids(self) -> list[Grid]:
        return read_grids(self.data, self.options.encoding)

    @cached_property
    def top_rows(self) -> list[Grid]:
        """As much of the grids as it takes to find a table's headings."""
        if self.kind == "text":
            return [text_grid(self.opening)]
        return xlsx_grids(self.data, TITLE_ROWS) if self.kind == "xlsx" else self.grids

    def is_our_report(self) -> bool:
        """Our own workbooks list peaks and areas too. They name the program as their author."""
        if self.kind != "xlsx":
            return False
        from zipfile import ZipFile

        with refusing_damage():
            book, part = ZipFile(io.BytesIO(self.data)), "docProps/core.xml"
            return part in book.namelist() and _AUTHOR in book.open(part).read(_HEAD_BYTES)

    def companion(self, name: str) -> bytes:
        """Another file of the same export."""
        self._companions.append(read_bytes(self.path.with_name(name)))
        return self._companions[-1]

    def sha256(self) -> str:
        return hashlib.sha256(b"".join([self.data, *self._companions])).hexdigest()
