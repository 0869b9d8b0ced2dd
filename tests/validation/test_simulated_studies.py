"""Seeded studies of known variances: the estimates, their intervals, and the methods' ranking.

Tolerances are three standard errors of the simulation.
"""

import numpy as np
import pytest

from ethanol_is.analysis.validation.comparisons import compare_methods
from ethanol_is.analysis.validation.entries import Entry
from ethanol_is.analysis.validation.levels import levels_of
from ethanol_is.method.precision import Method
from ethanol_is.method.trueness import trueness_of
from ethanol_is.method.variance import scatter_of

STUDIES = 3000
DESIGNS = {
    "6 days in duplicate": ([2] * 6, 1.0, 1.5),
    "unequal series": ([1, 2, 2, 3, 5, 2, 4, 3, 2, 1, 6, 2], 1.0, 2.0),
    "15 days, little between them": ([3] * 15, 1.0, 0.7),
}


def share(flags):
    return np.mean(list(flags))


@pytest.mark.parametrize(("sizes", "s_r", "s_between"), DESIGNS.values(), ids=DESIGNS)
def test_estimates_are_unbiased_and_intervals_cover(sizes, s_r, s_between):
    random, s_I, truth = np.random.default_rng(5725), np.hypot(s_r, s_between), 101
    studies = [
        scatter_of([random.normal(random.normal(truth, s_between), s_r, n).tolist() for n in sizes])
        for _ in range(STUDIES)
    ]
    for estimates, expected in (
        ([each.mean for each in studies], truth),
        ([each.s_r**2 for each in studies], s_r**2),
        ([each.s_I**2 for each in studies], s_I**2),
    ):
        assert abs(np.mean(estimates) - expected) < 3 * np.std(estimates) / STUDIES**0.5

    biases = [trueness_of(each, 100, 0) for each in studies]
    coverage = [
        share(each.s_r_interval[0] <= s_r <= each.s_r_interval[1] for each in studies),
        share(each.s_I_interval[0] <= s_I <= each.s_I_interval[1] for each in studies),
        share(abs(each.bias_pct - 1) <= each.margin_pct for each in biases),
    ]
    # The interval of s_r is exact. The other two are approximate, and may err on the safe side.
    assert coverage[0] == pytest.approx(0.95, abs=0.012)
    assert all(0.95 - 0.012 < each < 0.975 for each in coverage[1:])

    # k = 2 stands for about 95 %, and is somewhat less where s rests on few series.
    fresh = random.normal(truth, s_I, STUDIES)
    covered = share(abs(x - 100) <= b.uncertainty_pct for x, b in zip(fresh, biases, strict=True))
    assert 0.92 < covered < 0.98


@pytest.mark.parametrize("days_per_calibration", [1, 6, 12])
def test_a_calibrations_own_error_does_not_pass_for_a_bias(days_per_calibration):
    random, significant = np.random.default_rng(3), []
    for _ in range(1000):
        entries = []
        for day in map(str, range(12)):
            if int(day) % days_per_calibration == 0:
                made, areas = day, random.normal(1, 0.01, 3)
                values = {Method.ETHANOL: (200 * areas / areas.mean()).tolist()}
                fit = {"calibration": made, "in_fit": (Method.ETHANOL,)}
                entries.append(Entry("methanol", "PB-1", day, values, 200, **fit))
            values = {Method.ETHANOL: (100 * random.normal(1, 0.01, 2) / areas.mean()).tolist()}
            entries.append(Entry("methanol", "PB-2", day, values, 100, calibration=made))
        control, _ = levels_of(entries, 6, remove_outliers=False)
        significant.append(control.figures[Method.ETHANOL].trueness.significant)
    assert 0.01 < share(significant) < 0.07


def winners(scatters_pct, biases_pct, studies):
    """Of precision and of trueness. Within a run, all compounds share most of their error."""
    random, found = np.random.default_rng(11), []
    for _ in range(studies):
        runs = random.normal(0, 0.6, (2, 1, 10, 1)) + random.normal(0, 0.6, (2, 1, 10, 2))
        errors = runs + random.normal(0, 0.5, (2, 4, 10, 2))
        one, other = (100 + biases_pct[side] + scatters_pct[side] * errors[side] for side in (0, 1))
        levels = []
        for compound, days in enumerate(zip(one.tolist(), other.tolist(), strict=True)):
            both = ({Method.ETHANOL: a, Method.EXTERNAL: b} for a, b in zip(*days, strict=True))
            entries = [Entry(str(compound), "A", str(n), each, 100) for n, each in enumerate(both)]
            levels += levels_of(entries, 6, remove_outliers=False)
        comparison = compare_methods(levels, [], Method.EXTERNAL)
        found.append((comparison.precision.winner, comparison.trueness.winner))
    return zip(*found, strict=True)


def test_equal_methods_are_seldom_ranked():
    for verdicts in winners((1, 1), (1, 1), 400):
        assert share(each is not None for each in verdicts) < 0.083


def test_scatter_alone_makes_a_method_less_precise_and_not_less_true():
    precise, true = winners((1, 3), (0, 0), 200)
    assert share(each == 0 for each in precise) > 0.9
    assert share(each is not None for each in true) < 0.1


def test_the_other_method_can_win():
    precise, true = winners((3, 1), (5, 0), 100)
    assert share(each == 1 for each in precise) > 0.9
    assert share(each == 1 for each in true) > 0.9
