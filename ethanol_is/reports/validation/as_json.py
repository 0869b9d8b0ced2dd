"""A validation as JSON. Keys may be added, never renamed."""

from dataclasses import asdict
from typing import Any

from ethanol_is.analysis.validation.comparisons import Comparison, Contest, Differences
from ethanol_is.analysis.validation.levels import Figures, Level
from ethanol_is.analysis.validation.study import Study, Validation
from ethanol_is.method.comparison import TTest
from ethanol_is.method.precision import Method
from ethanol_is.method.variance import LIMIT_FACTOR
from ethanol_is.reports.validation.cautions import cautions, has_example_certificate
from ethanol_is.reports.validation.conclusion import findings, ranking
from ethanol_is.reports.validation.profile import profile_entry

Json = dict[str, Any]


def validation_json(validation: Validation) -> Json:
    """The largest study stands at the top, so that `levels` has each compound and level once."""
    main, *others = (_study(study, validation) for study in validation.studies)
    return main | {
        "series": validation.material.series_kind,
        "outliers_removed": validation.outliers_removed,
        "example_certificate": has_example_certificate(validation),
        "notes": list(map(str, validation.material.notes)),
        "profile": [
            profile_entry(each) | {"measured": bool(each.levels), "provisional": each.provisional}
            for each in validation.profile
        ],
        "other_studies": others,
        "detector_comparisons": [
            {"fid": each.flame.name, "ms": each.mass.name, **_differences(each.differences)}
            for each in validation.detector_comparisons
        ],
    }


def _study(study: Study, validation: Validation) -> Json:
    return {
        "instruments": list(filter(None, study.instruments)),
        "detectors": list(filter(None, study.detectors)),
        "method": study.methods[0],
        "conclusion": [str(each) for each in (*ranking(study), *findings(study))],
        "cautions": list(map(str, cautions(study, validation))),
        "levels": [_level(level, study.methods[0]) for level in study.levels],
        "compounds": [
            {
                "compound": each.compound,
                "method": each.method,
                "lowest_level": each.lowest.name,
                "lod": each.lod,
                "loq": each.loq,
                "r_squared": each.r_squared,
                "linearity": each.linearity,
            }
            for each in study.working_ranges
            if each.method is study.methods[0]
        ],
        "comparisons": list(map(_comparison, study.comparisons)),
        "dilutions": [
            {
                "batch": each.diluted.batch,
                "sample": each.diluted.name,
                "diluted_from": each.plain.name,
                "dilution": each.diluted.dilution,
                "compound": each.diluted.compound,
                "bias_pct": each.bias_pct,
                "verdict": each.verdict,
            }
            for each in study.dilutions
        ],
        "ethanol_response": [
            {"batch": each.batch, "r_squared": each.r_squared} for each in study.ethanol_responses
        ],
    }


def _level(level: Level, method: Method) -> Json:
    others = {name: _figures(each) for name, each in level.figures.items() if name is not method}
    return {
        "compound": level.compound,
        "level": level.name,
        "assigned": level.certified,
        "u_ref_pct": level.u_ref_pct,
        **_figures(level.figures.get(method)),
        "other_methods": others,
    }


def _figures(figures: Figures | None) -> Json:
    """Without figures, every key is there with null."""
    scatter, trueness = (figures.scatter, figures.trueness) if figures else (None, None)
    cochran, low, high = (
        (figures.cochran, figures.grubbs_low, figures.grubbs_high) if figures else (None,) * 3
    )
    tested = trueness if figures and figures.is_independent else None
    tests = {"cochran": cochran, "grubbs_low": low, "grubbs_high": high}
    return {
        "p": scatter.series_count if scatter else 0,
        "n": scatter.count if scatter else 0,
        "mean": scatter and scatter.mean,
        "s": scatter and scatter.s,
        "s_r": scatter and scatter.s_r,
        "s_I": scatter and scatter.s_I,
        "s_r_pct": scatter and scatter.relative_pct(scatter.s_r),
        "s_I_pct": scatter and scatter.relative_pct(scatter.s_I),
        "s_r_interval": scatter and scatter.s_r_interval,
        "s_I_interval": scatter and scatter.s_I_interval,
        "r": scatter and scatter.s_r and LIMIT_FACTOR * scatter.s_r,
        "R_I": scatter and scatter.s_I and LIMIT_FACTOR * scatter.s_I,
        **{name: test and test.statistic for name, test in tests.items()},
        "cochran_critical": cochran and [cochran.critical_5_pct, cochran.critical_1_pct],
        "grubbs_critical": low and [low.critical_5_pct, low.critical_1_pct],
        "outliers": [
            {"series": test.series, "test": name, "kind": test.suspicion}
            for name, test in tests.items()
            if test and test.suspicion
        ],
        "removed": figures.removed if figures else [],
        "bias_pct": trueness and trueness.bias_pct,
        "bias_margin_pct": tested and tested.margin_pct,
        "bias_significant": tested and tested.significant,
        "U_pct": trueness and trueness.uncertainty_pct,
        "independent": figures and figures.is_independent,
        "in_fit": figures and figures.in_fit,
        "missing": figures and figures.missing,
        "more_series": figures and figures.more_series,
        "more_replicates": figures and figures.more_replicates,
    }


def _comparison(comparison: Comparison) -> Json:
    def contest(found: Contest | None) -> Json | None:
        if found is None:
            return None
        methods = Method.ETHANOL, comparison.other
        return {
            "better": None if found.winner is None else methods[found.winner],
            "pct": dict(zip(methods, found.figures_pct, strict=True)),
            "p_value": found.test and found.test.p_value,
        }

    return {
        "method": comparison.other,
        "precision": contest(comparison.precision),
        "trueness": contest(comparison.trueness),
        **_differences(comparison.differences),
    }


def _differences(found: Differences) -> Json:
    return {
        "standards": [
            {
                "compound": each.level.compound,
                "level": each.level.name,
                "difference_pct": each.difference_pct,
                "independent": _test(each.independent),
                "paired": _test(each.paired),
            }
            for each in found.levels
        ],
        "samples": [asdict(each) | {"paired": _test(each.paired)} for each in found.samples],
    }


def _test(test: TTest | None) -> Json | None:
    if test is None:
        return None
    return {"t": test.t, "degrees_of_freedom": test.degrees_of_freedom, "p_value": test.p_value}
