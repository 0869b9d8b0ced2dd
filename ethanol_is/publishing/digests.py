"""Short digests, by which unchanged work is known."""

import os
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from importlib.resources import files
from pathlib import Path


def digest(*parts: object) -> str:
    return blake2b(repr(parts).encode("utf-8", "replace"), digest_size=10).hexdigest()


def digest_of_files(*places: Path | None) -> str:
    """Of the files named and all under the folders named, whatever their times."""
    state = blake2b(digest_size=10)
    for place in filter(None, places):
        for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
            if path.suffix != ".pyc" and os.path.isfile(path):
                with suppress(OSError):  # whoever uses the file will say what is wrong
                    state.update(path.read_bytes())
    return state.hexdigest()


@cache
def digest_of_code(*packages: str) -> str:
    """A version number can be forgotten; this cannot."""
    parts = (part for package in packages for part in sorted(Path(str(files(package))).iterdir()))
    return digest_of_files(*(part for part in parts if part.name != "sample_exports"))
