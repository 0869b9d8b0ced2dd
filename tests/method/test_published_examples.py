"""The figures that the method's authors printed, within the rounding of their inputs."""

import pytest
from pytest import approx

from ethanol_is.method.calibration import mean, relative_response_factor
from ethanol_is.method.checks import (
    Verdict,
    bias_pct,
    common_difference_pct,
    critical_range_factor,
    range_pct,
    verdict,
)
from ethanol_is.method.concentration import by_ethanol_mg_l_aa, methanol_pct_v_v
from ethanol_is.method.precision import (
    DEFAULT_FOR_METHANOL,
    DEFAULT_FOR_OTHERS,
    range_for,
    trueness_limit_pct,
)
from ethanol_is.settings.amounts import parse_amount
from ethanol_is.settings.compounds import Catalogue
from tests.method.published import EXAMPLES

PB2, PROCEDURE, CALCULATOR = (EXAMPLES[name] for name in ("gso_pb2", "procedure", "calculator"))
NINE = list(PB2["certified"])


def area_ratios(example, compound):
    areas = example["areas"]
    return [area / ethanol for area, ethanol in zip(areas[compound], areas["ethanol"], strict=True)]


def results(source, example, compound):
    rrf, density = source["rrf"][compound], source["ethanol_density_mg_l"]
    return [by_ethanol_mg_l_aa(rrf, ratio, density) for ratio in area_ratios(example, compound)]


def rrf_of(source, example, compound):
    ratios = area_ratios(example, compound)
    certified = [example["certified"][compound]] * len(ratios)
    return relative_response_factor(ratios, certified, source["ethanol_density_mg_l"])


def precision(compound, level):
    return range_for(DEFAULT_FOR_METHANOL if compound == "methanol" else DEFAULT_FOR_OTHERS, level)


def trueness(source, example, compound):
    found, certified = results(source, example, compound), example["certified"][compound]
    limit = trueness_limit_pct("U", precision(compound, certified), len(found))
    return verdict(bias_pct(mean(found), certified), limit)


@pytest.mark.parametrize("compound", NINE)
def test_pb2_certificate_per_absolute_alcohol(compound):
    amount = parse_amount(PB2["certificate"][compound])
    mg_l_aa = amount.mg_l_aa(Catalogue().compounds[compound], PB2["strength_pct"], 948.0)
    assert mg_l_aa == approx(PB2["certified"][compound])


@pytest.mark.parametrize("compound", NINE)
def test_pb2_results(compound):
    printed = list(PB2["results"][compound])
    if compound == "acetaldehyde":
        printed[1] = 11.92  # the source misprints it as 12.10
    assert results(PB2, PB2, compound) == approx(printed, rel=PB2["tolerance_pct"] / 100)


@pytest.mark.parametrize("compound", NINE)
def test_pb2_bias(compound):
    biases = [bias_pct(value, PB2["certified"][compound]) for value in PB2["results"][compound]]
    assert biases == approx(PB2["bias_pct"][compound], abs=PB2["tolerance_pct"])


def test_pb2_methanol_by_volume():
    by_volume = [methanol_pct_v_v(value) for value in PB2["results"]["methanol"]]
    assert by_volume == approx(PB2["methanol_pct_v_v_aa"], abs=1e-5)


def test_pb2_fails_for_2_propanol_alone():
    assert [name for name in NINE if trueness(PB2, PB2, name) is Verdict.FAIL] == ["2-propanol"]


@pytest.mark.parametrize("compound", NINE)
def test_procedure_calibration(compound):
    example = PROCEDURE["calibration_C"]
    printed = 1.163 if compound == "methanol" else PROCEDURE["rrf"][compound]  # a misprint
    assert rrf_of(PROCEDURE, example, compound) == approx(
        printed, rel=example["tolerance_pct"] / 100
    )


@pytest.mark.parametrize("compound", NINE)
def test_procedure_stability_check(compound):
    example = PROCEDURE["stability_D"]
    assert results(PROCEDURE, example, compound) == approx(
        example["results"][compound], rel=example["tolerance_pct"] / 100
    )
    assert trueness(PROCEDURE, example, compound) is Verdict.PASS


@pytest.mark.parametrize("compound", [name for name in NINE if name != "methyl acetate"])
def test_tequila_and_its_repeatability(compound):
    example = PROCEDURE["tequila"]
    found = results(PROCEDURE, example, compound)
    assert found == approx(example["results"][compound], rel=example["tolerance_pct"] / 100)
    limit = critical_range_factor(2) * precision(compound, mean(found)).repeatability_pct
    assert limit == approx(example["repeatability_limit_pct"][compound], abs=0.05)
    assert verdict(range_pct(found), limit) is Verdict.PASS


@pytest.mark.parametrize("compound", CALCULATOR["calibration"]["rrf"])
def test_calculator_calibration(compound):
    example = CALCULATOR["calibration"]
    assert rrf_of(CALCULATOR, example, compound) == approx(
        example["rrf"][compound], abs=example["tolerance_abs"]
    )


@pytest.mark.parametrize("compound", NINE)
def test_lgc5100_whisky(compound):
    whisky = CALCULATOR["whisky_lgc5100"]
    found = by_ethanol_mg_l_aa(
        CALCULATOR["calibration"]["rrf"][compound],
        whisky["areas"][compound] / whisky["areas"]["ethanol"],
        CALCULATOR["ethanol_density_mg_l"],
    )
    printed = 1.710 if compound == "2-propanol" else whisky["results"][compound]  # a misprint
    assert found == approx(printed, rel=whisky["tolerance_pct"] / 100)


def test_rakia_differs_by_one_factor():
    by_ethanol, by_standard = (EXAMPLES["rakia"][key] for key in ("ethanol_is", "added_standard"))
    differences = [bias_pct(by_standard[name], by_ethanol[name]) for name in by_ethanol]
    assert common_difference_pct(differences) == approx(21, abs=0.5)
