import json
import re
from pathlib import Path

import pytest
from pytest import approx

from ethanol_is.cli.mixture import mixture
from gc_exports.errors import InputError

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "sample_exports" / "mixture.example.toml"
MANUAL = (ROOT / "docs" / "mixture.md").read_text(encoding="utf-8")
RECIPE = re.findall(r"(?s)```toml\n(.*?)```", MANUAL)[1]


def recipe(text):
    Path("recipe.toml").write_text(text, encoding="utf-8")
    return "recipe.toml"


def test_the_manuals_recipe_by_hand(run):
    share = 4.7512 / (93.1024 + 0.2043 + 0.1979)
    ethanol_l = (90.06 + share * 93.1024) * 0.33300 / 789.27
    _, diluted = json.loads(run(mixture, recipe(RECIPE), "--json"))["solutions"]
    assert {each["compound"]: each["mg_l_aa"] for each in diluted["compounds"]} == approx(
        {
            "methanol": share * 204.3 * 0.999 / ethanol_l + 9.5,
            "isobutanol": share * 197.9 * 0.995 / ethanol_l,
        },
        rel=1e-4,
    )
    stated = re.findall(r'methanol = "\((.+)\)', run(mixture, "recipe.toml"))[1]
    assert f"({stated.replace('+/-', '±')}) mg/L AA" in MANUAL


def test_the_settings_accept_the_certificate_pasted_or_included(run, load):
    (pasted,) = load(run(mixture, EXAMPLE)).certificates
    exact = json.loads(run(mixture, EXAMPLE, "--out", "weighed.toml", "--json"))
    assert load("include = 'weighed.toml'").certificates == [pasted]
    assert (pasted.example, pasted.calibrant, len(pasted.solutions)) == (True, "STD-B", 4)
    for solution, unrounded in zip(pasted.solutions, exact["solutions"], strict=True):
        assert solution.strength_pct == approx(unrounded["strength_pct"], abs=5e-4)
        assert len(solution.values) == 9
        for each in unrounded["compounds"]:
            value, uncertainty = solution.values[each["compound"]], each["uncertainty_mg_l_aa"]
            assert value.mg_l_aa == approx(each["mg_l_aa"], abs=uncertainty / 20)
            assert value.mg_l_aa * value.uncertainty_pct / 100 == approx(uncertainty, rel=0.05)


def test_a_certificate_in_use_is_not_overwritten(run):
    Path("weighed.toml").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        run(mixture, EXAMPLE, "--out", "weighed.toml")
    assert Path("weighed.toml").read_text() == "mine"


def test_russian_spellings_and_other_units_give_the_same(run):
    russian = (
        RECIPE.replace("(9.5 +/- 1.0) mg/L AA", "(0,95 ± 0,10) г/гл б.с.")
        .replace("isobutanol", '"изобутанол"')
        .replace("0.2043", '"0,2043 г"')
        .replace("99.9 +/- 0.1", "(99,9 ± 0,1) %")
    )
    assert run(mixture, recipe(russian)) == run(mixture, recipe(RECIPE))


def test_a_labs_own_compound_goes_into_the_certificate(run, load):
    text = RECIPE.replace("isobutanol", "diacetyl") + '[[compound]]\nname = "diacetyl"\n'
    with pytest.raises(InputError, match="density_kg_m3"):
        run(mixture, recipe(text))
    (certificate,) = load(run(mixture, recipe(text + "density_kg_m3 = 990"))).certificates
    assert set(certificate.solution("STD-B").values) == {"methanol", "diacetyl"}


@pytest.mark.parametrize(
    ("old", "new", "key", "fix"),
    [
        ('"40.0 +/- 0.1"', "40.0", "base.strength_pct", "uncertainty"),
        ("99.9 +/- 0.1", "0.999 +/- 0.001", "purity_pct.methanol", "per cent"),
        ('methanol = "99.9 +/- 0.1"', "", "purity_pct", "purity of methanol"),
        ("impurities = ", "# ", "base.impurities", "how much methanol"),
        ("(9.5 +/- 1.0)", "9.5", "base.impurities.methanol", "uncertainty"),
        ("mg/L AA", "mg/L", "base.impurities.methanol", "absolute alcohol"),
        ("(9.5 +/- 1.0)", "(0 +/- 500)", "solution[2]", "over half its value"),
        ("0.2043", "204.3", "solution[1]", "in grams"),
        ("0.2043", '"204.3 mg"', "solution[1].added_g.methanol", "in grams"),
        ("0.2043", "-0.2", "solution[1].added_g.methanol", "in grams"),
        ("isobutanol = 0.1979", "MeOH = 0.2", "solution[1].added_g.MeOH", "twice"),
        ("isobutanol = 0.1979", "ethanol = 0.2", "solution[1].added_g", "base_g"),
        ("base_g = 93.1024", "water_g = 93", "solution[1]", "base_g"),
        ("base_g = 93.1024", "base_ml = 93", "solution[1].base_ml", "“base_g”"),
        ("4.7512", "94", "solution[2].stock_g", "more of the stock"),
        ("stock_g = 4.7512", "", "solution[2]", "both stock and stock_g"),
        ('stock = "STD-A"', 'stock = "STD-B"', "solution[2].stock", "above"),
        ('name = "STD-A"', 'name = "std b"', "solution[2].name", "earlier"),
        ('calibrant = "STD-B"', "", "calibrant", "STD-A, STD-B"),
    ],
)
def test_a_mistake_is_refused_with_its_key_and_its_fix(run, old, new, key, fix):
    assert RECIPE.count(old) == 1
    with pytest.raises(InputError) as refusal:
        run(mixture, recipe(RECIPE.replace(old, new)))
    assert str(refusal.value).startswith(f"recipe.toml: Setting {key}: ")
    assert fix in str(refusal.value)
