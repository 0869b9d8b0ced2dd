"""What every reader returns, whatever the vendor. None means that the export does not say."""

from array import array
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from gc_exports.messages import Message

DateOrder = Literal["day-first", "month-first"]
DecimalMark = Literal[".", ","]


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. What the file itself proves always wins."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None


@dataclass(frozen=True, slots=True)
class Peak:
    """A found peak: its area is finite and above zero, in the vendor's unit."""

    name: str | None
    time_min: float | None
    area: float
    height: float | None = None
    width_min: float | None = None  # at half height
    kind: str | None = None  # the integrator's code, such as BB, VV or MM
    start_min: float | None = None
    end_min: float | None = None
    baseline_start: float | None = None
    baseline_end: float | None = None


@dataclass(frozen=True, slots=True)
class Signal:
    """One detector channel. Its name is the same in all exports of a vendor: `FID1 A`."""

    name: str
    peaks: tuple[Peak, ...]
    not_found: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Injection:
    sample: str | None
    injected_at: datetime | None  # local time; midnight where `has_time_of_day` is false
    signals: tuple[Signal, ...]
    has_time_of_day: bool = True
    date_problem: Message | None = None  # why a printed date was not taken
    processed_at: datetime | None = None  # of the integration, or else of the printing
    instrument: str | None = None
    sequence: str | None = None  # with its folder, where the export gives one
    operator: str | None = None
    vial: str | None = None
    comment: str | None = None
    method: str | None = None
    multiplier: float | None = None
    dilution: float | None = None


@dataclass(frozen=True, slots=True)
class Export:
    """One file, or one set of files that only make sense together."""

    format: str
    sha256: str  # of the file; of a set, over its files' bytes joined in reading order
    injections: tuple[Injection, ...]


@dataclass(frozen=True, slots=True)
class Trace:
    """A raw signal: point i lies at `first_min + i * step_min`."""

    first_min: float
    step_min: float
    values: "array[float]"
    unit: str | None  # None: bare counts, the file has no scale
    area_per_unit_second: float | None = 1.0  # the vendor's area for one unit held one second
    file_name: str = ""
    sha256: str = ""
