"""ChemStation's Result.xml."""

import io
from typing import Any

from gc_exports.assembly import (
    moment_or_none,
    number,
    number_or_none,
    positive,
    require,
    signal_name,
    text_or_none,
    when,
)
from gc_exports.chemstation import INTEGRATED, Record, joined_signal
from gc_exports.errors import InputError
from gc_exports.limits import MAX_XML_DEPTH, MAX_XML_TAGS
from gc_exports.messages import Message
from gc_exports.records import Injection, Signal
from gc_exports.source import Source
from gc_exports.tolerant import date_order_of
from gc_exports.tolerant.workbooks import refusing_damage


def recognises(source: Source) -> bool:
    return source.opening.lstrip().startswith("<") and "<ChemStationResult" in source.opening


def read(source: Source) -> list[Injection]:
    root = _parse(source.text)
    keys = {child.tag: child.text for child in root.iterfind("SampleInformation/*")}
    require(keys)
    injected, processed = keys.get("InjectionDateTime"), keys.get("ResModDateTime")
    order = date_order_of([injected, processed], source.options.date_order)
    injection = Injection(
        sample=text_or_none(keys.get("SampleName")),
        signals=_signals(root),
        **when(injected, order),
        processed_at=moment_or_none(processed, order),
        instrument=text_or_none(keys.get("AcqInstName")),
        sequence=text_or_none(keys.get("SequencePath")),
        operator=text_or_none(keys.get("Operator")),
        vial=text_or_none(keys.get("Location")),
        comment=text_or_none(keys.get("SampleInfo")),
        method=text_or_none(keys.get("Method")),
        multiplier=positive(number_or_none(keys.get("Multiplier"))),
        dilution=positive(number_or_none(keys.get("Dilution"))),
    )
    return [injection]


def _parse(text: str) -> Any:
    """From text, since an editor that changes the encoding leaves its declaration as it was."""
    from defusedxml.ElementTree import iterparse

    too_large = Message(
        "The XML has over {tags} tags or over {depth} levels, as no export has. Export it again.",
        tags=MAX_XML_TAGS,
        depth=MAX_XML_DEPTH,
    )
    if text.count("<") > MAX_XML_TAGS:
        raise InputError(too_large)
    with refusing_damage():
        events = iterparse(io.StringIO(text.lstrip()), ("start", "end"), forbid_dtd=True)
        depth = 0
        for event, _ in events:
            depth += 1 if event == "start" else -1
            if depth > MAX_XML_DEPTH:
                raise InputError(too_large)
        return events.root


def _signals(root: Any) -> tuple[Signal, ...]:
    integrated: dict[str, list[Record]] = {}
    for signal in root.iterfind("Chromatograms/Signal"):
        integrated[signal_name(signal.findtext("Description"))] = [
            _figures(row, (*INTEGRATED, "AreaSum")) for row in signal.iterfind("IntegrationResults")
        ]
    reported: dict[str, list[Record]] = {name: [] for name in integrated}
    for peak in root.iterfind("Results/ResultsGroup/Peak"):
        words = {"Name": peak.findtext("Name"), "IntPeakType": peak.findtext("PeakType")}
        row = {**_figures(peak, ("MeasRetTime", "Area", "Height")), **words}
        reported.setdefault(signal_name(peak.findtext("SignalDesc")), []).append(row)
    signals = []
    for name, rows in reported.items():
        limits = integrated.get(name, [])
        total = positive(limits[0]["AreaSum"]) if limits else None
        signals.append(joined_signal(name, rows, limits, total))
    return tuple(signals)


def _figures(element: Any, tags: tuple[str, ...]) -> Record:
    return {tag: number(element.findtext(tag)) for tag in tags}
