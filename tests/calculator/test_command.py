import io
from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from ethanol_is.sample_exports.simulation import PB_2, RRF, WHISKY, certificate_toml, inject
from tests.lab import day
from tests.method.published import EXAMPLES

PUBLISHED = EXAMPLES["calculator"]
LGC = PUBLISHED["whisky_lgc5100"]
SMALL = {"ethanol": 434338, "methanol": 23.757}


def areas_of(mg_l_aa, **options):
    (signal,) = inject("sample", day(5), mg_l_aa, **options).signals
    return {peak.name: peak.area for peak in signal.peaks}


def test_the_published_whisky(calc):
    result = calc(LGC["areas"], "--tabulated", "--density", LGC["density_kg_m3"])
    expected = LGC["results"] | {"2-propanol": 1.710}  # the paper's 1.615 is a misprint
    assert result.mg_l_aa == approx(expected, rel=LGC["tolerance_pct"] / 100)
    for key in ("apparent_strength_pct", "true_strength_pct"):
        assert getattr(result, key) == approx(LGC[key], abs=LGC["strength_tolerance_abs"])
    assert (result.status, result.indicative, result.flags) == (0, True, {("indicative", None)})


def test_the_tabulated_rrfs_are_the_published_ones(calc):
    published = PUBLISHED["calibration"]["rrf"]
    result = calc({"ethanol": 1e6} | dict.fromkeys(published, 10), "--tabulated")
    assert result.rrf == published
    assert result.ethanol_density_mg_l == PUBLISHED["ethanol_density_mg_l"]
    assert result.apparent_strength_pct is result.true_strength_pct is None


def test_the_published_water_ethanol_mixtures(calc):
    table = PUBLISHED["water_ethanol"]
    for density, strength in zip(table["density_kg_m3"], table["strength_pct"], strict=True):
        result = calc({"ethanol": 1e5}, "--tabulated", "--density", density)
        assert result.apparent_strength_pct == approx(strength, abs=table["tolerance_abs"])
        assert result.true_strength_pct == approx(result.apparent_strength_pct)


def test_the_text_says_that_it_is_indicative(calc):
    out = calc(LGC["areas"], "--tabulated", "--density", "947.963", as_json=False).out
    assert "Indicative results" in out
    assert "methanol 23.757 1.223 52.80" in " ".join(out.split())
    assert "True strength: 39.90 % vol" in out


def workbook(*sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


SHEET = [["Whisky"], [], ["Name", "Area %", "Area"], ["EtOH", 99, 434338], ["MeOH", 1, 23.757]]


@pytest.mark.parametrize(
    "content",
    [
        "Компонент;Площадь\r\nЭтиловый спирт;434 338,0\r\nМетанол;23,757\r\n".encode("cp1251"),
        "area\tcompound\n434338\tethanol\n23.757\tmethanol\n5\t\n9\tTotal\n".encode("utf-16"),
        'compound,area\nethanol,"434,338.0"\nmethanol,23.757\n',
        workbook(SHEET),
    ],
    ids=["russian", "unnamed peak and total", "thousands", "workbook"],
)
def test_tables_as_people_save_them(calc, content):
    assert calc(content, "--tabulated").mg_l_aa == approx({"methanol": 52.8}, rel=1e-4)


@pytest.mark.parametrize(
    ("areas", "cause"),
    [
        ({"methanol": 5}, "Ethanol has no area"),
        ({"ethanol": 0, "methanol": 5}, "Ethanol has no area"),
        (SMALL | {"метанол": 3}, "methanol is listed twice"),
        (SMALL | {"isobutanol": -3}, "isobutanol: -3 is impossible"),
        (SMALL | {"isobutanol": "###"}, 'Line 4: "###" is not a number'),
        ({"ethanol": 434338, "methanol": "23,757"}, "Line 3: The comma"),
        ("compound,area %\nethanol,99\nmethanol,1\n", "No table was found"),
        pytest.param(workbook(SHEET, SHEET), "Several sheets", id="two sheets"),
    ],
)
def test_a_bad_table_is_refused_by_name(calc, areas, cause):
    result = calc(areas, "--tabulated")
    assert (result.status, result.out) == (2, "")
    assert result.err.startswith(f"areas: {cause}")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--density", "1040"], "from 789.24 to 998.2 kg/m³"),
        (["--density", "40"], "from 789.24 to 998.2 kg/m³"),
        (["--density", "0"], "from 789.24 to 998.2 kg/m³"),
        (["--density", "nan"], "--density takes a number"),
        (["--density", "948", "--temperature", "68"], "from -20 to 40 °C"),
        (["--instrument", "GC-1"], "one source of RRFs"),
        (["--config", "absent.toml"], "no settings file"),
    ],
)
def test_bad_options(calc, options, cause):
    result = calc(SMALL, "--tabulated", *options)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err


@pytest.mark.parametrize("density", ["947,963", "0.947963", "0,947963"])
def test_a_density_with_a_comma_or_in_g_cm3(calc, density):
    assert calc(SMALL, "--tabulated", "--density", density).density_kg_m3 == approx(947.963)


def test_a_warmer_sample_of_the_same_density_is_weaker(calc):
    # Near 40 % vol, the alcohol tables give 0.4 % vol for each degree.
    result = calc(SMALL, "--tabulated", "--density", 948.05, "--temperature", 25)
    assert result.apparent_strength_pct == approx(38.0, abs=0.1)


