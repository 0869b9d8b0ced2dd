"""The procedure's checks, the added standard, recoveries and limits."""

import pytest

from ethanol_is.sample_exports.simulation import PB_1, PB_2, RRF, VODKA, WHISKY, inject
from tests.lab import CONTROLS, day
from tests.method.published import EXAMPLES

WITH_PENTANOL = RRF | {"3-pentanol": 0.6}
# OIML R 22, table IVa: at 40 % vol, 948.05 kg/m³ and a mass fraction of 0.3330.
DENSITY_40, MASS_FRACTION_40 = 948.05, 0.3330


def day_of(lab, samples, sheet=None):
    lab.calibrate()
    lab.inject("day", day(5), CONTROLS + samples)
    if sheet:
        lab.sheet("day", sheet)
    return lab.reprocess().overview.batches[-1]


def page(lab, sample):
    return lab.report(sample).read_text(encoding="utf-8")


def methanol(level):
    return VODKA | {"methanol": level}


@pytest.mark.parametrize(
    ("levels", "verdict"),
    [
        ([97.95, 102.05], "pass"),  # f(2)·s_r = 4.2 %
        ([97.85, 102.15], "fail"),
        ([97.6, 100, 102.4], "pass"),  # f(3)·s_r = 4.95 %
        ([9.75, 10.25], "pass"),  # the lower range: 5.32 %
        ([100], ""),
    ],
)
def test_repeatability(lab, levels, verdict):
    batch = day_of(lab, [("V", methanol(level)) for level in levels])
    assert lab.row("V")["repeatability"] == verdict
    assert batch["verdict_failed"] is (verdict == "fail")
    assert ("repeatability is not checked" in page(lab, "V")) is (verdict == "")
    assert batch["trust"] == ("failed" if verdict == "fail" else "trusted")


@pytest.mark.parametrize(
    ("setting", "verdict"),
    [("'U'", "pass"), ("'precision'", "fail"), ("5.1", "pass"), ("4.9", "fail")],
)
def test_the_lab_chooses_the_trueness_limit(lab, setting, verdict):
    lab.configure(f"[method]\ntrueness_limit = {setting}")
    lab.calibrate()
    lab.inject("day", day(5), [("pb2", PB_2 | {"methanol": 1.05 * PB_2["methanol"]})] * 2)
    lab.reprocess()
    assert lab.row("pb2").number("ethanol_is_bias_pct") == pytest.approx(5, abs=1e-4)
    assert lab.row("pb2")["trueness"] == verdict


def test_the_labs_profile_replaces_ours(lab):
    lab.configure(
        "[[precision]]\nfrom_mg_l_aa = 50\nto_mg_l_aa = 900\ns_r_pct = 1\ns_I_pct = 2\nU_pct = 20"
    )
    day_of(lab, [("V", VODKA)])
    assert lab.row("V").number("uncertainty_mg_l_aa") == pytest.approx(6.4, rel=1e-6)
    assert "below-range" in lab.row("V").flags


def test_outside_the_range_the_end_is_stated_and_the_number_kept(lab):
    day_of(lab, [("V", {"methanol": 6000, "acetaldehyde": 0.9})])
    assert lab.row("V").number() == pytest.approx(6000, rel=1e-6)
    assert "&gt; 5000" in page(lab, "V")
    assert "&lt; 1.20" in page(lab, "V")


def test_a_compound_in_some_replicates_is_averaged_over_those(lab):
    day_of(lab, [("V", methanol(30)), ("V", methanol(0)), ("V", methanol(31))])
    assert lab.row("V").number() == pytest.approx(30.5, rel=1e-6)
    assert "partly-detected" in lab.row("V").flags


def test_a_blank_that_shows_a_congener_is_flagged_and_a_clean_one_is_not(lab):
    lab.calibrate()
    lab.inject("clean", day(5), [*CONTROLS, ("blank 1", {}, 0)])
    lab.inject("dirty", day(6), [*CONTROLS, ("blank 2", {"methanol": 5e4}, 0.01)])
    assert [each["trust"] for each in lab.reprocess().overview.batches[1:]] == ["trusted", "check"]
    assert "blank-contaminated" in lab.row("blank 2").flags
    assert lab.row("blank 2").number() is None
    assert lab.row("blank 2").number("external_mg_l") == pytest.approx(5, rel=1e-6)


