"""Lists the data folders. Nothing is opened here, and nothing is ever written there."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import NamedTuple

from gc_exports import may_be_export, trace_files
from gc_exports.errors import InputError
from gc_exports.messages import Message

# Names in an old code page reach Python as lone surrogates, which SQLite refuses. We carry those
# as private-use characters.
_TO_TEXT = {0xDC00 + byte: 0xF700 + byte for byte in range(0x80, 0x100)}
_FROM_TEXT = {text: raw for raw, text in _TO_TEXT.items()}
# ChemStation leaves these in every run's folder, spelt just so.
_CHEMSTATIONS_OWN = {"acq.txt", "SAMPLE.XML"}
_SYSTEM_FOLDERS = {"$recycle.bin", "system volume information", "__macosx"}


class FileState(NamedTuple):
    size: int
    modified_ns: int
    changed_ns: int  # tells a replaced file from the old one even if size and time were kept


class Listing(NamedTuple):
    directory: str
    root: str
    files: dict[str, FileState]  # only exports, sample sheets and traces, or what may be
    subdirectories: list[str]  # only those worth a look


def as_text(path: str) -> str:
    return path if path.isascii() else path.translate(_TO_TEXT)


def on_disk(path: str) -> str:
    return path if path.isascii() else path.translate(_FROM_TEXT)


def is_run_folder(directory: str) -> bool:
    return directory[-2:] in (".D", ".d")


def list_directory(directory: str, root: str) -> Listing:
    """Raises OSError."""
    listing = Listing(directory, root, {}, [])
    passed_over = _CHEMSTATIONS_OWN if is_run_folder(directory) else ()
    with os.scandir(on_disk(directory)) as entries:
        for entry in entries:
            name = as_text(entry.name)
            if name in passed_over:
                continue
            try:
                if entry.is_dir():
                    if _is_worth_a_look(name, directory):
                        listing.subdirectories.append(os.path.join(directory, name))
                elif (may_be_export(name) or trace_files([name])) and entry.is_file():
                    listing.files[name] = state_of(entry.stat())
            except FileNotFoundError:
                continue
    listing.subdirectories.sort()
    return listing


def state_of(status: os.stat_result) -> FileState:
    return FileState(status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def _is_worth_a_look(name: str, parent: str) -> bool:
    """A run's own subfolders, and all `.M` folders, hold methods."""
    if is_run_folder(parent):
        return is_run_folder(name)
    return not name.upper().endswith(".M") and name.lower() not in _SYSTEM_FOLDERS


def walk(root: Path, out: Path) -> Iterator[Listing | InputError]:
    """Every directory under the root but the reports' own, or why it cannot be listed."""
    top, skipped = as_text(str(root)), os.path.normcase(as_text(str(out)))
    waiting, linked = [top], {os.path.realpath(root)}
    while waiting:
        directory = waiting.pop()
        try:
            listing = list_directory(directory, top)
        except FileNotFoundError:
            continue
        except OSError as error:
            yield unlistable(directory, error)
            continue
        yield listing
        for each in reversed(listing.subdirectories):
            if not is_run_folder(each):  # a link can lead in a circle
                target = os.path.realpath(on_disk(each))
                if target in linked or os.path.normcase(each) == skipped:
                    continue
                linked.add(target)
            waiting.append(each)


def unlistable(directory: str, error: OSError) -> InputError:
    message = Message(
        "The folder cannot be opened ({reason}). Check that you may read it.",
        reason=error.strerror or type(error).__name__,
    )
    return InputError(message, directory)


def data_root(listing: Listing) -> str:
    """ChemStation gives each instrument a DATA folder, and one root may hold several."""
    below = PurePath(listing.directory[len(listing.root) :].lstrip(os.sep)).parts
    names = [part.upper() for part in below]
    if "DATA" not in names:
        return listing.root
    return os.path.join(listing.root, *below[: names.index("DATA") + 1])
