"""The chromatograph: a peak's area is the mass injected, times the detector's response to it."""

import math
import random
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any, Literal

from gc_exports.records import Injection, Peak, Signal

ETHANOL_MG_L = 789_270.0
RUN_TIME = timedelta(minutes=20)
CYCLE_TIME = timedelta(minutes=25)

# From Charapitsa, Sytova and others: the RRFs and ethanol's mean area at 40 % vol are those of
# their trueness sheet for GSO 8405-2003, the retention times those of their measurement procedure.
AREA_PER_MG_L = 293_244.4 / (0.40 * ETHANOL_MG_L)
RRF = {
    "acetaldehyde": 1.7566,
    "methyl acetate": 1.7539,
    "ethyl acetate": 1.3389,
    "methanol": 1.4878,
    "2-propanol": 1.2738,
    "1-propanol": 0.8483,
    "isobutanol": 0.6387,
    "1-butanol": 0.7392,
    "isoamyl alcohol": 0.629,
}
RETENTION_MIN = {
    "acetaldehyde": 5.708,
    "methyl acetate": 6.629,
    "ethyl acetate": 7.357,
    "methanol": 7.474,
    "2-propanol": 7.911,
    "ethanol": 8.03,
    "1-propanol": 10.94,
    "isobutanol": 12.86,
    "1-butanol": 14.966,
    "isoamyl alcohol": 17.484,
    # These times are simulated. To inject one of these compounds, give it an RRF too.
    "acetal": 7.6,
    "2-butanol": 10.4,
    "3-pentanol": 13.5,
    "2-methyl-1-butanol": 17.3,
    "1-pentanol": 18.4,
}
RUSSIAN = {
    "acetaldehyde": "ацетальдегид",
    "methyl acetate": "метилацетат",
    "ethyl acetate": "этилацетат",
    "methanol": "метанол",
    "2-propanol": "2-пропанол",
    "ethanol": "этанол",
    "1-propanol": "1-пропанол",
    "isobutanol": "изобутанол",
    "1-butanol": "1-бутанол",
    "isoamyl alcohol": "изоамиловый спирт",
    "acetal": "ацеталь",
    "2-butanol": "2-бутанол",
    "3-pentanol": "3-пентанол",
    "2-methyl-1-butanol": "2-метил-1-бутанол",
    "1-pentanol": "1-пентанол",
}

BASELINE_PA = 10.0
WIDTHS_PER_SIGMA = math.sqrt(8 * math.log(2))


class Noise:
    """Seeded scatter, as standard deviations. Each injection draws afresh from one stream."""

    def __init__(
        self, seed: int, area_pct: float = 0.8, volume_pct: float = 1.5, time_min: float = 0.004
    ) -> None:
        self._gauss = random.Random(seed).gauss
        self._area_pct, self._volume_pct, self._time_min = area_pct, volume_pct, time_min

    def area_factor(self) -> float:
        return self._gauss(1, self._area_pct / 100)

    def volume_factor(self) -> float:
        return self._gauss(1, self._volume_pct / 100)

    def shift_min(self) -> float:
        return self._gauss(0, self._time_min)


def inject(
    sample: str,
    at: datetime,
    mg_l_aa: Mapping[str, float],
    strength_pct: float = 40.0,
    *,
    volume: float = 1.0,
    dilution: float = 1.0,
    rrf: Mapping[str, float] = RRF,
    noise: Noise | None = None,
    names: Literal["en", "ru"] | None = "en",
    ethanol: Literal["named", "unnamed", "absent"] = "named",
    unknown_areas: Mapping[float, float] | None = None,
    shift_min: float = 0.0,
    signal: str = "FID1 A",
    instrument: str | None = "GC-1",
    sequence: str | None = None,
    operator: str | None = "SYSTEM",
    vial: str | None = None,
    comment: str | None = None,
) -> Injection:
    """One run of a sample, as its export would record it.

    `volume` is relative to the usual one, and `dilution` is with water. A compound of `rrf` that
    the sample lacks is listed as not found. `unknown_areas` adds unnamed peaks, by their minute.
    """
    noise = noise or Noise(0, area_pct=0, volume_pct=0, time_min=0)
    shift_min += noise.shift_min()
    area_per_mg_l_aa = AREA_PER_MG_L * strength_pct / 100 * volume / dilution
    area_per_mg_l_aa *= noise.volume_factor()

    def name(compound: str) -> str | None:
        return (RUSSIAN[compound] if names == "ru" else compound) if names else None

    peaks = [
        _peak(
            name(compound),
            RETENTION_MIN[compound] + shift_min,
            amount * area_per_mg_l_aa / rrf[compound] * noise.area_factor(),
        )
        for compound, amount in mg_l_aa.items()
    ]
    peaks += [_peak(None, time + shift_min, area) for time, area in (unknown_areas or {}).items()]
    if ethanol != "absent":
        label = name("ethanol") if ethanol == "named" else None
        time_min, area = RETENTION_MIN["ethanol"] + shift_min, ETHANOL_MG_L * area_per_mg_l_aa
        peaks.append(_peak(label, time_min, area, width_min=0.03, front_min=0.074, tail_min=1.0))
    found = sorted((peak for peak in peaks if peak.area > 0), key=lambda peak: peak.time_min or 0)
    missing = (name(compound) for compound in rrf if not mg_l_aa.get(compound))
    return Injection(
        sample=sample,
        injected_at=at,
        signals=(Signal(signal, tuple(found), tuple(filter(None, missing))),),
        processed_at=at + RUN_TIME,
        instrument=instrument,
        sequence=sequence,
        operator=operator,
        vial=vial,
        comment=comment,
        method="SPIRITS.M",
        multiplier=1.0,
        dilution=1.0,
    )


def inject_all(
    start: datetime, samples: Iterable[tuple[Any, ...]], **options: Any
) -> list[Injection]:
    """Runs 25 minutes apart, of `(sample, mg_l_aa)` or `(sample, mg_l_aa, strength_pct)` each."""
    return [
        inject(sample, start + number * CYCLE_TIME, *contents, **options)
        for number, (sample, *contents) in enumerate(samples)
    ]


def expected_min(name: str) -> float:
    """Where the instrument's method looks for a compound, in either language."""
    english = {russian: english for english, russian in RUSSIAN.items()}.get(name, name)
    return RETENTION_MIN.get(english, 1.0)


def _peak(
    name: str | None,
    time_min: float,
    area: float,
    width_min: float = 0.025,
    front_min: float = 0.044,
    tail_min: float = 0.044,
) -> Peak:
    """A Gaussian peak, narrow enough that 2-propanol ends where ethanol starts."""
    sigma_s = 60 * width_min / WIDTHS_PER_SIGMA
    return Peak(
        name=name,
        time_min=time_min,
        area=area,
        height=area / (sigma_s * math.sqrt(2 * math.pi)),
        width_min=width_min,
        kind="BB",
        start_min=time_min - front_min,
        end_min=time_min + tail_min,
        baseline_start=BASELINE_PA,
        baseline_end=BASELINE_PA,
    )
