"""Hands a file to the reader that knows its content."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from gc_exports.chemstation_ch import find_trace
from gc_exports.errors import ExportError, InputError, NotAnExportError
from gc_exports.file_names import has_vendor_name, is_lock_file
from gc_exports.messages import Message
from gc_exports.records import Export, ReadOptions, Trace
from gc_exports.source import Kind, Source
from gc_exports.tolerant.workbooks import DAMAGED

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
# A reader is a module with `recognises(source)` and `read(source)`. They are asked in this order.
_WORKBOOKS = {"chemstation-xls": "chemstation_xls", "chromatec-xlsx": "chromatec", "table": "table"}
_READERS: dict[Kind, dict[str, str]] = {
    "xls": _WORKBOOKS,
    "xlsx": _WORKBOOKS,
    "pdf": {"chromatec-pdf": "chromatec_pdf"},
    "netcdf": {"andi-cdf": "andi"},
    "text": {
        "chemstation-xml": "chemstation_xml",
        "chemstation-txt": "chemstation_txt",
        "chemstation-csv": "chemstation_csv",
        "shimadzu-txt": "shimadzu",
        "chromatec-csv": "chromatec",
        "table": "table",
    },
}
_HAVE_TRACES = ("chemstation", "shimadzu", "andi")
_DEFAULTS = ReadOptions()


def read_export(path: Path, options: ReadOptions = _DEFAULTS) -> Export:
    """The injections in a file, whatever it is called.

    Raises NotAnExportError for a foreign file, ExportError for an export that cannot be read,
    and UnavailableError for a file that is locked or gone.
    """
    source, name = _identify(path, options)
    with _naming(path):
        injections = tuple(_reader(source, name).read(source))
        return Export(name, source.sha256(), injections)


def read_trace(
    path: Path, index: int, signal: str, options: ReadOptions = _DEFAULTS
) -> Trace | None:
    """The raw trace, if there is one, of a signal of the export's injection `index` (from 0)."""
    with _naming(path):
        source = Source(path, options)
        # It takes long to recognise a table, and a table has no trace.
        is_table = source.kind == "xlsx" and path.parent.suffix.lower() != ".d"
        for name in () if is_table else _READERS[source.kind]:
            if name.startswith(_HAVE_TRACES) and _reader(source, name).recognises(source):
                if name.startswith("chemstation"):
                    return find_trace(path.parent, signal)
                inside: Trace | None = _reader(source, name).read_trace(source, index, signal)
                return inside
    return None


def _reader(source: Source, format_name: str) -> Any:
    """Imported on first use: every command imports this package, and most read nothing."""
    return import_module(f"gc_exports.{_READERS[source.kind][format_name]}")


def _identify(path: Path, options: ReadOptions) -> tuple[Source, str]:
    problem = None
    try:
        if not is_lock_file(path.name):
            source = Source(path, options)
            for name in () if source.is_our_report() else _READERS[source.kind]:
                if _reader(source, name).recognises(source):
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
