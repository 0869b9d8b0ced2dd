"""Injections as the ledger stores them. Released ledgers hold this form: only add optional keys."""

import json
from dataclasses import fields
from datetime import datetime
from operator import attrgetter
from typing import Any

from gc_exports.messages import Message
from gc_exports.records import Injection, Peak, Signal

_PEAK_COLUMNS = (
    "name", "time_min", "area", "height", "width_min", "kind",
    "start_min", "end_min", "baseline_start", "baseline_end",
)  # fmt: skip
_peak_row = attrgetter(*_PEAK_COLUMNS)


def injection_to_json(injection: Injection) -> str:
    data = {field.name: getattr(injection, field.name) for field in fields(injection)}
    data["signals"] = [
        {"name": each.name, "peaks": list(map(_peak_row, each.peaks)), "not_found": each.not_found}
        for each in injection.signals
    ]
    present = {key: value for key, value in data.items() if value is not None}
    return json.dumps(present, default=_plain, separators=(",", ":"))


def _plain(value: datetime | Message) -> Any:
    return value.to_json() if isinstance(value, Message) else value.isoformat()


def injection_from_json(text: str) -> Injection:
    data = {"sample": None, "injected_at": None} | json.loads(text)
    for key in ("injected_at", "processed_at"):
        data[key] = datetime.fromisoformat(data[key]) if data.get(key) else None
    if "date_problem" in data:
        data["date_problem"] = Message.from_json(data["date_problem"])
    data["signals"] = tuple(
        Signal(each["name"], tuple(Peak(*row) for row in each["peaks"]), tuple(each["not_found"]))
        for each in data["signals"]
    )
    return Injection(**data)
