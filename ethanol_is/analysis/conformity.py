"""Sums of compounds, and a product against its limits."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ethanol_is.analysis.results import Result
from ethanol_is.method.checks import Conformity, against_maximum, against_minimum
from ethanol_is.method.sums import SUMS, Sum
from ethanol_is.settings.products import Limit


@dataclass(frozen=True)
class Total:
    """A sum, or one compound as a sum of one, by the ethanol method."""

    name: str
    weights: dict[str, float]  # of the members that have a value
    mg_l_aa: float | None
    uncertainty: float | None  # the members' added up, since they share one ethanol peak
    missing: list[str]  # members that were not calibrated or could not be measured
    lower_bound: bool
    absent: bool  # all its measured members are


@dataclass(frozen=True)
class Judgement:
    limit: Limit
    total: Total
    conformity: Conformity
    calibration_in_doubt: bool


def total_of(name: str, results: Mapping[str, Result], calibrated: Collection[str]) -> Total:
    definition = SUMS.get(name) or Sum({name: 1.0})
    measured = {
        member: result
        for member in definition.weights
        if member in calibrated and ((result := results[member]).value or result.absent)
    }
    weights = {member: definition.weights[member] for member in measured if measured[member].value}
    missing = [member for member in definition.weights if member not in measured]
    return Total(
        name,
        weights,
        sum(weight * (measured[m].value or 0) for m, weight in weights.items()) or None,
        sum(weight * (measured[m].uncertainty or 0) for m, weight in weights.items()) or None,
        missing,
        definition.lower_bound or bool(missing),
        bool(measured) and not weights,
    )


def judge(limit: Limit, total: Total, failed_compounds: Collection[str]) -> Judgement:
    compare = against_maximum if limit.bound == "max" else against_minimum
    conformity = compare(
        total.mg_l_aa or 0, total.uncertainty or 0, limit.mg_l_aa, not total.lower_bound
    )
    members = SUMS[total.name].weights if total.name in SUMS else [total.name]
    in_doubt = any(member in failed_compounds for member in members)
    # A doubtful calibration may condemn a product for a second look, but never clear it.
    if in_doubt and conformity is Conformity.CONFORMS:
        conformity = Conformity.UNDECIDED
    return Judgement(limit, total, conformity, in_doubt)
