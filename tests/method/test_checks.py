from math import inf, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.stats import studentized_range

from ethanol_is.method import checks
from ethanol_is.method.checks import Conformity, Verdict
from ethanol_is.method.control_chart import in_one_sided_run, limits_from_moving_range
from ethanol_is.method.precision import (
    DEFAULT_FOR_METHANOL,
    DEFAULT_FOR_OTHERS,
    PrecisionRange,
    range_for,
    trueness_limit_pct,
)


@pytest.mark.parametrize("injections", range(2, 21))
def test_critical_range_is_the_studentized_range(injections):
    expected = round(studentized_range.ppf(0.95, injections, inf), 1)
    assert checks.critical_range_factor(injections) == expected


def test_critical_range_past_the_table_is_strict():
    assert 5.0 <= checks.critical_range_factor(30) < studentized_range.ppf(0.95, 30, inf)


def test_one_injection_has_no_critical_range():
    with pytest.raises(ValueError, match="two injections"):
        checks.critical_range_factor(1)


def test_a_bias_on_the_limit_passes_whatever_the_float_noise():
    biases = [checks.bias_pct(round(n / 100 * 1.08, 4), n / 100) for n in range(100, 2000)]
    assert min(biases) < 8 < max(biases)
    assert {checks.verdict(bias, 8) for bias in biases} == {Verdict.PASS}


@pytest.mark.parametrize("bias", [8.000001, -8.000001, float("nan")])
def test_a_bias_past_the_limit_fails(bias):
    assert checks.verdict(bias, 8) is Verdict.FAIL


@pytest.mark.parametrize(
    ("distillate", "expected"), [(3.135, "pass"), (3.465, "pass"), (3.134, "fail"), (3.466, "fail")]
)
def test_distillation_passes_from_95_to_105_pct(distillate, expected):
    assert checks.distillation_verdict(distillate / 3.3 * 100) == expected


def test_spike_bias_is_relative_to_what_was_added():
    assert checks.spike_bias_pct(spiked=119, plain=100, added=20) == approx(-5)


def test_gaussian_peaks_four_sigma_apart_have_resolution_one():
    width = 0.01 * sqrt(8 * log(2))
    assert checks.resolution(-0.04, width, width) == approx(1, abs=0.005)


@pytest.mark.parametrize(
    ("differences", "shared"),
    [
        ([-11, -10, -9, -10], -10),
        ([20, 21], None),
        ([1, 1, 1], None),
        ([20, 21, 2, 20], None),
        ([10, -10, 10], None),
    ],
)
def test_a_common_difference_is_large_and_shared_by_all(differences, shared):
    assert checks.common_difference_pct(differences) == shared


@pytest.mark.parametrize(
    ("value", "complete", "maximum", "minimum"),
    [
        (89, True, Conformity.CONFORMS, Conformity.VIOLATES),
        (90, True, Conformity.CONFORMS, Conformity.BORDERLINE),
        (100, True, Conformity.BORDERLINE, Conformity.BORDERLINE),
        (110, True, Conformity.BORDERLINE, Conformity.CONFORMS),
        (111, True, Conformity.VIOLATES, Conformity.CONFORMS),
        (89, False, Conformity.UNDECIDED, Conformity.UNDECIDED),
        (111, False, Conformity.VIOLATES, Conformity.CONFORMS),
    ],
)
def test_conformity_to_a_limit_of_100_with_uncertainty_10(value, complete, maximum, minimum):
    assert checks.against_maximum(value, 10, 100, complete) is maximum
    assert checks.against_minimum(value, 10, 100, complete) is minimum


@pytest.mark.parametrize(
    ("ranges", "level", "uncertainty_pct"),
    [
        (DEFAULT_FOR_OTHERS, 0.5, 14),
        (DEFAULT_FOR_OTHERS, 10.0, 14),
        (DEFAULT_FOR_OTHERS, 10.000000000000002, 14),
        (DEFAULT_FOR_OTHERS, 10.001, 8),
        (DEFAULT_FOR_OTHERS, 9000, 8),
        (DEFAULT_FOR_METHANOL, 20.0, 10),
        (DEFAULT_FOR_METHANOL, 20.001, 7),
    ],
)
def test_a_range_includes_its_upper_end(ranges, level, uncertainty_pct):
    assert range_for(ranges, level).uncertainty_pct == uncertainty_pct


def test_a_level_in_a_gap_takes_the_nearest_range():
    low, high = PrecisionRange(1, 10, 5, 5, 14), PrecisionRange(50, 500, 2, 2, 8)
    assert [range_for([low, high], level) for level in (29, 31)] == [low, high]


def test_trueness_limits():
    others, methanol = DEFAULT_FOR_OTHERS[1], DEFAULT_FOR_METHANOL[1]
    assert trueness_limit_pct("precision", others, 2) == approx(3.25, abs=0.005)
    assert trueness_limit_pct("precision", methanol, 2) == approx(2.40, abs=0.005)
    assert trueness_limit_pct("precision", methanol, 1) == approx(2 * 1.6)
    assert trueness_limit_pct("U", methanol, 2) == 7
    assert trueness_limit_pct(15.0, methanol, 2) == 15


def test_control_limits_are_three_sigma_of_a_known_process():
    limits = limits_from_moving_range(np.random.default_rng(1).normal(100, 2, 20_000).tolist())
    assert (limits.low, limits.centre, limits.high) == approx((94, 100, 106), abs=0.15)
    assert [limits.hold(value) for value in (93, 100, limits.high, 107)] == [0, 1, 1, 0]


def test_too_few_points_give_no_limits():
    assert limits_from_moving_range([1, 2, 1, 2]) is None


def test_the_seventh_point_on_one_side_signals():
    assert in_one_sided_run([-1] + [1] * 8 + [-1], 0) == [False] * 7 + [True, True, False]


def test_points_on_the_centre_line_break_a_run_and_make_none():
    assert not any(in_one_sided_run([1] * 6 + [0.1 + 0.2] * 7 + [1] * 6, 0.3))
