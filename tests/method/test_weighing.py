from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ethanol_is.method.weighing import Measured, Mixture, Reagent, Weighing
from tests.method.published import OIML_R22

DENSITY_AT_20 = np.polynomial.Polynomial(OIML_R22["A"])
FRACTIONS = np.linspace(0, 1, 20_001)
STRENGTHS = 100 * FRACTIONS * DENSITY_AT_20(FRACTIONS) / DENSITY_AT_20(1)
NONE = Measured(0, 0)

# Each source is large enough to matter: value, expanded uncertainty.
INPUTS = {
    "strength": (40, 0.3),
    "purity": (99, 0.6),
    "impurity": (9.5, 0.3),
    "added": (0.2, 0.001),
    "base_a": (95, 0.4),
    "stock_b": (5, 0.02),
    "base_b": (90, 0.4),
    "stock_c": (10, 0.02),
    "base_c": (85, 0.4),
}
SOURCES = {"strength": "strength", "purity": "purity", "impurity": "impurity"}


def mixture(**changes):
    m = {name: Measured(*figures) for name, figures in (INPUTS | changes).items()}
    return Mixture(
        m["strength"],
        {"methanol": Reagent(m["purity"], 791.4, m["impurity"])},
        [
            Weighing("A", m["base_a"], NONE, None, NONE, {"methanol": m["added"]}),
            Weighing("B", m["base_b"], NONE, "A", m["stock_b"], {}),
            Weighing("C", m["base_c"], NONE, "B", m["stock_c"], {}),
        ],
    )


def by_mass_fractions(strength, purity, impurity, added, base_a, stock_b, base_b, stock_c, base_c):
    """Another route to the same answer: grams of reagent per gram of solution."""
    in_a = added / (added + base_a)
    in_b = in_a * stock_b / (stock_b + base_b)
    in_c = in_b * stock_c / (stock_c + base_c)
    ethanol = np.interp(strength, STRENGTHS, FRACTIONS)
    return [w * purity / 100 / ((1 - w) * ethanol) * 789_270 + impurity for w in (in_a, in_b, in_c)]


def methanol_in(made):
    return [solution.values["methanol"] for solution in made.solutions()]


def test_a_stock_by_hand():
    # 40 % vol is 33.30 % by mass: 95 g hold 31.635 g, or 40.081 mL, of ethanol; 198 mg went in.
    assert methanol_in(mixture())[0].mg_l_aa == approx(198 / 0.040081 + 9.5, rel=1e-4)


def test_dilutions():
    expected = by_mass_fractions(**{name: value for name, (value, _) in INPUTS.items()})
    assert [value.mg_l_aa for value in methanol_in(mixture())] == approx(expected, rel=1e-7)


@pytest.mark.parametrize("source", [None, "balance", "purity", "strength", "impurity"])
def test_uncertainty_against_monte_carlo(source):
    random = np.random.default_rng(7)
    draws = {
        name: random.normal(
            value, expanded / 2 * (source in (None, SOURCES.get(name, "balance"))), 200_000
        )
        for name, (value, expanded) in INPUTS.items()
    }
    stated = [
        value.contributions_mg_l_aa[source] if source else value.uncertainty_mg_l_aa
        for value in methanol_in(mixture())
    ]
    assert stated == approx([2 * np.std(level) for level in by_mass_fractions(**draws)], rel=0.01)


def test_the_shared_base_counts_once_at_every_level():
    impurity = [value.contributions_mg_l_aa["impurity"] for value in methanol_in(mixture())]
    assert impurity == approx([0.3, 0.3, 0.3])


def test_absolute_ethanol_as_the_base():
    stock = methanol_in(mixture(strength=(100, 0.1)))[0]
    assert stock.mg_l_aa == approx(0.198 / 95 * 789_270 + 9.5)
    # Near 100 %, 0.1 % vol is 0.16 % by mass.
    assert stock.contributions_mg_l_aa["strength"] / stock.mg_l_aa == approx(0.0016, abs=1e-4)


def test_reagents_take_up_volume():
    stock = mixture().solutions()[0]
    base_ml, methanol_ml = 95 / 0.94805, 0.2 / 0.7914
    assert stock.strength_pct == approx(40 * base_ml / (base_ml + methanol_ml), abs=1e-4)
    assert stock.density_kg_m3 == approx(95.2 / (base_ml + methanol_ml) * 1000, abs=0.01)


def test_water_lowers_the_strength_and_leaves_mg_l_aa():
    made = mixture(strength=(100, 0.1), added=(0.001, 0.0001))
    watered = Weighing("W", NONE, Measured(66.7, 0.01), "A", Measured(33.3, 0.01), {})
    stock, diluted = replace(made, weighings=[made.weighings[0], watered]).solutions()
    assert diluted.strength_pct == approx(40, abs=0.01)
    assert diluted.values["methanol"].mg_l_aa == approx(stock.values["methanol"].mg_l_aa)


def test_a_compound_added_to_a_dilution_joins_the_stocks():
    made = mixture()
    spiked = replace(made.weighings[1], added_g={"methanol": Measured(0.01, 0.0001)})
    gain = methanol_in(replace(made, weighings=[made.weighings[0], spiked]))[1].mg_l_aa
    gain -= methanol_in(made)[1].mg_l_aa
    assert gain == approx(0.0099 / ((90 + 5 * 95 / 95.2) * 0.3330) * 789_270, rel=1e-4)
