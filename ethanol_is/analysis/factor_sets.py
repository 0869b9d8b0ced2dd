"""The sets of RRFs that the calculator can work with, and what is to be said of each."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from importlib.resources import files
from typing import Literal

from ethanol_is.analysis.flags import Flag
from ethanol_is.analysis.overview import Overview
from ethanol_is.analysis.peaks import MASS_SPECTROMETER
from ethanol_is.analysis.summary import CalibrationSummary
from ethanol_is.settings.model import Settings
from gc_exports.messages import Message

NO_FACTORS = Message(
    "This calibration has no RRFs, as its runs show no usable ethanol peak. See its report."
)


@dataclass(frozen=True)
class Caveat:
    code: str  # stable, as a batch's flags are
    message: Message
    compound: str | None = None  # None: about all the results


@dataclass(frozen=True)
class Origin:
    """Of a lab's calibration."""

    instrument: str
    detector: str
    batch: str
    made_at: str
    due_on: str

    @property
    def overdue(self) -> Caveat:
        """For use after the due date."""
        due = date.fromisoformat(self.due_on)
        message = Message("The calibration is overdue: it was due on {day}.", day=due)
        return Caveat(Flag.CALIBRATION_OVERDUE, message)


@dataclass(frozen=True)
class FactorSet:
    source: Literal["calibration", "file", "tabulated"]
    title: Message
    rrf: Mapping[str, float]
    ethanol_density_mg_l: float  # the one that the RRFs were worked out with
    caveats: list[Caveat] = field(default_factory=list)
    origin: Origin | None = None

    def caveats_on(self, day: date) -> list[Caveat]:
        if self.origin and day > date.fromisoformat(self.origin.due_on):
            return [self.origin.overdue, *self.caveats]
        return self.caveats


def tabulated_factors() -> FactorSet:
    table = tomllib.loads((files("ethanol_is") / "data" / "tabulated_rrf.toml").read_text("utf-8"))
    indicative = Message(
        "Indicative results: these RRFs were published for another instrument. "
        "Do not use them for a protocol or to judge a limit."
    )
    return FactorSet(
        "tabulated",
        Message("Tabulated RRFs for an FID (indicative)"),
        table["rrf"],
        table["ethanol_density_mg_l"],
        [Caveat("indicative", indicative)],
    )


def given_factors(rrf: Mapping[str, float], file_name: str, settings: Settings) -> FactorSet:
    """The detector is unknown, so it is the one whose usual range holds most of the RRFs."""
    ranges = settings.method.rrf_range_fid, settings.method.rrf_range_ms
    return FactorSet(
        "file",
        Message("RRFs from {file}", file=file_name),
        rrf,
        settings.method.ethanol_density_mg_l,
        min((list(_implausible(rrf, *usual)) for usual in ranges), key=len),
    )


def lab_factors(overview: Overview, settings: Settings) -> list[FactorSet]:
    """The calibration in force on each instrument and detector."""
    sets = []
    for (instrument, detector), made in overview.calibrations.items():
        title = Message(
            "{instrument}, {detector}: calibration of {day}",
            instrument=instrument,
            detector=detector,
            day=datetime.fromisoformat(made["made_at"]).date(),
        )
        sets.append(
            FactorSet(
                "calibration",
                title,
                made["rrf"],
                settings.method.ethanol_density_mg_l,
                [*_of_the_batch(made, overview, settings), *_of_compounds(made, settings)],
                Origin(instrument, detector, made["batch"], made["made_at"], made["due_on"]),
            )
        )
    return sets


def _of_the_batch(
    made: CalibrationSummary, overview: Overview, settings: Settings
) -> Iterator[Caveat]:
    if not made["rrf"]:
        yield Caveat(Flag.NO_CALIBRATION, NO_FACTORS)
    certificate = settings.certificate_on(datetime.fromisoformat(made["made_at"]).date())
    if certificate and certificate.example:
        message = Message("The calibration rests on an example certificate, not on a real lot.")
        yield Caveat(Flag.EXAMPLE_CERTIFICATE, message)
    for batch in overview.batches:
        if batch["id"] == made["batch"] and batch["verdict"] and batch["trust"] != "trusted":
            message = Message(
                "The calibration was made in the batch {batch}. {verdict}",
                batch=batch["id"],
                verdict=Message.from_json(batch["verdict"]),
            )
            yield Caveat("calibration-doubtful", message)


def _of_compounds(made: CalibrationSummary, settings: Settings) -> Iterable[Caveat]:
    method = settings.method
    usual = method.rrf_range_ms if made["detector"] == MASS_SPECTROMETER else method.rrf_range_fid
    failed = Message("its control has failed: calibrate again")
    yield from (Caveat(Flag.CONTROL_FAILED, failed, compound) for compound in made["failed"])
    yield from _implausible(made["rrf"], *usual)


def _implausible(rrf: Mapping[str, float], low: float, high: float) -> Iterator[Caveat]:
    message = Message("its RRF is outside the usual {low} to {high}", low=low, high=high)
    for compound, value in rrf.items():
        if not low <= value <= high:
            yield Caveat(Flag.RRF_IMPLAUSIBLE, message, compound)
