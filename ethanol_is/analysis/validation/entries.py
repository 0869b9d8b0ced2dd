"""What a study starts from, whether a ledger or a table gave it."""

from dataclasses import dataclass, field
from enum import StrEnum

from ethanol_is.method.precision import Method
from gc_exports.messages import Message


class SeriesKind(StrEnum):
    BATCH = "batch"
    DAY = "day"
    OPERATOR = "operator"
    INSTRUMENT = "instrument"


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """One compound in one vial. Each method has a value, or None, for each injection."""

    compound: str
    name: str  # of the level, or of the real sample
    series: str
    values: dict[Method, list[float | None]]
    certified: float | None = None
    u_ref_pct: float | None = None  # a standard uncertainty
    instrument: str = ""
    detector: str = ""
    # A table tells nothing of the rest.
    batch: str = ""
    day: str = ""
    certificate: str = ""
    calibration: str | None = None  # the batch that made it
    in_fit: tuple[Method, ...] = ()
    flags: tuple[str, ...] = ()
    dilution: float | None = None
    vial_strength_pct: float | None = None
    ethanol_areas: tuple[float, ...] = ()

    def known(self, method: Method) -> list[float]:
        return [value for value in self.values.get(method, ()) if value is not None]

    def pairs(self, other: Method) -> list[tuple[float, float]]:
        """The injections that the ethanol method and another both gave a value for."""
        both = zip(self.values.get(Method.ETHANOL, ()), self.values.get(other, ()), strict=False)
        return [(first, second) for first, second in both if first and second]


@dataclass(frozen=True)
class Material:
    standards: list[Entry]
    samples: list[Entry] = field(default_factory=list)
    series_kind: SeriesKind | None = None  # None for a table
    main_method: Method = Method.ETHANOL
    table_name: str | None = None
    notes: list[Message] = field(default_factory=list)
