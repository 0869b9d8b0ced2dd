"""A batch's results as flat rows: what `results.csv` and the ledger hold."""

from collections.abc import Iterator
from typing import Any

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.detector import DetectorResult
from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.analysis.results import Result
from ethanol_is.analysis.samples import Sample
from ethanol_is.method.precision import Method
from ethanol_is.settings.certificates import Certificate
from ethanol_is.settings.sections import Role


def result_rows(batch: BatchResult) -> Iterator[tuple[ResultRow, dict[str, Any]]]:
    """Each row, with the single injections behind it, which validation needs."""
    for detector in batch.detectors:
        for outcome in detector.outcomes:
            sample = outcome.sample
            injected_at = sample.injected_at.isoformat(timespec="seconds")
            for compound, result in outcome.results.items():
                row = ResultRow(
                    batch.plan.id,
                    injected_at,
                    batch.plan.instrument,
                    detector.detector,
                    sample.name,
                    sample.role.value,
                    compound,
                    len(sample.replicates),
                    result.value,
                    result.uncertainty,
                    result.external_mg_l.mean,
                    result.mg_l_aa[Method.EXTERNAL].mean,
                    result.mg_l_aa[Method.INTERNAL].mean,
                    result.certified_mg_l_aa,
                    result.bias_pct(Method.ETHANOL),
                    result.bias_pct(Method.EXTERNAL),
                    str(result.trueness() or ""),
                    str(result.repeatability or ""),
                    " ".join(detector.flags(sample.name, compound)),
                )
                yield row, _behind(result, sample, detector, batch.plan.id)


def _behind(result: Result, sample: Sample, detector: DetectorResult, batch: str) -> dict[str, Any]:
    made = sample.replicates[0].measurement.preparation
    behind: dict[str, Any] = {
        "mg_l_aa": {method: each.values for method, each in result.mg_l_aa.items() if each.known},
        "ethanol_areas": [each.measurement.ethanol_area for each in sample.replicates],
        "operator": sample.replicates[0].run.injection.operator,
        "strength_pct": made.strength_pct,
        "dilution": made.dilution,
    }
    if made.strength_pct and made.dilution and made.ethanol_factor:
        behind["vial_strength_pct"] = made.strength_pct * made.ethanol_factor / made.dilution
    if sample.solution and (certified := sample.solution.values.get(result.compound)):
        calibration = detector.calibration.batch if detector.calibration else None
        fitted = list(Method) if sample.role is Role.CALIBRANT else [Method.EXTERNAL]
        behind |= {
            "solution": sample.solution.name,
            "certificate": _title(sample.certificate),
            "certified_uncertainty_pct": certified.uncertainty_pct,
            "limit_pct": result.limit_pct,
            "calibration": calibration,
            "in_fit": fitted if calibration == batch else [],
        }
    return behind


def _title(certificate: Certificate | None) -> str:
    if certificate is None:
        return ""
    return f"{certificate.name} ({certificate.lot})" if certificate.lot else certificate.name
