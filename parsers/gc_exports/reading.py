"""Hands a file to the reader that knows its content."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from gc_exports import (
    andi,
    chemstation_csv,
    chemstation_txt,
    chemstation_xls,
    chemstation_xml,
    chromatec,
    chromatec_pdf,
    shimadzu,
    table,
)
from gc_exports.chemstation_ch import find_trace
from gc_exports.errors import ExportError, InputError, NotAnExportError
from gc_exports.file_names import has_vendor_name, is_lock_file
from gc_exports.messages import Message
from gc_exports.records import Export, Injection, ReadOptions, Trace
from gc_exports.source import Kind, Source
from gc_exports.tolerant.workbooks import DAMAGED


class Reader(Protocol):
    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source) -> list[Injection]: ...


EXACTNESS = {
    "chemstation-xls": 9,
    "chemstation-xml": 8,
    "chemstation-csv": 7,
    "andi-cdf": 6,
    "chemstation-txt": 5,
    "shimadzu-txt": 5,
    "chromatec-csv": 4,
    "chromatec-xlsx": 3,
    "chromatec-pdf": 2,
    "table": 1,
}
_WORKBOOKS: dict[str, Reader] = {
    "chemstation-xls": chemstation_xls,
    "chromatec-xlsx": chromatec,
    "table": table,
}
_READERS: dict[Kind, dict[str, Reader]] = {
    "xls": _WORKBOOKS,
    "xlsx": _WORKBOOKS,
    "pdf": {"chromatec-pdf": chromatec_pdf},
    "netcdf": {"andi-cdf": andi},
    "text": {
        "chemstation-xml": chemstation_xml,
        "chemstation-txt": chemstation_txt,
        "chemstation-csv": chemstation_csv,
        "shimadzu-txt": shimadzu,
        "chromatec-csv": chromatec,
        "table": table,
    },
}
_DEFAULTS = ReadOptions()


def read_export(path: Path, options: ReadOptions = _DEFAULTS) -> Export:
    """The injections in a file, whatever it is called.

    Raises NotAnExportError for a foreign file, ExportError for an export that cannot be read,
    and UnavailableError for a file that is locked or gone.
    """
    source, name = _identify(path, options)
    with _naming(path):
        injections = tuple(_READERS[source.kind][name].read(source))
        return Export(name, source.sha256(), injections)


def read_trace(
    path: Path, index: int, signal: str, options: ReadOptions = _DEFAULTS
) -> Trace | None:
    """The raw trace of a signal of the export's injection `index`, counted from 0, if it has one."""
    with _naming(path):
        source, name = _identify(path, options)
        if name == "andi-cdf":
            return andi.read_trace(source, index, signal)
        if name == "shimadzu-txt":
            return shimadzu.read_trace(source, index, signal)
        return find_trace(path.parent, signal) if name.startswith("chemstation") else None


def _identify(path: Path, options: ReadOptions) -> tuple[Source, str]:
    problem = None
    try:
        if not is_lock_file(path.name):
            source = Source(path, options)
            for name, reader in _READERS[source.kind].items():
                if reader.recognises(source):
                    return source, name
            problem = None if source.head else Message("The file is empty. Export it again.")
    except ExportError:
        raise
    except InputError as error:  # it does not open far enough to show what it is
        problem = error.message
    if has_vendor_name(path.name):
        raise ExportError(problem or DAMAGED, path)
    foreign = Message(
        "This is not an export of a known format. A table of your own needs the columns "
        "sample, injected_at, compound and area."
    )
    raise NotAnExportError(problem or foreign, path)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """The tolerant layer knows neither the file nor that it is an export."""
    try:
        yield
    except ExportError:
        raise
    except InputError as error:
        raise ExportError(error.message, error.path or path) from error
