"""ChemStation's layout: a folder for the sequence, and in it a .D folder for each run."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from gc_exports.records import Injection

from .chemstation_xls import write_xls


def write_sequence(
    injections: Iterable[Injection],
    folder: Path,
    write: Callable[[Injection, Path], object] = write_xls,
) -> list[Path]:
    """Writes each run's export, and returns the .D folders.

    They are named by vial and sequence line, as in `101F0301.D`. A sample that has no vial takes
    the next one from 101.
    """
    vials: dict[str | None, int] = {}
    runs = []
    for line, injection in enumerate(injections, 1):
        vial = injection.vial or str(vials.setdefault(injection.sample, 101 + len(vials)))
        run = folder / f"{vial:0>3}F{line:02}01.D"
        write(replace(injection, vial=vial), run)
        runs.append(run)
    return runs
