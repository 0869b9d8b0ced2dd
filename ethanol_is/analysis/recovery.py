"""Spike and distillation recovery: samples that the sample sheet pairs within a batch."""

from collections.abc import Mapping
from dataclasses import dataclass

from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.results import Result
from ethanol_is.analysis.samples import Sample
from ethanol_is.analysis.sheet_rows import find_name
from ethanol_is.method.checks import Verdict, distillation_verdict, spike_bias_pct, verdict
from ethanol_is.settings.compounds import METHANOL, Catalogue
from gc_exports.messages import Message, Term

Results = Mapping[Sample, Mapping[str, Result]]


@dataclass(frozen=True)
class Spike:
    spiked: Sample
    plain: Sample
    compound: str
    added_mg_l_aa: float
    bias_pct: float
    verdict: Verdict


@dataclass(frozen=True)
class Distillation:
    distillate: Sample
    original: Sample
    recovery_pct: float
    verdict: Verdict


class Recoveries:
    def __init__(self, results: Results, catalogue: Catalogue) -> None:
        self.spikes: list[Spike] = []
        self.distillations: list[Distillation] = []
        self.findings: list[Finding] = []
        self._results, self._catalogue = results, catalogue
        for sample in results:
            if plain := self._partner(sample, "spike_of"):
                self._add_spikes(sample, plain)
            elif not sample.facts.is_given("spike_of") and any(
                "spike_mg_l_aa" in row.numbers for row in sample.facts.rows
            ):
                self._problem(sample, Message("Name the sample without the spike, in spike_of."))
            if original := self._partner(sample, "distillate_of"):
                self._add_distillation(sample, original)

    def _problem(self, sample: Sample, problem: Message) -> None:
        self.findings.append(Finding(Flag.SHEET_PROBLEM, sample.name, None, problem))

    def _partner(self, sample: Sample, column: str) -> Sample | None:
        if not (typed := sample.facts.texts.get(column)):
            return None
        others = {other.name: other for other in self._results if other is not sample}
        if name := find_name(typed, {name: name for name in others}):
            return others[name]
        problem = Message(
            "“{name}”, in the column “{column}”, is not in this batch.", name=typed, column=column
        )
        self._problem(sample, problem)
        return None

    def _added(self, sample: Sample) -> dict[str, float]:
        """An amount without a compound holds for each compound that has no row of its own."""
        for_all: dict[str, float] = {}
        named: dict[str, float] = {}
        for row in reversed(sample.facts.rows):
            if not (amount := row.numbers.get("spike_mg_l_aa")):
                continue
            if not (label := row.texts.get("spike_compound")):
                for_all = dict.fromkeys(self._results[sample], amount)
            elif (compound := self._catalogue.find(label) or "") in self._results[sample]:
                named[compound] = amount
            else:
                self._problem(sample, Message("“{name}” is not calibrated.", name=label))
        if not for_all and not named:
            self._problem(sample, Message("Give the amount added, in spike_mg_l_aa."))
        return for_all | named

    def _add_spikes(self, spiked: Sample, plain: Sample) -> None:
        for compound, added in self._added(spiked).items():
            after, before = self._results[spiked][compound], self._results[plain].get(compound)
            if not before or not all(each.value or each.absent for each in (after, before)):
                continue
            bias = spike_bias_pct(after.value or 0, before.value or 0, added)
            outcome = verdict(bias, after.limit_pct)
            self.spikes.append(Spike(spiked, plain, compound, added, bias, outcome))
            if outcome is Verdict.FAIL:
                detail = Message("{compound}: {bias:+.1f} %.", compound=Term(compound), bias=bias)
                self.findings.append(Finding(Flag.SPIKE_FAILED, spiked.name, compound, detail))

    def _add_distillation(self, distillate: Sample, original: Sample) -> None:
        after, before = (self._results[each].get(METHANOL) for each in (distillate, original))
        if not (after and before and before.value and (after.value or after.absent)):
            return
        recovery_pct = (after.value or 0) / before.value * 100
        outcome = distillation_verdict(recovery_pct)
        self.distillations.append(Distillation(distillate, original, recovery_pct, outcome))
        if outcome is Verdict.FAIL:
            detail = Message("Recovery {value:.1f} %.", value=recovery_pct)
            self.findings.append(
                Finding(Flag.DISTILLATION_FAILED, distillate.name, METHANOL, detail)
            )
