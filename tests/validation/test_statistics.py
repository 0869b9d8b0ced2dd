"""The statistics against the standard's tables, SciPy's own tests, and sums done by hand."""

import numpy as np
import pytest
from scipy import stats

from ethanol_is.method.comparison import independent_t_test, paired_t_test
from ethanol_is.method.outliers import (
    Suspicion,
    cochran,
    cochran_critical,
    grubbs,
    grubbs_critical,
    outlying_series,
)
from ethanol_is.method.trueness import trueness_of
from ethanol_is.method.variance import scatter_of

# ISO 5725-2, tables 4 and 5. They are printed to 3 decimals, the last not always rounded right.
GRUBBS = {
    3: (1.155, 1.155),
    4: (1.481, 1.496),
    5: (1.715, 1.764),
    6: (1.887, 1.973),
    8: (2.126, 2.274),
    9: (2.215, 2.387),
    10: (2.290, 2.482),
    40: (3.036, 3.381),
}
COCHRAN_AT_5_PCT = {
    (3, 2): 0.967,
    (5, 2): 0.841,
    (8, 2): 0.680,
    (9, 2): 0.638,
    (15, 2): 0.471,
    (16, 2): 0.452,
    (2, 3): 0.975,
    (8, 3): 0.516,
    (10, 4): 0.373,
    (5, 5): 0.544,
}
UNEQUAL = [[10.1, 10.3], [9.6, 9.9, 9.7, 10.0], [10.8], [10.4, 10.1, 10.6]]


@pytest.mark.parametrize(("p", "printed"), GRUBBS.items())
def test_grubbs_critical_values(p, printed):
    assert [grubbs_critical(p, a) for a in (0.05, 0.01)] == pytest.approx(printed, abs=0.001)


@pytest.mark.parametrize(("size", "printed"), COCHRAN_AT_5_PCT.items())
def test_cochran_critical_values(size, printed):
    assert cochran_critical(*size, 0.05) == pytest.approx(printed, abs=0.001)


@pytest.mark.parametrize(("p", "n"), [(4, 3), (8, 2), (15, 4)])
def test_one_sound_study_in_a_hundred_passes_cochrans_upper_point(p, n):
    variances = np.random.default_rng(1).chisquare(n - 1, (200_000, p))
    beyond = variances.max(axis=1) / variances.sum(axis=1) > cochran_critical(p, n, 0.01)
    assert beyond.mean() == pytest.approx(0.01, abs=0.001)


def test_unequal_series_agree_with_scipys_analysis_of_variance():
    scatter = scatter_of(UNEQUAL)
    typical_size = (10 - (4 + 16 + 1 + 9) / 10) / 3
    f = 1 + typical_size * (scatter.s_I**2 / scatter.s_r**2 - 1)
    assert f == pytest.approx(stats.f_oneway(*UNEQUAL).statistic)
    assert scatter.s_r**2 == pytest.approx((0.02 + 0.10 + 0.38 / 3) / 6)
    ends = scatter.s_r * np.sqrt(6 / stats.chi2.ppf([0.975, 0.025], 6))
    assert scatter.s_r_interval == pytest.approx(ends)


def test_a_negative_variance_between_series_is_zero():
    scatter = scatter_of([[1, 3], [1, 3], [3, 1]])
    assert scatter.s_I == scatter.s_r == pytest.approx(2**0.5)


def test_one_series_has_no_intermediate_precision():
    scatter = scatter_of([[1, 2, 3]])
    assert (scatter.s_r, scatter.s_I) == (1, None)


def test_single_values_have_no_repeatability():
    scatter = scatter_of([[1], [2], [3]])
    assert (scatter.s_r, scatter.s_I) == (None, 1)


def test_equal_values_leave_no_noise_to_test():
    series = {name: [0.1] * count for name, count in zip("abcd", (3, 7, 3, 6), strict=True)}
    scatter = scatter_of(series.values())
    assert (scatter.s_r, scatter.s_I, cochran(series), grubbs(series)) == (0, 0, None, (None, None))
    trueness = trueness_of(scatter, 0.11, 1)
    assert (trueness.significant, trueness.uncertainty_pct) == (None, None)


def test_a_large_offset_costs_no_digits():
    scatter = scatter_of([[1e9 + value for value in series] for series in UNEQUAL])
    assert scatter.s_I == pytest.approx(scatter_of(UNEQUAL).s_I, rel=1e-5)


def test_bias_and_uncertainty():
    series = [[101, 102], [103, 104], [99, 100], [105, 106]]
    trueness = trueness_of(scatter_of(series), 100, 0)
    interval = stats.ttest_1samp(np.mean(series, axis=1), 100).confidence_interval()
    assert trueness.bias_pct == pytest.approx(2.5)
    assert trueness.margin_pct == pytest.approx(interval.high - 102.5)
    with_reference = trueness_of(scatter_of(series), 100, 2)
    assert with_reference.uncertainty_pct == pytest.approx(2 * (6 + 2.5**2 + 4 + 6 / 8) ** 0.5)


def test_a_bias_within_the_certificates_own_uncertainty_is_not_significant():
    scatter = scatter_of([[101.0, 101.1], [100.9, 101.0], [101.1, 101.2]])
    assert trueness_of(scatter, 100, 0).significant
    assert not trueness_of(scatter, 100, 1).significant


def test_t_tests_agree_with_scipy():
    first, second = np.random.default_rng(2).normal([[10], [10.4]], 0.5, (2, 9))
    for ours, theirs in (
        (independent_t_test(first, second[:6]), stats.ttest_ind(second[:6], first)),
        (paired_t_test(second - first), stats.ttest_rel(second, first)),
    ):
        assert (ours.t, ours.p_value) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert independent_t_test([1, 1], [2, 2]) is paired_t_test([1]) is None


def test_outliers_go_and_stragglers_stay():
    sound = {str(day): [10 + day / 100, 10.1 + day / 100] for day in range(12)}
    assert outlying_series(sound | {"wide": [9, 11], "high": [12, 12.1]}) == ["wide", "high"]
    straggling = sound | {"high": [10.21, 10.31]}
    assert grubbs(straggling)[1].suspicion is Suspicion.STRAGGLER
    assert outlying_series(straggling) == []


def test_at_most_two_series_in_nine_go():
    series = {str(power): [0, 100.0**power] for power in range(9)}
    assert outlying_series(series) == ["7", "8"]