def test_what_has_no_result_has_a_reason(calc):
    odd = {"methnol": 5, "furfural": 5, "isobutanol": 0, "1-butanol": "н/о"}
    result = calc(SMALL | odd, "--tabulated", "--density", 948)
    assert result.mg_l_aa == approx({"methanol": 52.8} | dict.fromkeys(odd), abs=0.005)
    assert result.flags == {
        ("indicative", None),
        ("unknown-compound", "methnol"),
        ("no-calibration", "furfural"),
        ("not-detected", "isobutanol"),
        ("not-detected", "1-butanol"),
        ("no-true-strength", None),
    }
    assert result.apparent_strength_pct == approx(40.0, abs=0.05)
    assert result.true_strength_pct is None
    assert "methnol: unknown compound" in result.err


def test_results_out_of_range(calc):
    assert ("below-range", "methanol") in calc(SMALL | {"methanol": 2}, "--tabulated").flags
    swapped = calc({"ethanol": 23.757, "methanol": 434338}, "--tabulated", "--density", 948)
    assert swapped.flags > {("above-range", "methanol"), ("ethanol-doubtful", None)}
    assert swapped.true_strength_pct is None
    assert "too far apart" in calc({"ethanol": 1e-300, "methanol": 1e300}, "--tabulated").err


def test_rrfs_from_a_file(calc):
    rrfs = "Компонент;RRF\nметанол;1,250\nLimonene;0,5\nacetone;50\nethanol;1\n"
    Path("rrf.csv").write_text(rrfs, encoding="utf-8")
    result = calc(
        {"ethanol": 789270, "methanol": 8, "limonene": 6, "acetone": 1}, "--rrf", "rrf.csv"
    )
    assert result.mg_l_aa == approx({"methanol": 10, "Limonene": 3, "acetone": 50})
    assert (result.indicative, result.flags) == (False, {("rrf-implausible", "acetone")})


def test_no_calibration_never_falls_back_on_the_tabulated_rrfs(calc, lab):
    lab.inject("samples", day(5), [("Whisky", WHISKY)])
    results = [calc(SMALL), calc(SMALL, "--config", lab.config)]
    lab.reprocess()
    for result in [*results, calc(SMALL, "--config", lab.config)]:
        assert (result.status, result.out) == (2, "")
        assert "no calibration of yours" in result.err


def test_the_latest_calibration_finds_the_truth_and_tells_its_state(calc, lab):
    drifted = {name: 1.1 * value for name, value in RRF.items()}
    lab.configure(certificate=certificate_toml(example=True))
    lab.calibrate(day(1), "older")
    lab.calibrate(rrf=drifted)
    lab.inject("control", day(5), [("PB-2", PB_2 | {"methanol": 150})] * 2, rrf=drifted)
    lab.reprocess()
    result = calc(areas_of(WHISKY, rrf=drifted), "--config", lab.config)
    assert result.mg_l_aa == approx(WHISKY, rel=1e-4)
    assert result.calibration["due_on"] == "2024-03-25"
    assert result.flags == {
        ("calibration-overdue", None),
        ("example-certificate", None),
        ("control-failed", "methanol"),
    }


def test_a_fresh_calibration_is_not_overdue_and_an_added_standard_is_warned_of(calc, lab):
    lab.configure(certificate=certificate_toml(valid_until=date(2999, 12, 31)))
    lab.calibrate(datetime.combine(date.today(), time()))
    lab.reprocess()
    assert calc(SMALL, "--config", lab.config).flags == set()
    lab.configure('[added_standard]\ncompound = "3-pentanol"')
    assert ("added-ethanol-unknown", None) in calc(SMALL, "--config", lab.config).flags


def test_a_doubt_about_the_calibrating_batch_is_passed_on(calc, lab):
    lab.inject("calibration", day(4), [("PB-1", PB_2), ("PB-1", PB_2 | {"methanol": 150})])
    lab.reprocess()
    assert ("calibration-doubtful", None) in calc(SMALL, "--config", lab.config).flags


def test_of_several_calibrations_none_is_guessed(calc, lab):
    other = {name: 1.2 * value for name, value in RRF.items()}
    lab.calibrate()
    lab.calibrate(name="second", instrument="GC-2", rrf=other)
    lab.reprocess()
    areas = areas_of(WHISKY, rrf=other)
    for options in ([], ["--detector", "FID1 A"], ["--instrument", "GC-3"]):
        refused = calc(areas, "--config", lab.config, *options)
        assert refused.status == 2
        assert '--instrument "GC-2" --detector "FID1 A"' in refused.err
    chosen = calc(areas, "--config", lab.config, "--instrument", "gc 2")
    assert chosen.mg_l_aa == approx(WHISKY, rel=1e-4)


def test_the_manuals_table(calc):
    manual = (Path(__file__).parents[2] / "docs" / "calculator.md").read_text(encoding="utf-8")
    table = manual.split("```csv\n")[1].split("```")[0]
    expected = {name: LGC["results"][name] for name in ("methanol", "isoamyl alcohol")}
    assert calc(table, "--tabulated").mg_l_aa == approx(expected, rel=1e-4)


def test_a_calibration_without_ethanol_has_nothing_to_offer(calc, lab):
    lab.calibrate(ethanol="absent")
    lab.reprocess()
    result = calc(SMALL, "--config", lab.config)
    assert (result.status, result.out) == (2, "")
    assert "has no RRFs" in result.err
