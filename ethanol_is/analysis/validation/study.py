"""A whole validation: one study for each instrument and detector, which are never pooled."""

from collections.abc import Iterator
from dataclasses import dataclass

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.peaks import MASS_SPECTROMETER
from ethanol_is.analysis.validation import linearity
from ethanol_is.analysis.validation.comparisons import (
    Comparison,
    Differences,
    compare_detectors,
    compare_methods,
)
from ethanol_is.analysis.validation.entries import Entry, Material, SeriesKind
from ethanol_is.analysis.validation.levels import Figures, Level, levels_of
from ethanol_is.analysis.validation.profile import FEWEST_SERIES, ProfileRange, profile_of
from ethanol_is.method.checks import at_most
from ethanol_is.method.precision import Method, range_for
from ethanol_is.settings.model import Settings

_WANTED_SERIES = 6
# Few labs have six operators or six chromatographs.
_FEW_BY_NATURE = (SeriesKind.OPERATOR, SeriesKind.INSTRUMENT)


@dataclass(frozen=True, eq=False)
class Study:
    instruments: list[str]
    detectors: list[str]
    methods: list[Method]  # the main one first
    standards: list[Entry]
    samples: list[Entry]
    levels: list[Level]
    working_ranges: list[linearity.WorkingRange]
    comparisons: list[Comparison]
    dilutions: list[linearity.Dilution]
    ethanol_responses: list[linearity.EthanolResponse]
    within_profile: dict[Level, bool]  # whether U is no more than the profile in force claims

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [*self.instruments, *self.detectors]))

    @property
    def from_archive(self) -> bool:
        return bool(self.standards[0].batch)

    @property
    def is_mass_spectrometer(self) -> bool:
        return self.detectors == [MASS_SPECTROMETER]

    def measured(self, method: Method | None = None) -> list[tuple[Level, Figures]]:
        """By the main method, unless another is named."""
        method = method or self.methods[0]
        return [(level, level.figures[method]) for level in self.levels if method in level.figures]


@dataclass(frozen=True)
class DetectorComparison:
    flame: Study
    mass: Study
    differences: Differences


@dataclass(frozen=True)
class Validation:
    material: Material
    outliers_removed: bool
    wanted_series: int
    studies: list[Study]  # the largest first
    detector_comparisons: list[DetectorComparison]
    profile: list[ProfileRange]  # of the largest study


def validate(material: Material, settings: Settings, remove_outliers: bool) -> Validation:
    kind = material.series_kind
    wanted_series = 2 if kind in _FEW_BY_NATURE else _WANTED_SERIES

    def scope(entry: Entry) -> object:
        if kind is SeriesKind.INSTRUMENT:
            return entry.detector == MASS_SPECTROMETER
        return entry.instrument, entry.detector

    samples = grouped(material.samples, scope)
    studies = []
    for key, standards in grouped(material.standards, scope).items():
        by_compound = grouped(standards, lambda entry: entry.compound)
        names = settings.catalogue.in_order(by_compound) if kind else list(by_compound)
        compounds = [levels_of(by_compound[name], wanted_series, remove_outliers) for name in names]
        order = {name: place for place, name in enumerate(names)}
        real = sorted(samples.get(key, []), key=lambda entry: order.get(entry.compound, len(order)))
        studies.append(_study(compounds, standards, real, material.main_method, settings))
    studies.sort(key=lambda study: -sum(figures.scatter.count for _, figures in study.measured()))
    profile = [
        found
        for name, levels in grouped(studies[0].levels, lambda level: level.compound).items()
        for found in profile_of(
            levels,
            settings.precision_ranges(settings.catalogue.find(name) or name),
            min(FEWEST_SERIES, wanted_series),
        )
    ]
    detectors = list(_detector_comparisons(studies))
    return Validation(material, remove_outliers, wanted_series, studies, detectors, profile)


def _study(
    compounds: list[list[Level]],
    standards: list[Entry],
    samples: list[Entry],
    main_method: Method,
    settings: Settings,
) -> Study:
    levels = [level for own in compounds for level in own]
    used = {method for level in levels for method in level.figures}
    others = [method for method in Method if method in used and method is not main_method]
    vials = sorted([*standards, *samples], key=lambda entry: entry.batch)
    return Study(
        sorted({entry.instrument for entry in standards}),
        sorted({entry.detector for entry in standards}),
        [main_method, *others],
        standards,
        samples,
        levels,
        [found for own in compounds for found in linearity.working_ranges(own)],
        [compare_methods(levels, samples, other) for other in others if Method.ETHANOL in used],
        list(linearity.dilutions(vials, settings)),
        list(linearity.ethanol_responses(vials)),
        dict(_against_profile(levels, settings)),
    )


def _against_profile(levels: list[Level], settings: Settings) -> Iterator[tuple[Level, bool]]:
    for level in levels:
        figures = level.figures.get(Method.ETHANOL)
        if figures and figures.is_independent and figures.scatter.s_I and figures.uncertainty_pct:
            claimed = range_for(settings.precision_ranges(level.compound), level.height)
            yield level, at_most(figures.uncertainty_pct, claimed.uncertainty_pct)


def _detector_comparisons(studies: list[Study]) -> Iterator[DetectorComparison]:
    """Each MS against the FID of its own instrument, or else the most used FID."""
    flames = [study for study in studies if not study.is_mass_spectrometer]
    for mass in (study for study in studies if study.is_mass_spectrometer and flames):
        flame = next((each for each in flames if each.instruments == mass.instruments), flames[0])
        found = compare_detectors((flame.levels, mass.levels), (flame.samples, mass.samples))
        if found.levels or found.samples:
            yield DetectorComparison(flame, mass, found)
