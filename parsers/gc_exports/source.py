"""A file on its way to a reader. Each view of it is made once, and only if a reader asks."""

import hashlib
from functools import cached_property
from pathlib import Path
from typing import Any

from gc_exports.records import ReadOptions
from gc_exports.tolerant.text import read_bytes
from gc_exports.tolerant.workbooks import open_xls, refusing_damage

_HEAD_BYTES = 2**16


class Source:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.head = read_bytes(path, _HEAD_BYTES)
        self._companions: list[bytes] = []

    @cached_property
    def data(self) -> bytes:
        return self.head if len(self.head) < _HEAD_BYTES else read_bytes(self.path)

    @cached_property
    def book(self) -> Any:
        with refusing_damage():
            return open_xls(self.data)

    def sha256(self) -> str:
        return hashlib.sha256(b"".join([self.data, *self._companions])).hexdigest()
