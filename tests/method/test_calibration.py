import statistics

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ethanol_is.method.calibration import r_squared, rsd_pct, slope
from ethanol_is.method.concentration import (
    added_ethanol_factor,
    by_added_standard_mg_kg,
    by_external_standard_mg_l,
    per_absolute_alcohol,
    per_solution,
)
from ethanol_is.method.sums import SUMS
from ethanol_is.settings.compounds import Catalogue, shipped_table

POSITIVE = st.floats(1e-3, 1e6)


@given(st.lists(st.tuples(POSITIVE, POSITIVE), min_size=1, max_size=12))
def test_slope_is_least_squares_through_the_origin(points):
    x, y = np.array(points).T
    assert slope(x, y) == approx(np.linalg.lstsq(x[:, None], y, rcond=None)[0][0], rel=1e-6)


@given(st.lists(POSITIVE, min_size=2, max_size=12))
def test_rsd_is_of_a_sample(values):
    expected = statistics.stdev(values) / statistics.mean(values) * 100
    assert rsd_pct(values) == approx(expected, abs=1e-9)


def test_no_rsd_of_one_value_or_around_zero():
    assert rsd_pct([1.3]) is None
    assert rsd_pct([0.0, 0.0]) is None


def test_r_squared_measures_distance_from_the_certificate_not_correlation():
    assert r_squared([2, 10, 18], [2.5, 9, 18]) == approx(1 - 1.25 / 128)
    assert r_squared([2, 10, 18], [4, 20, 36]) == approx(1 - 428 / 128)


def test_one_level_shows_no_line_even_under_float_noise():
    assert r_squared([10, 10], [9.9, 10.1]) is None
    assert r_squared([0.1 + 0.2, 0.3], [0.29, 0.31]) is None
    assert r_squared([], []) is None


def test_external_standard_of_a_diluted_sample():
    mg_l = by_external_standard_mg_l(rf=1.6, area=2.5, dilution=2)
    assert per_absolute_alcohol(mg_l, 40) == approx(20)
    assert per_solution(20, 40) == approx(8)


def test_added_standard():
    assert by_added_standard_mg_kg(rrf=1.2, area_ratio=0.5, standard_mg_kg=250) == approx(150)


def test_added_ethanol_is_undone():
    reading = 100 / 1.1  # of a true 100, with a tenth more ethanol
    assert reading * added_ethanol_factor(own_ethanol=40, added_ethanol=4) == approx(100)


def test_sums_hold_known_compounds():
    members = {name for total in SUMS.values() for name in total.weights}
    assert members <= set(Catalogue().compounds)


def test_acetal_counts_as_its_acetaldehyde():
    molar_mass = {row["name"]: float(row["molar_mass"]) for row in shipped_table("compounds.csv")}
    expected = molar_mass["acetaldehyde"] / molar_mass["acetal"]
    assert SUMS["aldehydes"].weights["acetal"] == approx(expected, abs=5e-5)
