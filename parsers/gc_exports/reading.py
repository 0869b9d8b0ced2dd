"""Hands a file to the reader that knows its content."""

from pathlib import Path

from gc_exports import chemstation_xls
from gc_exports.errors import ExportError, InputError, NotAnExportError, UnavailableError
from gc_exports.file_names import has_vendor_name
from gc_exports.messages import Message
from gc_exports.records import Export, ReadOptions, Trace
from gc_exports.source import Source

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
_DEFAULTS = ReadOptions()


def read_export(path: Path, options: ReadOptions = _DEFAULTS) -> Export:
    """Raises NotAnExportError for a foreign file, and ExportError for an unreadable export."""
    try:
        source = Source(path, options)
        if chemstation_xls.recognises(source):
            injections = tuple(chemstation_xls.read(source))
            return Export("chemstation-xls", source.sha256(), injections)
    except UnavailableError:
        raise
    except InputError as error:
        raise ExportError(error.message, path) from error
    if has_vendor_name(path.name):
        raise ExportError(Message("The file is damaged or incomplete. Export it again."), path)
    raise NotAnExportError(Message("This is not an export of a known format."), path)


def read_trace(
    path: Path, index: int, signal: str, options: ReadOptions = _DEFAULTS
) -> Trace | None:
    """The raw trace of a signal of the export's injection number `index`, counted from 0."""
    from gc_exports.chemstation_ch import find_trace

    return find_trace(path.parent, signal)