def dosed(truth, mg_kg, added_ethanol=0.0):
    """In the vial at 40 % vol, per litre of all its ethanol."""
    standard = {"3-pentanol": mg_kg * DENSITY_40 / 1000 / 0.4}
    return {name: level / (1 + added_ethanol) for name, level in (truth | standard).items()}


def with_standard(lab, extra, sample, sheet, calibrant=None):
    lab.configure(f"[added_standard]\ncompound = '3-pentanol'\n{extra}")
    contents = [("PB-1", calibrant or dosed(PB_1, 200))] * 2 + [("W", sample)]
    lab.inject("day", day(5), contents, rrf=WITH_PENTANOL)
    lab.sheet("day", sheet)
    lab.reprocess()
    return lab.row("W")


def test_the_added_standard_is_a_third_column_and_its_ethanol_is_corrected_for(lab):
    row = with_standard(
        lab,
        "mg_kg = 200\nadded_ethanol_pct = 10",
        dosed(WHISKY, 200, 0.1),
        f"sample,strength_pct,density\nW,40,{DENSITY_40 / 1000}",
        calibrant=dosed(PB_1, 200, 0.1),
    )
    assert row.number() == pytest.approx(WHISKY["methanol"], rel=1e-6)
    assert row.number("internal_mg_l_aa") == pytest.approx(WHISKY["methanol"], rel=1e-5)
    assert lab.rows(compound="3-pentanol") == []


def test_the_standards_dose_and_ethanol_follow_from_the_weighings(lab):
    # 1 g of a solution at 60 % vol (mass fraction 0.5209) with 3000 mg/kg, into 10 g.
    added = 0.1 * 0.5209 / MASS_FRACTION_40
    sheet = "sample,strength_pct,density_kg_m3,sample_g,standard_g\n"
    row = with_standard(
        lab,
        "solution_mg_kg = 3000\nsolution_strength_pct = 60",
        dosed(WHISKY, 300, added),
        f"{sheet}W,40,{DENSITY_40},10,1\nPB-1,,,20,1",
        calibrant=dosed(PB_1, 150, added / 2),
    )
    assert row.number() == pytest.approx(WHISKY["methanol"], rel=1e-4)
    assert row.number("internal_mg_l_aa") == pytest.approx(WHISKY["methanol"], rel=1e-5)


def test_an_addition_whose_ethanol_is_not_declared_empties_the_ethanol_method(lab):
    sheet = f"sample,strength_pct,density_kg_m3\nW,40,{DENSITY_40}"
    row = with_standard(lab, "mg_kg = 200", dosed(WHISKY, 200), sheet)
    assert row.number() is None
    assert "added-ethanol-unknown" in row.flags
    assert row.number("internal_mg_l_aa") == pytest.approx(WHISKY["methanol"], rel=1e-5)


def test_dilution_with_spirit_is_corrected_for(lab):
    # One part at 40 % vol and three at 20 % vol: the vial holds 2.5 times the sample's ethanol.
    thinned = {name: level / 2.5 for name, level in WHISKY.items()}
    day_of(
        lab, [("W", thinned, 25)], "sample,strength_pct,dilution,diluent_strength_pct\nW,40,4,20"
    )
    row = lab.row("W")
    assert row.number() == pytest.approx(WHISKY["methanol"], rel=1e-6)
    assert row.number("external_mg_l_aa") == pytest.approx(WHISKY["methanol"], rel=1e-6)
    assert row.flags == set()


def test_the_rakia_is_diagnosed_as_one_factor(lab):
    rakia = EXAMPLES["rakia"]
    truth = {name: level for name, level in rakia["ethanol_is"].items() if name in RRF}
    factor = rakia["added_standard"]["methanol"] / rakia["ethanol_is"]["methanol"]
    sheet = f"sample,strength_pct,density_kg_m3\nW,40,{DENSITY_40}"
    row = with_standard(
        lab, "mg_kg = 200\nadded_ethanol_pct = 0", dosed(truth, 200 / factor), sheet
    )
    assert "methods-differ" in row.flags
    assert "+21 % by added internal standard" in page(lab, "W")


