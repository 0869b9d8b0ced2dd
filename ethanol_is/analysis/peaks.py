"""Peaks, and how each came by its compound."""

import re
from dataclasses import dataclass, field
from enum import StrEnum

from ethanol_is.analysis.flags import Finding
from ethanol_is.analysis.trace_survey import TraceSurvey
from ethanol_is.settings.compounds import ETHANOL, Catalogue
from gc_exports.records import Signal

MASS_SPECTROMETER = "MS"

_MASS_SIGNAL = re.compile(r"(gc|гх)?\W?(ms|мс|масс)", re.IGNORECASE)
_NO_REAL_NAME = re.compile(
    r"(peak|пик|unknown|unk|неизвестн\w*|solvent|растворитель|n\.?a\.?|rt)?[\W\d_]*", re.IGNORECASE
)


class Basis(StrEnum):
    NAME = "name"
    TIME = "time"
    SIZE = "size"
    TRACE = "trace"


@dataclass(slots=True)
class LabelledPeak:
    label: str | None  # the export's name for it
    time_min: float | None
    area: float
    width_min: float | None
    compound: str | None = None
    basis: Basis | None = None
    shift_min: float | None = None


@dataclass(frozen=True)
class Reference:
    """What is known of a detector before a run is looked at."""

    times_min: dict[str, float] = field(default_factory=dict)
    ethanol_area: float | None = None
    ions: dict[str, str] = field(default_factory=dict)  # the MS signal of each compound


@dataclass
class Chromatogram:
    """One detector's view of one injection."""

    detector: str
    peaks: list[LabelledPeak]
    ethanol_area: float | None = None  # None also where there is one that must not be used
    ethanol_basis: Basis | None = None
    ambiguous: set[str] = field(default_factory=set)  # neither found nor known to be absent
    ions: dict[str, str] = field(default_factory=dict)
    survey: TraceSurvey | None = None
    findings: list[Finding] = field(default_factory=list)

    @property
    def areas(self) -> dict[str, float]:
        """Of the congeners."""
        areas: dict[str, float] = {}
        for peak in self.peaks:
            if peak.compound and peak.compound != ETHANOL:
                areas[peak.compound] = areas.get(peak.compound, 0) + peak.area
        return areas


def is_mass_spectrometer(signal_name: str) -> bool:
    return bool(_MASS_SIGNAL.match(signal_name))


def label_by_name(signal: Signal, catalogue: Catalogue) -> list[LabelledPeak]:
    peaks = []
    for peak in signal.peaks:
        compound = catalogue.find(peak.name) if peak.name else None
        has_name = compound or not _NO_REAL_NAME.fullmatch(peak.name or "")
        peaks.append(
            LabelledPeak(
                peak.name if has_name else None,
                peak.time_min or None,
                peak.area,
                peak.width_min,
                compound,
                Basis.NAME if compound else None,
            )
        )
    return peaks


def congeners(peaks: list[LabelledPeak]) -> list[LabelledPeak]:
    return [peak for peak in peaks if peak.compound and peak.compound != ETHANOL]
