"""The working range: its lower limits, its linearity, dilution, and ethanol's own response."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import correlation

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.validation.entries import Entry
from ethanol_is.analysis.validation.levels import Level
from ethanol_is.method.calibration import mean, r_squared
from ethanol_is.method.checks import Verdict, bias_pct, linearity_verdict, verdict
from ethanol_is.method.precision import Method, range_for
from ethanol_is.method.trueness import DETECTION_FACTOR, QUANTIFICATION_FACTOR
from ethanol_is.settings.model import Settings

FEWEST_STRENGTHS = 3
# Over a narrower span, R² would measure the syringe and not the detector.
NARROWEST_STRENGTH_RATIO = 1.5


@dataclass(frozen=True)
class WorkingRange:
    compound: str
    method: Method
    lowest: Level
    level_count: int  # with a certified value
    r_squared: float | None

    @property
    def lod(self) -> float | None:
        s = self.lowest.figures[self.method].scatter.s
        return DETECTION_FACTOR * s if s else None

    @property
    def loq(self) -> float | None:
        s = self.lowest.figures[self.method].scatter.s
        return QUANTIFICATION_FACTOR * s if s else None

    @property
    def linearity(self) -> Verdict | None:
        return linearity_verdict(self.r_squared)


@dataclass(frozen=True)
class Dilution:
    diluted: Entry
    plain: Entry
    limit_pct: float

    @property
    def means(self) -> tuple[float, float]:
        return mean(self.plain.known(Method.ETHANOL)), mean(self.diluted.known(Method.ETHANOL))

    @property
    def bias_pct(self) -> float:
        return bias_pct(*reversed(self.means))

    @property
    def verdict(self) -> Verdict:
        return verdict(self.bias_pct, self.limit_pct)


@dataclass(frozen=True)
class EthanolResponse:
    batch: str
    strengths_pct: list[float]  # in the vial, for each injection
    areas: list[float]

    @property
    def r_squared(self) -> float:
        return correlation(self.strengths_pct, self.areas) ** 2 if len({*self.areas}) > 1 else 0.0


def working_ranges(levels: Sequence[Level]) -> Iterator[WorkingRange]:
    """`levels` are one compound's, lowest first."""
    for method in Method:
        if not (measured := [level for level in levels if method in level.figures]):
            continue
        certified = [level for level in measured if level.certified is not None]
        points = [
            (entry.certified or 0.0, value)
            for level in certified
            for entry in level.kept(method)
            for value in entry.known(method)
        ]
        fit = r_squared(*zip(*points, strict=True)) if len(certified) > 1 else None
        yield WorkingRange(measured[0].compound, method, measured[0], len(certified), fit)


def dilutions(entries: Sequence[Entry], settings: Settings) -> Iterator[Dilution]:
    """A diluted sample belongs to the undiluted one of its batch whose name it starts with."""
    measured = [entry for entry in entries if entry.dilution and entry.known(Method.ETHANOL)]
    for alike in grouped(measured, lambda entry: (entry.batch, entry.compound)).values():
        for diluted in (entry for entry in alike if entry.dilution != 1):
            sources = [e for e in alike if e.dilution == 1 and _extends(diluted.name, e.name)]
            if plain := max(sources, key=lambda entry: len(entry.name), default=None):
                ranges = settings.precision_ranges(plain.compound)
                limit_pct = range_for(ranges, mean(plain.known(Method.ETHANOL))).uncertainty_pct
                yield Dilution(diluted, plain, limit_pct)


def _extends(name: str, stem: str) -> bool:
    """`Vodka 1 x2` extends `Vodka 1`. `Vodka 12` and `Vodka 1:2` do not."""
    rest = name.casefold().removeprefix(stem.casefold())
    return rest != name.casefold() and rest.startswith((" ", "_", "("))


def ethanol_responses(entries: Sequence[Entry]) -> Iterator[EthanolResponse]:
    """Batch by batch, since a detector's sensitivity drifts from day to day."""
    for batch, own in grouped(entries, lambda entry: entry.batch).items():
        vials = {entry.name: entry for entry in own}.values()
        points = [
            (e.vial_strength_pct, area)
            for e in vials
            for area in e.ethanol_areas
            if e.vial_strength_pct
        ]
        strengths = [strength for strength, _ in points]
        distinct = len({round(strength) for strength in strengths})
        if distinct >= FEWEST_STRENGTHS and (
            max(strengths) >= NARROWEST_STRENGTH_RATIO * min(strengths)
        ):
            yield EthanolResponse(batch, strengths, [area for _, area in points])
