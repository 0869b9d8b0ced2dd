"""A batch in brief, as the ledger keeps it for the journal and for `status`."""

from typing import Any, Literal, TypedDict


class CalibrationSummary(TypedDict):
    detector: str
    batch: str
    made_at: str
    due_on: str
    failed: list[str]  # compounds whose control has failed since
    rrf: dict[str, float]  # only in the batch that made it


class ControlSummary(TypedDict):
    detector: str
    solution: str
    compound: str
    bias_pct: float
    limit_pct: float


class BatchSummary(TypedDict):
    id: str
    kind: Literal["spirits", "other", "unreported"]  # the last, for its problems
    instrument: str
    title: str
    started_at: str  # empty if undated
    runs: int
    samples: list[str]
    folders: list[str]  # of its runs
    report: str | None  # its folder, under the output folder
    revision: int
    trust: str | None
    verdict: dict[str, Any] | None  # a Message
    verdict_failed: bool
    calibrations: list[CalibrationSummary]
    controls: list[ControlSummary]
    problems: list[tuple[str, dict[str, Any]]]  # paths and Messages
