"""The state of the whole lab: its batches, its calibrations, and what needs attention."""

from dataclasses import dataclass
from functools import cached_property

from ethanol_is.analysis.summary import BatchSummary, CalibrationSummary
from gc_exports.errors import InputError
from gc_exports.messages import Message


@dataclass(frozen=True)
class Overview:
    batches: list[BatchSummary]  # oldest first
    file_problems: list[InputError]

    @cached_property
    def problems(self) -> list[InputError]:
        of_batches = [
            InputError(Message.from_json(message), path)
            for batch in self.batches
            for path, message in batch["problems"]
        ]
        # A broken template or form fails in every batch alike.
        return list({str(each): each for each in self.file_problems + of_batches}.values())

    @cached_property
    def calibrations(self) -> dict[tuple[str, str], CalibrationSummary]:
        """The one in force on each instrument and detector, with its RRFs."""
        latest: dict[tuple[str, str], CalibrationSummary] = {}
        for batch in self.batches:
            for used in batch["calibrations"]:
                key = batch["instrument"], used["detector"]
                known = latest.get(key)
                if known is None or known["made_at"] < used["made_at"]:
                    latest[key] = used.copy()
                elif known["batch"] == used["batch"]:
                    known["failed"] = used["failed"]
        return dict(sorted(latest.items()))


def instrument_title(name: str) -> Message | str:
    return name or Message("unnamed instrument")
