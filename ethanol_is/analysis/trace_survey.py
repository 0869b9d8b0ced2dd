"""What a raw trace adds to its export: the main peak's area, whether it is clipped, a picture."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from gc_exports.messages import Message
from gc_exports.records import Peak, Trace


@dataclass(frozen=True)
class MainPeak:
    """The trace's dominant peak. Whether it is ethanol is for the caller to decide."""

    apex_min: float
    start_min: float
    end_min: float
    baseline_start: float
    baseline_end: float
    width_min: float | None  # at half height
    clipped: bool
    area: float | None  # in the vendor's unit, less the neighbours that the vendor counted


@dataclass(frozen=True)
class TraceSurvey:
    file_name: str = ""
    sha256: str = ""
    unit: str | None = None
    main_peak: MainPeak | None = None
    peaks_compared: int = 0  # the vendor's peaks that we integrated again, to prove the units
    disagreement_pct: float | None = None
    problem: Message | None = None  # why there is no area, or no trace
    sketch: tuple[tuple[float, float], ...] = ()  # the thinned trace: minutes and signal

    def to_json(self) -> str:
        problem = self.problem and self.problem.to_json()
        return json.dumps(asdict(self) | {"problem": problem})

    @classmethod
    def from_json(cls, text: str) -> "TraceSurvey":
        data = json.loads(text)
        data["main_peak"] = data["main_peak"] and MainPeak(**data["main_peak"])
        data["problem"] = data["problem"] and Message.from_json(data["problem"])
        data["sketch"] = tuple(map(tuple, data["sketch"]))
        return cls(**data)


def survey_trace(trace: Trace, peaks: Sequence[Peak]) -> TraceSurvey:
    return TraceSurvey(trace.file_name, trace.sha256, trace.unit)
