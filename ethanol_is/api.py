"""The public API, which `ethanol_is` itself offers. Add to it; never rename or remove."""

import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import isnan
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_type_hints

import gc_exports
from ethanol_is import pipeline
from ethanol_is.analysis.calculator import concentrations
from ethanol_is.analysis.figures import Labelled, Names
from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.config import load_settings
from ethanol_is.ledger import database
from ethanol_is.ledger.results import current_results
from ethanol_is.method.calibration import relative_response_factor
from ethanol_is.method.concentration import ETHANOL_DENSITY_MG_L
from ethanol_is.settings.compounds import Catalogue
from gc_exports.errors import InputError, NotAnExportError
from gc_exports.messages import Message
from gc_exports.records import Export, Injection, Peak, ReadOptions, Signal

if TYPE_CHECKING:
    import pandas

__all__ = [
    "Injection",
    "InputError",
    "Peak",
    "Reprocessed",
    "Signal",
    "calibrate",
    "quantify",
    "read_export",
    "read_results",
    "reprocess",
]


@dataclass(frozen=True, kw_only=True)
class Reprocessed:
    """What a pass of `reprocess` came to."""

    journal: Path
    ledger: Path
    batches: int
    batches_updated: int
    problems: tuple[InputError, ...]  # files that could not be read or written


def read_export(
    path: str | os.PathLike[str],
    *,
    date_order: Literal["day-first", "month-first"] | None = None,
    decimal_mark: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> list[Injection]:
    """The injections in an export, or in the most exact export of a run's `.D` folder.

    The options only settle what the file itself leaves open.
    """
    if date_order not in (None, "day-first", "month-first"):
        raise InputError(Message('date_order must be "day-first" or "month-first".'))
    if decimal_mark not in (None, ".", ","):
        raise InputError(Message('decimal_mark must be "." or ",".'))
    path, options = Path(path), ReadOptions(date_order, decimal_mark, encoding)
    is_run = path.suffix.lower() == ".d" and path.is_dir()
    return list((_best_in if is_run else gc_exports.read_export)(path, options).injections)


def calibrate(
    injections: Iterable[Mapping[str, float | None] | Signal],
    certified_mg_l_aa: Mapping[str, float],
    *,
    ethanol_density_mg_l: float = ETHANOL_DENSITY_MG_L,
) -> dict[str, float]:
    """Each certified compound's RRF, from the areas of two or more injections of one calibrant."""
    _check_density(ethanol_density_mg_l)
    if isinstance(injections, Mapping | Signal):
        injections = [injections]
    names = Names(Catalogue())
    certified = names.positive(_labelled(certified_mg_l_aa))
    runs = [names.areas(_labelled(injection)) for injection in injections]
    if not certified:
        raise InputError(Message("Give a certified value above zero for at least one compound."))
    rrf = {}
    for name, mg_l_aa in certified.items():
        ratios = [area / ethanol for ethanol, areas in runs if (area := areas.get(name))]
        if len(ratios) < 2:
            message = Message(
                "{name} needs an area in at least two injections of the calibrant. Add them, or "
                "leave its certified value out.",
                name=name,
            )
            raise InputError(message)
        rrf[name] = relative_response_factor(ratios, [mg_l_aa] * len(ratios), ethanol_density_mg_l)
    return rrf


def quantify(
    areas: Mapping[str, float | None] | Signal,
    rrf: Mapping[str, float],
    *,
    ethanol_density_mg_l: float = ETHANOL_DENSITY_MG_L,
) -> dict[str, float | None]:
    """One injection's compounds in mg/L of absolute alcohol; None for one that was not detected.

    A compound without an RRF is left out, with a warning if it has a peak.
    """
    _check_density(ethanol_density_mg_l)
    names = Names(Catalogue())
    factors = names.positive(_labelled(rrf))
    ethanol_area, others = names.areas(_labelled(areas))
    if left_out := [name for name, area in others.items() if area and name not in factors]:
        warnings.warn(
            str(Message("Left out, for want of an RRF: {names}", names=left_out)), stacklevel=2
        )
    calibrated = {name: area for name, area in others.items() if name in factors}
    return concentrations(ethanol_area, calibrated, factors, ethanol_density_mg_l)


def reprocess(
    *folders: str | os.PathLike[str],
    config: str | os.PathLike[str] = "ethanol-is.toml",
    out: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    force: bool = False,
) -> Reprocessed:
    """As the command `reprocess`. `folders` and `out` override the settings `data` and `out`.

    With `jobs` above 1, a script must call this under `if __name__ == "__main__":`.
    """
    if jobs < 1:
        raise InputError(Message("jobs must be 1 or more."))
    data = [Path(folder) for folder in folders]
    settings = load_settings(Path(config), data, None if out is None else Path(out))
    outcome = pipeline.reprocess(settings, jobs, force)
    return Reprocessed(
        journal=settings.out_folder / "index.html",
        ledger=settings.ledger_file,
        batches=len(outcome.overview.batches),
        batches_updated=outcome.batches_redone,
        problems=tuple(outcome.overview.problems),
    )


def read_results(ledger: str | os.PathLike[str]) -> "pandas.DataFrame":
    """All current results, with the columns of `results.csv`, in the order of injection.

    `ledger` is the ledger's file, or the reports' folder that holds it.
    """
    import pandas

    path = Path(ledger)
    with database.reading(path / "ledger.sqlite3" if path.is_dir() else path) as opened:
        frame = pandas.DataFrame(current_results(opened), columns=ResultRow._fields)
    # Stated, so that a column's type does not depend on whether it happens to be empty.
    types = {str: "str", int: "int64", float | None: "float64"}
    columns = {name: types[kind] for name, kind in get_type_hints(ResultRow).items()}
    return frame.astype(columns | {"injected_at": "datetime64[s]"})


def _best_in(run: Path, options: ReadOptions) -> Export:
    exports = []
    for path in sorted(run.glob("*")):
        if path.is_file() and gc_exports.may_be_export(path.name):
            with suppress(NotAnExportError):
                exports.append(gc_exports.read_export(path, options))
    if not exports:
        message = Message("This folder itself holds no export. Name a run's .D folder, or a file.")
        raise InputError(message, run)
    return max(exports, key=lambda export: gc_exports.EXACTNESS[export.format])


def _labelled(figures: Mapping[str, float | None] | Signal) -> Labelled:
    if isinstance(figures, Signal):
        found = [(peak.name or "", peak.area) for peak in figures.peaks]
        return [*found, *((name, None) for name in figures.not_found)]
    return [(str(name), _plain(name, value)) for name, value in figures.items()]


def _plain(name: str, value: object) -> float | None:
    """NaN is how pandas writes an empty cell."""
    if value is None:
        return None
    if not isinstance(value, Real):
        raise InputError(Message("{name}: {value} is not a number.", name=name, value=repr(value)))
    return None if isnan(value) else float(value)


def _check_density(ethanol_density_mg_l: float) -> None:
    if not 780_000 <= ethanol_density_mg_l <= 800_000:
        raise InputError(Message("ethanol_density_mg_l is in mg/L: it lies near 789270."))
