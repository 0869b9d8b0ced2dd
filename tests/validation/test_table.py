import json
import re
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ethanol_is.config import load_settings
from gc_exports.errors import InputError

EXAMPLES = json.loads((Path(__file__).parents[1] / "reference/iso5725_examples.json").read_text())
HEADER = "compound,level,series,value,assigned,u_ref_pct"
DAYS = [(101, 102), (103, 104), (99, 100), (105, 106)]


@pytest.fixture
def table(validate, tmp_path):
    def run(rows, *arguments, header=HEADER, encoding="utf-8"):
        lines = [row if isinstance(row, str) else ",".join(map(str, row)) for row in rows]
        (tmp_path / "study.csv").write_text("\n".join([header, *lines, ""]), encoding=encoding)
        return validate("--table", "study.csv", *arguments)

    return run


def days(compound="methanol", level="A", series=DAYS, rest=(100, 2)):
    return [(compound, level, n, x, *rest) for n, values in enumerate(series) for x in values]


def example_rows(example, excluded=()):
    return [
        ("analyte", level["level"], lab, value)
        for level in example["levels"]
        for lab, values in enumerate(level["results_by_lab"], 1)
        for value in values
        if [lab, level["level"]] not in excluded
    ]


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "source"])
def test_the_standards_worked_examples(table, name):
    example = EXAMPLES[name]
    before = table(example_rows(example))["levels"]
    after = table(example_rows(example, example["excluded_lab_level"]))["levels"]
    for level, whole, kept in zip(example["levels"], before, after, strict=True):
        found = {"m": kept["mean"], "s_r": kept["s_r"], "s_R": kept["s_I"]}
        found |= {key: whole[key] for key in ("cochran", "grubbs_low", "grubbs_high")}
        assert (kept["level"], kept["p"]) == (str(level["level"]), level["p"])
        assert found == pytest.approx(level["recomputed"], abs=6e-6)


def test_outliers_are_listed_and_removed_only_on_request(table):
    example = EXAMPLES["5725-2 creosote oil"]
    kept = table(example_rows(example))["by_name"]["analyte", "3"]
    assert kept["outliers"] == [{"series": "1", "test": "grubbs_high", "kind": "outlier"}]
    assert (kept["p"], kept["removed"]) == (9, [])
    cleaned = table(example_rows(example), "--remove-outliers")["by_name"]["analyte", "3"]
    assert cleaned["removed"] == ["1"]
    assert cleaned["s_I"] == pytest.approx(example["levels"][2]["recomputed"]["s_R"], abs=6e-6)


def test_limits_linearity_and_uncertainty(table):
    found = table(days() + days(level="low", series=[(9, 10), (11, 10)], rest=(10, 2)))
    (compound,) = found["compounds"]
    s = (2 / 3) ** 0.5
    assert (compound["lod"], compound["loq"]) == pytest.approx((3 * s, 10 * s))
    assert compound["r_squared"] == pytest.approx(1 - (92 + 2) / (8 * 30**2 + 4 * 60**2))
    level = found["by_name"]["methanol", "A"]
    assert level["U_pct"] == pytest.approx(2 * (6 + 2.5**2 + 4 + 6 / 8) ** 0.5)
    assert level["r"] == pytest.approx(2.8 * 0.5**0.5)


def test_a_russian_table(table):
    rows = [
        "Метанол;РВ-2;день 1;1,100;1,2",
        "метанол;РВ-2;день 1;1,300;",
        "метанол;РВ-2;день 2;н/о;",
    ]
    header = "Отчёт\nКомпонент;Уровень;Серия;Результат;Аттестованное значение"
    (level,) = table(rows, "--language", "ru", header=header, encoding="cp1251")["levels"]
    assert (level["compound"], level["n"], level["missing"]) == ("Метанол", 2, 1)
    assert (level["mean"], level["bias_pct"]) == pytest.approx((1.2, 0))


def test_a_workbook_with_a_series_for_each_laboratory(validate, tmp_path):
    book = openpyxl.Workbook()
    for row in [("Compound", "Level", "Laboratory", "Value"), *days(level=1, rest=())]:
        book.active.append(row)
    book.save(tmp_path / "study.xlsx")
    level = validate("--table", "study.xlsx")["by_name"]["methanol", "1"]
    assert (level["p"], level["mean"]) == (4, 102.5)