@pytest.mark.parametrize(("found", "fails"), [(32 + 53, False), (32 + 54, True), (32 + 46, True)])
def test_spike_recovery(lab, found, fails):
    sheet = "sample,spike_of,spike_mg_l_aa,spike_compound\nV+,v,50,метанол"
    day_of(lab, [("V", VODKA), ("V+", methanol(found))], sheet)
    assert ("spike-failed" in lab.row("V+").flags) is fails
    assert "Spike recovery" in page(lab, "V+")


@pytest.mark.parametrize(("found", "fails"), [(95.1, False), (94.9, True), (105.1, True)])
def test_distillation_recovery(lab, found, fails):
    sheet = "sample,distillate_of,product\nD,Wine,wine\nWine,,wine"
    day_of(lab, [("Wine", methanol(100)), ("D", methanol(found))], sheet)
    assert ("distillation-failed" in lab.row("D").flags) is fails
    assert ["not-distilled" in lab.row(name).flags for name in ("Wine", "D")] == [True, False]


def test_a_partner_that_is_not_in_the_batch_is_pointed_out(lab):
    day_of(lab, [("V+", VODKA)], "sample,spike_of,spike_mg_l_aa\nV+,Gin,50")
    assert "sheet-problem" in lab.row("V+").flags


@pytest.mark.parametrize(
    ("level", "flag", "words"),
    [
        (1860, None, "✓ conforms"),  # 1860 + 7 % = 1990
        (1880, "limit-borderline", "limit within the uncertainty"),
        (2140, "limit-borderline", "limit within the uncertainty"),
        (2160, "limit-exceeded", "DOES NOT CONFORM"),  # 2160 - 7 % = 2009
    ],
)
def test_a_product_against_the_eu_limit(lab, level, flag, words):
    day_of(lab, [("B", {"methanol": level})], "sample,strength_pct,product\nB,40,brandy")
    assert lab.row("B").flags == {flag} - {None}
    assert words in page(lab, "B")
    assert "Decision rule" in page(lab, "B")


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("maximum = {'fusel oil' = '3000 mg/L AA'}", "✓ conforms"),
        ("maximum = {'higher alcohols' = '3000 mg/L AA'}", "cannot be decided"),
        ("maximum = {'higher alcohols' = '100 g/hL AA'}", "DOES NOT CONFORM"),
        ("minimum = {'volatile substances' = '9000 mg/L AA'}", "cannot be decided"),
        ("minimum = {'volatile substances' = '1250 mg/L AA'}", "✓ conforms"),
        ("maximum = {furfural = '5 mg/L AA'}", "cannot be decided"),
    ],
)
def test_an_incomplete_sum_can_fail_a_maximum_and_never_pass_it(lab, limit, words):
    lab.configure(f"[[product]]\nname = 'W'\n{limit}")
    day_of(lab, [("W", WHISKY)])
    verdicts = ("✓ conforms", "cannot be decided", "DOES NOT CONFORM")
    assert [each for each in verdicts if each in page(lab, "W")] == [words]
    assert "2050 ± 160" in page(lab, "W")  # 560 + 2.4 + 610 + 5.5 + 870, at 8 and 14 %


@pytest.mark.parametrize("trouble", ["control", "ethanol", "calibration"])
def test_a_doubtful_result_never_clears_a_product(lab, trouble):
    lab.configure("[[product]]\nname = 'V'\nmaximum = {methanol = '100 mg/L AA'}")
    if trouble != "calibration":
        lab.calibrate()
    control = inject("PB-2", day(5), PB_2 | ({"methanol": 80} if trouble == "control" else {}))
    ethanol = "absent" if trouble == "ethanol" else "named"
    lab.write("day", [control, inject("V", day(5, 10), VODKA, ethanol=ethanol)])
    lab.reprocess()
    assert "cannot be decided" in page(lab, "V")
    assert "✓ conforms" not in page(lab, "V")
