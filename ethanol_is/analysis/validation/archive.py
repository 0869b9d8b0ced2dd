"""A ledger's current results as the material of a study."""

from collections.abc import Iterable
from typing import Any

from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.analysis.validation.entries import Entry, Material, SeriesKind
from ethanol_is.method.precision import Method
from ethanol_is.settings.sections import Role
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.tolerant import fold


def archive_material(
    results: Iterable[tuple[ResultRow, dict[str, Any]]], kind: SeriesKind, instrument: str | None
) -> Material:
    """Flagged results stay in: a study of only the days that passed would flatter the method."""
    material = Material([], [], kind)
    instruments: dict[str, bool] = {}
    for row, behind in results:
        if row.instrument not in instruments:
            instruments[row.instrument] = not instrument or fold(row.instrument) == fold(instrument)
        if not instruments[row.instrument]:
            continue
        if row.certified_mg_l_aa:
            material.standards.append(_entry(row, behind, kind))
        elif row.role == Role.SAMPLE and behind["mg_l_aa"]:
            material.samples.append(_entry(row, behind, kind))
    if instruments and not any(instruments.values()):
        raise InputError(
            Message(
                "No results of the instrument “{name}” are in this period. There are: {known}.",
                name=instrument,
                known=sorted(instruments),
            )
        )
    if not any(entry.known(method) for entry in material.standards for method in Method):
        raise InputError(
            Message(
                "The ledger has no results of certified solutions for this period. A validation "
                "needs a calibration, and each solution injected at least twice on 6 days. "
                "Widen --from and --to, or reprocess more of the archive."
            )
        )
    return material


def _entry(row: ResultRow, behind: dict[str, Any], kind: SeriesKind) -> Entry:
    day = row.injected_at[:10]
    series = {
        SeriesKind.BATCH: row.batch,
        SeriesKind.DAY: day,
        SeriesKind.OPERATOR: behind["operator"] or "?",
        SeriesKind.INSTRUMENT: f"{row.instrument}, {row.detector}",
    }
    values: dict[Method, list[float | None]] = {Method.ETHANOL: [None] * row.injections}
    values |= {Method(method): found for method, found in behind["mg_l_aa"].items()}
    expanded_pct = behind.get("certified_uncertainty_pct")
    return Entry(
        row.compound,
        behind.get("solution", row.sample),
        series[kind],
        values,
        row.certified_mg_l_aa,
        expanded_pct and expanded_pct / 2,
        row.instrument,
        row.detector,
        row.batch,
        day,
        behind.get("certificate", ""),
        behind.get("calibration"),
        tuple(map(Method, behind.get("in_fit", ()))),
        tuple(row.flags.split()),
        behind["dilution"],
        behind.get("vial_strength_pct"),
        tuple(filter(None, behind["ethanol_areas"])),
    )
