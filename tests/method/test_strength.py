from itertools import product

import pytest
from pytest import approx

from ethanol_is.method.strength import (
    apparent_strength_pct,
    density_kg_m3,
    mass_fraction_of,
    true_strength_pct,
)
from ethanol_is.settings.compounds import Catalogue
from tests.method.published import EXAMPLES, OIML_R22

WHISKY = EXAMPLES["calculator"]["whisky_lgc5100"]


def by_the_formula(p, t):
    return (
        sum(a * p**k for k, a in enumerate(OIML_R22["A"]))
        + sum(b * (t - 20) ** k for k, b in enumerate(OIML_R22["B"], 1))
        + sum(
            c * p**k * (t - 20) ** i
            for i, row in enumerate(OIML_R22["C"], 1)
            for k, c in enumerate(row, 1)
        )
    )


@pytest.mark.parametrize("check", OIML_R22["checks"])
def test_oiml_check_values(check):
    decimals = len(str(check["rho"]).partition(".")[2])
    assert density_kg_m3(check["p"], check["t"]) == approx(check["rho"], abs=10**-decimals)


def test_every_oiml_coefficient_and_the_way_back():
    for p, t in product((0, 0.1, 0.33, 0.7, 0.95), (-20, 0, 15, 20, 40)):
        density = by_the_formula(p, t)
        strength = 100 * p * by_the_formula(p, 20) / by_the_formula(1, 20)
        assert density_kg_m3(p, t) == approx(density, abs=1e-8)
        assert apparent_strength_pct(density_kg_m3(p, t), t) == approx(strength, abs=1e-6)
        assert mass_fraction_of(strength) == approx(p, abs=1e-9)


def test_russian_tables():
    table = EXAMPLES["calculator"]["water_ethanol"]
    strengths = [apparent_strength_pct(density) for density in table["density_kg_m3"]]
    assert strengths == approx(table["strength_pct"], abs=table["tolerance_abs"])


def test_lgc5100_whisky():
    compounds = Catalogue().compounds
    congeners = [(c, compounds[name].density_kg_m3) for name, c in WHISKY["results"].items()]
    density, tolerance = WHISKY["density_kg_m3"], WHISKY["strength_tolerance_abs"]
    assert apparent_strength_pct(density) == approx(WHISKY["apparent_strength_pct"], abs=tolerance)
    assert true_strength_pct(density, 20, congeners, 789_300) == approx(
        WHISKY["true_strength_pct"], abs=tolerance
    )


def test_true_strength_of_a_mixture_made_up_by_hand():
    ethanol_kg, water_kg, methanol_kg = 0.33, 0.67, 0.01
    volume_m3 = 1 / by_the_formula(0.33, 20) + methanol_kg / 791.4
    density = (ethanol_kg + water_kg + methanol_kg) / volume_m3
    methanol = (methanol_kg / ethanol_kg * 789_270, 791.4)
    expected = 100 * ethanol_kg / by_the_formula(1, 20) / volume_m3
    assert true_strength_pct(density, 20, [methanol], 789_270) == approx(expected, abs=1e-6)


def test_without_congeners_the_hydrometer_is_right():
    assert true_strength_pct(945, 26, [], 789_270) == approx(apparent_strength_pct(945, 26))


@pytest.mark.parametrize(
    ("density", "temperature_c"),
    [(0.948, 20), (789, 20), (998.3, 20), (948, 41), (948, -21), (float("nan"), 20)],
)
def test_no_strength_outside_the_table(density, temperature_c):
    assert apparent_strength_pct(density, temperature_c) is None
    assert true_strength_pct(density, temperature_c, [], 789_270) is None
