"""A sample's result for one compound, by each method, with its own checks."""

from dataclasses import dataclass

from ethanol_is.analysis.calibration import Calibration
from ethanol_is.analysis.measurement import Measurement
from ethanol_is.analysis.samples import Sample
from ethanol_is.method.calibration import mean
from ethanol_is.method.checks import (
    Verdict,
    at_most,
    bias_pct,
    critical_range_factor,
    range_pct,
    verdict,
)
from ethanol_is.method.concentration import (
    by_added_standard_mg_kg,
    by_ethanol_mg_l_aa,
    by_external_standard_mg_l,
    per_absolute_alcohol,
)
from ethanol_is.method.precision import Method, PrecisionRange, range_for, trueness_limit_pct
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role

# In a water blank, the ratio to a trace of carried-over ethanol would mean nothing.
_LEAST_ETHANOL_IN_A_BLANK = 0.05


@dataclass(frozen=True, slots=True)
class Series:
    """One method's values for a sample's replicates. None where a replicate gave none."""

    values: list[float | None]
    known: list[float]
    mean: float | None

    @classmethod
    def of(cls, values: list[float | None]) -> "Series":
        known = [value for value in values if value is not None]
        return cls(values, known, mean(known) if known else None)


@dataclass(frozen=True, slots=True)
class Result:
    compound: str
    mg_l_aa: dict[Method, Series]
    external_mg_l: Series
    certified_mg_l_aa: float | None
    detected_in: int  # replicates
    absent: bool  # from every replicate, beyond doubt
    ranges: tuple[PrecisionRange, ...]  # of the ethanol method's profile
    precision: PrecisionRange  # the one that holds here
    uncertainty_pct: dict[Method, float]
    limit_pct: float  # K

    @property
    def value(self) -> float | None:
        """The result: by the ethanol method, in mg/L AA."""
        return self.mg_l_aa[Method.ETHANOL].mean

    @property
    def uncertainty(self) -> float | None:
        return self.value and self.value * self.precision.uncertainty_pct / 100

    @property
    def below_range(self) -> bool:
        return self.value is not None and not at_most(self.ranges[0].from_mg_l_aa, self.value)

    @property
    def above_range(self) -> bool:
        return self.value is not None and not at_most(self.value, self.ranges[-1].to_mg_l_aa)

    @property
    def range_pct(self) -> float | None:
        known = self.mg_l_aa[Method.ETHANOL].known
        return range_pct(known) if len(known) > 1 else None

    @property
    def range_factor(self) -> float:
        return critical_range_factor(max(len(self.mg_l_aa[Method.ETHANOL].known), 2))

    @property
    def range_limit_pct(self) -> float:
        return self.range_factor * self.precision.repeatability_pct

    @property
    def repeatability(self) -> Verdict | None:
        spread = self.range_pct
        return None if spread is None else verdict(spread, self.range_limit_pct)

    def bias_of(self, value: float | None) -> float | None:
        certified = self.certified_mg_l_aa
        return bias_pct(value, certified) if value and certified else None

    def bias_pct(self, method: Method) -> float | None:
        return self.bias_of(self.mg_l_aa[method].mean)

    def trueness(self, method: Method = Method.ETHANOL) -> Verdict | None:
        if self.certified_mg_l_aa and self.absent:
            return Verdict.FAIL
        bias = self.bias_pct(method)
        return None if bias is None else verdict(bias, self.limit_pct)

    def difference_pct(self, method: Method) -> float | None:
        """Of another method from the ethanol method."""
        other = self.mg_l_aa[method].mean
        return bias_pct(other, self.value) if other and self.value else None


def quantify(
    sample: Sample, compound: str, calibration: Calibration | None, settings: Settings
) -> Result:
    measurements = [replicate.measurement for replicate in sample.replicates]
    factors = {
        method: factor.value
        for method in Method
        if calibration and (factor := calibration.factors[method].get(compound))
    }
    if calibration and sample.role is Role.BLANK and _is_water(measurements, calibration):
        factors.pop(Method.ETHANOL, None)
    density = settings.method.ethanol_density_mg_l
    external = [_external_mg_l(each, compound, factors) for each in measurements]
    strength_pct = measurements[0].preparation.strength_pct
    mg_l_aa = {
        Method.ETHANOL: Series.of(
            [_by_ethanol(m, compound, factors, density) for m in measurements]
        ),
        Method.EXTERNAL: Series.of([_per_alcohol(mg_l, strength_pct) for mg_l in external]),
        Method.INTERNAL: Series.of(
            [_by_added_standard(m, compound, factors) for m in measurements]
        ),
    }

    certified = sample.solution.values.get(compound) if sample.solution else None
    means = (series.mean for series in mg_l_aa.values())
    level = certified.mg_l_aa if certified else next(filter(None, means), 0.0)
    ranges = settings.precision_ranges(compound)
    precision = range_for(ranges, level)
    detected_in = sum(compound in each.areas for each in measurements)
    in_doubt = any(compound in each.chromatogram.ambiguous for each in sample.replicates)
    injections = len(mg_l_aa[Method.ETHANOL].known) or len(measurements)
    return Result(
        compound,
        mg_l_aa,
        Series.of(external),
        certified.mg_l_aa if certified else None,
        detected_in,
        not detected_in and not in_doubt,
        ranges,
        precision,
        {
            method: range_for(own, level).uncertainty_pct
            for method in Method
            if (own := settings.precision_ranges(compound, method))
        },
        trueness_limit_pct(settings.method.trueness_limit, precision, injections),
    )


def _is_water(measurements: list[Measurement], calibration: Calibration) -> bool:
    least = (calibration.reference.ethanol_area or 0) * _LEAST_ETHANOL_IN_A_BLANK
    return any((each.ethanol_area or 0) < least for each in measurements)


def _per_alcohol(mg_l: float | None, strength_pct: float | None) -> float | None:
    return per_absolute_alcohol(mg_l, strength_pct) if mg_l and strength_pct else None


def _by_ethanol(
    measured: Measurement, compound: str, factors: dict[Method, float], density_mg_l: float
) -> float | None:
    rrf, ratio = factors.get(Method.ETHANOL), measured.response(Method.ETHANOL, compound)
    return by_ethanol_mg_l_aa(rrf, ratio, density_mg_l) if rrf and ratio else None


def _external_mg_l(
    measured: Measurement, compound: str, factors: dict[Method, float]
) -> float | None:
    rf, area = factors.get(Method.EXTERNAL), measured.areas.get(compound)
    dilution = measured.preparation.dilution
    return by_external_standard_mg_l(rf, area, dilution) if rf and area and dilution else None


def _by_added_standard(
    measured: Measurement, compound: str, factors: dict[Method, float]
) -> float | None:
    rrf, made = factors.get(Method.INTERNAL), measured.preparation
    ratio = rrf and measured.response(Method.INTERNAL, compound)
    if not (rrf and ratio and made.standard_mg_kg and made.density_kg_m3):
        return None
    mg_kg = by_added_standard_mg_kg(rrf, ratio, made.standard_mg_kg)
    return _per_alcohol(mg_kg * made.density_kg_m3 / 1000, made.strength_pct)
