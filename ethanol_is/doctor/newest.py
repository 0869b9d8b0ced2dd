"""Finds the newest runs of a data folder, without looking into the old ones."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ethanol_is.analysis.batching import grouped
from ethanol_is.intake.scan import (
    Listing,
    as_text,
    data_root,
    is_run_folder,
    list_directory,
    on_disk,
    unlistable,
    walk,
)
from ethanol_is.settings.sample_sheet import SHEET_NAMES
from gc_exports.errors import InputError


class Entry(NamedTuple):
    """A `.D` folder, or a file outside one."""

    modified_ns: int
    path: str
    parent: Listing
    is_folder: bool


@dataclass
class Contents:
    # Newest first. ChemStation gives each instrument a folder, and each has its own newest runs.
    by_data_folder: dict[str, list[Entry]] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)


def contents_of(roots: list[Path], out: Path) -> Contents:
    contents, seen = Contents(), {os.path.realpath(out)}
    # Where one root lies in another, the inner one has its own runs.
    for root in sorted(roots, key=lambda root: -len(root.parts)):
        top = as_text(str(root))
        waiting = [top]
        while waiting:
            directory = waiting.pop()
            if (target := os.path.realpath(on_disk(directory))) in seen:
                continue
            seen.add(target)
            try:
                listing = list_directory(directory, top)
            except OSError as error:
                contents.problems.append(unlistable(directory, error))
                continue
            waiting += [each for each in listing.subdirectories if not is_run_folder(each)]
            if entries := list(_entries(listing)):
                contents.by_data_folder.setdefault(data_root(listing), []).extend(entries)
    for entries in contents.by_data_folder.values():
        entries.sort(key=lambda entry: entry[:2], reverse=True)
    return contents


def _entries(listing: Listing) -> Iterator[Entry]:
    for name, state in listing.files.items():
        if name.lower() not in SHEET_NAMES:
            yield Entry(state.modified_ns, os.path.join(listing.directory, name), listing, False)
    for folder in filter(is_run_folder, listing.subdirectories):
        with suppress(OSError):
            yield Entry(os.stat(on_disk(folder)).st_mtime_ns, folder, listing, True)


def listings_of(entries: list[Entry], out: Path) -> Iterator[Listing | InputError]:
    """Just these runs, with the sample sheets beside them."""
    for own in grouped(entries, lambda entry: entry.parent.directory).values():
        parent, chosen = own[0].parent, {os.path.basename(entry.path) for entry in own}
        files = parent.files.items()
        yield parent._replace(
            files={n: state for n, state in files if n in chosen or n.lower() in SHEET_NAMES}
        )
        for folder in (Path(on_disk(entry.path)) for entry in own if entry.is_folder):
            for found in walk(folder, out):
                yield found if isinstance(found, InputError) else found._replace(root=parent.root)