def test_methods_in_one_table_are_not_pooled(table):
    rows = days(rest=("external",)) + days(series=[(50, 51)] * 4, rest=("ethanol-is",))
    (level,) = table(rows, header="compound,level,series,value,method")["levels"]
    assert (level["mean"], level["other_methods"]["external"]["mean"]) == (50.5, 102.5)


@pytest.mark.parametrize(
    ("series", "figures", "words"),
    [
        ([(1, 2, 3)], {"s_r": 1, "s_I": None}, "Too few series for A: 5 more"),
        ([(1,), (2,), (3,)], {"s_r": None, "s_I": 1}, "Too few replicates for A: 6 more"),
        ([(7,)], {"mean": 7, "s": None, "U_pct": None}, "5 more needed"),
        ([(0.1, 0.1)] * 6, {"s_r": 0, "cochran": None, "U_pct": None}, "do not differ at all"),
        ([(-1, 1), (-2, 2)], {"mean": 0, "s_r_pct": None}, "not above zero"),
        ([(-3, -1), (-3, -1)], {"mean": -2, "s_I_pct": None}, "not above zero"),
        ([(1, "", 3), ("-", "n/a")], {"p": 1, "n": 2, "missing": 3}, "left out: 3"),
    ],
)
def test_thin_data(table, series, figures, words):
    found = table(days(series=series), "--out", "out")
    assert {key: found["levels"][0][key] for key in figures} == figures
    assert words in found["said"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "no values"),
        (["methanol,A,1,<0.5"], "Line 2, column “value”"),
        (["methanol,A,1,inf"], "not a number"),
        (["methanol,A,1,1e200"], "out of all range"),
        (["methanol,A,1,5", ",,1,6"], "Line 3, column “compound”"),
        (["methanol,A,1,5,5,-1"], "cannot be negative"),
        (["methanol,A,1,5,5", "methanol,A,1,5,6", "methanol,A,1,5,"], "several assigned values"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(table, rows, words):
    with pytest.raises(InputError, match=f"study.csv: .*{re.escape(words)}"):
        table(rows)


def test_headings_and_options_that_do_not_fit(table):
    with pytest.raises(InputError, match="compound, level, series and value"):
        table(days(), header="a,b,c,d,e,f")
    with pytest.raises(InputError, match="not to --table"):
        table(days(), "--series", "day")


def test_the_profile_of_unknown_compounds_is_accepted(table, tmp_path):
    odd = "<b>'=ketone\\"
    table(days() + days(odd) + days("?"), "--out", "out")
    (tmp_path / "lab.toml").write_text('include = ["out/validation/precision.toml"]')
    own = load_settings(tmp_path / "lab.toml")
    low, high = own.precision_ranges("methanol")
    assert (low.uncertainty_pct, high.uncertainty_pct) == (10, 8.3)  # 2·√17 is 8.246
    assert own.precision_ranges(odd)[1].repeatability_pct == 0.69  # √0.5 of 102.5
    assert "<b>" not in (tmp_path / "out/validation/dossier.html").read_text(encoding="utf-8")


_VALUES = st.sampled_from(["", 0, 0.1, 0.1, -1, 1, 2.5, 1e-15, 1e15, 100.00000001, 100])
_ROWS = st.tuples(st.sampled_from("ab"), st.sampled_from("1234"), _VALUES, st.booleans())


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(_ROWS, max_size=40), _VALUES, st.sampled_from(["", 0, 1e-15, 1e15]))
def test_no_table_puts_nan_into_a_report(table, tmp_path, rows, assigned, u_ref):
    lines = [
        ("x", level, series, value, assigned, u_ref, "external" if other else "ethanol-is")
        for level, series, value, other in [("a", "1", 1, False), *rows]
    ]
    table(lines, "--out", "out", "--remove-outliers", header=f"{HEADER},method")
    page = (tmp_path / "out/validation/dossier.html").read_text(encoding="utf-8")
    assert not re.search(r"(?<![a-zA-Z])(nan|inf|None)(?![a-z])", page)
    (tmp_path / "lab.toml").write_text('include = ["out/validation/precision.toml"]')
    load_settings(tmp_path / "lab.toml")
