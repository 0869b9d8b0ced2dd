"""A batch's standards turned into response factors, and what later batches inherit of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from statistics import median

from ethanol_is.analysis.measurement import Measurement, mg_kg_in
from ethanol_is.analysis.peaks import Chromatogram, Reference
from ethanol_is.analysis.runs import Source
from ethanol_is.analysis.samples import Sample
from ethanol_is.method.calibration import mean, r_squared, rsd_pct, slope
from ethanol_is.method.checks import Verdict, linearity_verdict
from ethanol_is.method.concentration import per_solution
from ethanol_is.method.precision import Method
from ethanol_is.settings.certificates import Certificate, Solution
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role


@dataclass(frozen=True)
class Standard:
    """One injection of a certificate's solution."""

    measurement: Measurement
    certificate_index: int
    solution_name: str
    is_calibrant: bool
    source: Source


@dataclass(frozen=True)
class Point:
    standard_index: int
    response: float
    amount: float  # mg/L AA, mg/L, or w/w_IS, after the method
    in_fit: bool


@dataclass(frozen=True)
class Factor:
    value: float  # RRF or RF
    points: list[Point]
    singles: dict[int, float]  # the factor that each fitted standard gives by itself
    rsd_pct: float | None
    r_squared: float | None

    @property
    def linearity(self) -> Verdict | None:
        return linearity_verdict(self.r_squared)


@dataclass(frozen=True)
class Calibration:
    """Holds the standards themselves, so that every report can show where its factors came from."""

    batch: str
    made_at: datetime
    certificates: list[Certificate]
    standards: list[Standard]  # the calibrant's first
    compounds: list[str]
    reference: Reference
    ethanol_density_mg_l: float
    min_injections: int

    def due_on(self, settings: Settings) -> date:
        return self.made_at.date() + timedelta(days=settings.method.calibration_days)

    def solution_of(self, standard: Standard) -> Solution:
        solutions = self.certificates[standard.certificate_index].solutions
        return next(each for each in solutions if each.name == standard.solution_name)

    @cached_property
    def factors(self) -> dict[Method, dict[str, Factor]]:
        return {
            method: {
                compound: factor
                for compound in self.compounds
                if (factor := self._fit(method, compound))
            }
            for method in Method
        }

    @cached_property
    def ethanol_area_per_pct(self) -> float | None:
        areas = [s.measurement.ethanol_area_per_pct for s in self.standards if s.is_calibrant]
        return mean(known) if (known := list(filter(None, areas))) else None

    def _fit(self, method: Method, compound: str) -> Factor | None:
        points = [
            Point(index, response, amount, standard.is_calibrant or method is Method.EXTERNAL)
            for index, standard in enumerate(self.standards)
            if (response := standard.measurement.response(method, compound))
            and (amount := self._amount(method, standard, compound))
        ]
        fitted = [point for point in points if point.in_fit]
        if len(fitted) < self.min_injections:
            return None
        unit = self.ethanol_density_mg_l if method is Method.ETHANOL else 1
        steepness = slope([p.response for p in fitted], [p.amount for p in fitted])
        singles = {p.standard_index: p.amount / p.response / unit for p in fitted}
        levels = {self.standards[point.standard_index].solution_name for point in points}
        fit = r_squared([p.amount for p in points], [steepness * p.response for p in points])
        return Factor(
            steepness / unit,
            points,
            singles,
            rsd_pct(list(singles.values())),
            fit if len(levels) > 1 else None,
        )

    def _amount(self, method: Method, standard: Standard, compound: str) -> float | None:
        solution = self.solution_of(standard)
        if compound not in solution.values:
            return None
        mg_l_aa = solution.values[compound].mg_l_aa
        if method is Method.INTERNAL:
            standard_mg_kg = standard.measurement.preparation.standard_mg_kg
            return standard_mg_kg and mg_kg_in(solution, compound) / standard_mg_kg
        return mg_l_aa if method is Method.ETHANOL else per_solution(mg_l_aa, solution.strength_pct)


@dataclass(frozen=True)
class Standing:
    """A calibration in force, and the compounds whose controls have failed since it was made."""

    calibration: Calibration
    failed_in: dict[str, str] = field(default_factory=dict)  # compound: the batch of its failure


def calibrate(
    batch: str, samples: Sequence[Sample], reference: Reference, settings: Settings
) -> Calibration | None:
    """None unless the calibrant was injected often enough."""
    solutions = [(s, s.certificate, s.solution) for s in samples if s.certificate and s.solution]
    certificates = list({c.valid_from: c for _, c, _ in solutions}.values())
    standards = [
        Standard(
            replicate.measurement,
            certificates.index(certificate),
            solution.name,
            sample.role is Role.CALIBRANT,
            replicate.run.sources[0],
        )
        for sample, certificate, solution in solutions
        for replicate in sample.replicates
        if replicate.measurement.areas
    ]
    standards.sort(key=lambda standard: not standard.is_calibrant)
    times = [each.measurement.injected_at for each in standards if each.is_calibrant]
    if len(times) < settings.method.calibrant_injections:
        return None
    certified = {compound for _, _, solution in solutions for compound in solution.values}
    return Calibration(
        batch,
        min(times),
        certificates,
        standards,
        settings.catalogue.in_order(certified - {settings.standard_compound}),
        reference,
        settings.method.ethanol_density_mg_l,
        settings.method.calibrant_injections,
    )


def reference_from(chromatograms: Sequence[Chromatogram]) -> Reference:
    """From a calibrant's runs. Medians, so that one misnamed peak does not move a time."""
    times: dict[str, list[float]] = {}
    for chromatogram in chromatograms:
        largest_last = sorted(chromatogram.peaks, key=lambda peak: peak.area)
        for compound, time_min in {p.compound: p.time_min for p in largest_last}.items():
            if compound and time_min:
                times.setdefault(compound, []).append(time_min)
    areas = [each.ethanol_area for each in chromatograms if each.ethanol_area]
    return Reference(
        {compound: median(found) for compound, found in sorted(times.items())},
        median(areas) if areas else None,
        {c: ion for each in reversed(chromatograms) for c, ion in each.ions.items()},
    )
