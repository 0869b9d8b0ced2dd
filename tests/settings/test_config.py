import pickle
from datetime import date, datetime
from pathlib import Path

import pytest
from pytest import approx

from ethanol_is.config import load_settings
from ethanol_is.method.precision import Method
from ethanol_is.settings.certificates import solution_key
from ethanol_is.settings.products import is_sweet
from gc_exports.errors import InputError

CERTIFICATE = """
[[certificate]]
name = "ГСО 8405-2003"
lot = 12
valid_from = 2024-01-01
strength_pct = 40.0

[certificate.solutions."РВ-1"]
"метанол" = "0,0053 % об."
acetaldehyde = "4.90 mg/L"
"""
PRECISION = (
    "[[precision]]\nfrom_mg_l_aa = 1\nto_mg_l_aa = 50\ns_r_pct = 2\ns_I_pct = 3\nU_pct = 9\n"
)


def changed(old, new):
    assert old in CERTIFICATE
    return CERTIFICATE.replace(old, new)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_a_certificate_however_it_is_saved(load, encoding, newline):
    (certificate,) = load(CERTIFICATE.replace("\n", newline).encode(encoding)).certificates
    assert (certificate.name, certificate.lot) == ("ГСО 8405-2003", "12")
    values = certificate.solution(certificate.calibrant).values
    assert {name: each.mg_l_aa for name, each in values.items()} == approx(
        {"methanol": 104.94, "acetaldehyde": 12.25}
    )


def test_pasted_no_break_spaces_count_as_spaces_except_in_quotes(load):
    assert load("out\u00a0=\u00a0'a\u00a0b'").out.name == "a\u00a0b"


def test_words_in_any_case_and_names_with_any_spaces(load):
    settings = load("language = 'RU'\n[[role]]\nrole = 'Blank'\nname = ' air\u00a01 '")
    assert (settings.language, settings.role[0].role, settings.role[0].name) == (
        "ru",
        "blank",
        "air 1",
    )


def test_numbers_and_dates_as_printed(load):
    text = changed("2024-01-01", '"05.03.2024"').replace("40.0", '"40,5"')
    (certificate,) = load(text).certificates
    assert certificate.valid_from == date(2024, 3, 5)
    assert certificate.solutions[0].strength_pct == 40.5


def test_mg_kg_takes_the_density_of_the_strength_unless_one_is_given(load):
    text = CERTIFICATE + 'isobutanol = "10 mg/kg"\n'
    for more, expected in (("", 9.4805 / 0.4), ("density_kg_m3 = 950\nstrength_pct = 50", 19)):
        (solution,) = load(text + more).certificates[0].solutions
        assert solution.values["isobutanol"].mg_l_aa == approx(expected, rel=1e-5)


def test_a_values_own_uncertainty_comes_before_the_certificates(load):
    text = changed("lot = 12", "uncertainty_pct = 3") + 'isobutanol = "(4.0 ± 0.2) mg/L"'
    values = load(text).certificates[0].solutions[0].values
    assert [each.uncertainty_pct for each in values.values()] == approx([3, 3, 5])


def test_paths_start_at_the_file_and_the_command_lines_at_the_current_folder(load, tmp_path):
    settings = load("data = 'DATA'\nout = 'reports'")
    assert settings.data == (tmp_path / "DATA",)
    assert settings.ledger_file == tmp_path / "reports" / "ledger.sqlite3"
    settings = load_settings(tmp_path / "ethanol-is.toml", [Path("other")], Path("there"))
    assert (settings.data, settings.out) == ((Path.cwd() / "other",), Path.cwd() / "there")


def test_no_file_and_no_out_say_what_to_do(load, tmp_path):
    with pytest.raises(InputError, match="ethanol-is init"):
        load_settings(tmp_path / "none.toml")
    with pytest.raises(InputError, match="--out"):
        _ = load("").out_folder


@pytest.mark.filterwarnings("error")
def test_settings_travel_to_other_processes_and_show_every_change(load):
    settings = load(CERTIFICATE)
    assert pickle.loads(pickle.dumps(settings)).certificates == settings.certificates
    assert settings.model_dump_json() != load(changed("4.90", "4.91")).model_dump_json()


def test_the_certificate_in_force(load):
    settings = load(changed("2024-01-01", "2025-01-01").replace("12", "13") + CERTIFICATE)
    assert settings.certificate_on(date(2023, 12, 31)) is None
    assert settings.certificate_on(date(2024, 12, 31)).lot == "12"
    assert settings.certificate_on(date(2025, 1, 1)).lot == "13"


def test_names_of_one_solution():
    same = ["PB-1", "РВ-1", "PВ 1", "pb1", "RV-1", "ГСО РВ-1", "ГСО 8405-2003 РВ-1", "PB_01"]
    assert len({solution_key(name) for name in same}) == 1
    other = ["PB-1", "PB-10", "PB-1.0", "PB-11", "PB", "1", "ГСО 1", "ГСО"]
    assert len({solution_key(name) for name in other}) == len(other)


def test_included_files_add_entries_and_answer_for_their_mistakes(load, tmp_path):
    lots = tmp_path / "lots.toml"
    lots.write_text(changed("2024-01-01", "2025-01-01"), encoding="utf-8")
    assert len(load("include = 'lots.toml'" + CERTIFICATE).certificates) == 2
    for text, advice in ((changed("40.0", "0.4"), r"\[1\].strength_pct"), ("out = 'x'", "“out”")):
        lots.write_text(text, encoding="utf-8")
        with pytest.raises(InputError, match=advice) as refusal:
            load("include = 'lots.toml'" + CERTIFICATE)
        assert refusal.value.path == lots


def test_the_deepest_folder_rule_wins_for_each_key(load, tmp_path):
    settings = load(
        "[[folder]]\npath = 'a/b'\ninstrument = 'inner'\n"
        "[[folder]]\npath = 'a'\ninstrument = 'outer'\nencoding = 'Windows-1251'"
    )
    rule = settings.folder_rule(tmp_path / "a" / "b" / "run.D")
    assert (rule.instrument, rule.read_options.encoding) == ("inner", "cp1251")
    assert settings.folder_rule(tmp_path / "a" / "bb").instrument == "outer"
    assert settings.folder_rule(tmp_path / "ab").instrument is None


def test_the_most_specific_retention_times(load):
    settings = load(
        "[[retention]]\ntimes_min = { EtOH = 8 }\n"
        "[[retention]]\ninstrument = 'GC 2'\ntimes_min = { ethanol = 3 }"
    )
    assert settings.retention_times_min("gc 2", "FID") == {"ethanol": 3}
    assert settings.retention_times_min("GC 1", "FID") == {"ethanol": 8}


def test_a_labs_profile_replaces_the_default_for_its_compound_and_method(load):
    settings = load(PRECISION + "compound = 'MeOH'")
    assert [each.uncertainty_pct for each in settings.precision_ranges("methanol")] == [9]
    assert [each.uncertainty_pct for each in settings.precision_ranges("acetal")] == [14, 8]
    assert settings.precision_ranges("methanol", Method.EXTERNAL) == ()


def test_maintenance_on_a_day_counts_from_its_start(load):
    assert load("[[maintenance]]\ndate = 2024-03-05").maintenance[0].date == datetime(2024, 3, 5)


def test_a_products_limits(load):
    (product,) = load(
        "[[product]]\nname = 'Бренди'\neu_category = 'Brandy'\n"
        "maximum = { 'сивушное масло' = '400 g/hL AA', methanol = '0,02 % об. б.с.' }"
    ).products
    assert [(limit.quantity, limit.bound, limit.mg_l_aa) for limit in product.limits] == [
        ("methanol", "max", 2000),
        ("volatile substances", "min", 1250),
        ("fusel oil", "max", 4000),
        ("methanol", "max", approx(158.4)),
    ]


def test_sweet_products():
    names = ["Red wine", "Ликёр", "wine spirit", "Винный дистиллят", "Vodka"]
    assert [name for name in names if is_sweet(name)] == ["Red wine", "Ликёр"]


def test_the_catalogue_with_a_labs_names(load):
    catalogue = load("[[compound]]\nname = 'изоамилол'\naliases = 'i-AmOH'").catalogue
    expected = {
        "I-AMOH": "isoamyl alcohol",
        "Mетанол": "methanol",  # with a Latin M
        "1-Propanol, 2-methyl-": "isobutanol",
        "3-Pentanol (ISTD)": "3-pentanol",
        "propanol": None,
        "?": None,
    }
    assert {label: catalogue.find(label) for label in expected} == expected


SOLUTION = "certificate[1].solutions.РВ-1"
MISTAKES = [
    ('out = "D:\\Data"', "Line 1", "single quotes"),
    ("out = D:\\Data", "Line 1", "single quotes"),
    ("\nlanguage = «ru»", "Line 2", "straight quotes"),
    ("language = ru", "Line 1", "in quotes"),
    ("out = 'a'\nout = 'b'", "Line 2", "twice"),
    ("data = ['a',\n\n", "Line 1", "key = value"),
    (changed("40.0", "40,0"), "Line 6", "decimal point"),
    (changed("2024-01-01", "01.02.2024"), "Line 5", "year-month-day"),
    (changed("2024-01-01", "2024-02-30"), "Line 5", "year-month-day"),
    (changed("lot = 12", "example = True"), "Line 4", "small letters"),
    ('out = "D:\\reports"', "out", "single quotes"),
    ("out = ''", "out", "Write a path"),
    ("data = ['a', 5]", "data[2]", "Write a path"),
    ("include = 5", "include[1]", "Write a path"),
    ("langauge = 'ru'", "langauge", "“language”"),
    ("language = 'de'", "language", '"en", "ru"'),
    ("calibration_days = 14", "calibration_days", "“method”"),
    ("lab = 'Ours'", "lab", "square brackets"),
    ("[lab]\nout = 'a'", "lab.out", "top of the file"),
    ("[lab]\nxyz = 'a'", "lab.xyz", "name, address, procedure"),
    ("[method]\ncalibration_days = true", "method.calibration_days", "number"),
    ("[method]\ncalibration_days = 1.5", "method.calibration_days", "whole"),
    ("[method]\ncalibrant_injections = 1", "method.calibrant_injections", "≥ 2"),
    ("[method]\nethanol_density_mg_l = 789.27", "method.ethanol_density_mg_l", "≥ 780000"),
    ("[method]\nmin_resolution = nan", "method.min_resolution", "number"),
    ("[method]\ntrueness_limit = 'K'", "method.trueness_limit", '"precision"'),
    ("[method]\nrrf_range_fid = [4, 0.3]", "method.rrf_range_fid", "lower first"),
    ("[method]\nrrf_range_ms = [0.3]", "method.rrf_range_ms", "two numbers"),
    ("[watch]\nrescan_s = 1e30", "watch.rescan_s", "≤ 86400"),
    ("[added_standard]\ncompound = 'EtOH'", "added_standard.compound", "that you add"),
    ("[[folder]]\npath = 'a'\nencoding = 'ansi1251'", "folder[1].encoding", "cp1251"),
    ("[[folder]]\npath = 'a'\ndecimal_mark = ';'", "folder[1].decimal_mark", '".", ","'),
    ("[[role]]\nrole = 'blank'", "role[1]", "name, vial or folder"),
    ("[[role]]\nrole = 'control'\nvial = 1", "role[1].solution", "Name the"),
    ("[[role]]\nrole = 'control'\nvial = 1\nsolution = 'X'", "role[1].solution", "No certif"),
    ("[[role]]\nrole = 'blank'\nvial = 1\nsolution = 'X'", "role[1].solution", "Remove"),
    ("[[product]]\nname = 'a'\neu_category = 'brandi'", "product[1].eu_category", "brandy"),
    ("[[product]]\nname = 'a'\nmaximum.esters = '1 mg/L'", "product[1].maximum.esters", "AA"),
    ("[[product]]\nname = 'a'\n[[product]]\nname = 'A'", "product[2].name", "Keep one"),
    ("[[compound]]\nname = 'x'\naliases = 'MeOH'", "compound[1]", "already means methanol"),
    ("[[compound]]\nname = 'x'\naliases = '?'", "compound[1]", "a letter or a digit"),
    ("[[retention]]\ntimes_min.methanol = 7", "retention[1].times_min", "ethanol's time"),
    ("[[retention]]\ntimes_min = {ethanol=8, EtOH=9}", "retention[1].times_min.EtOH", "twice"),
    (PRECISION * 2, "precision[2]", "overlaps"),
    (PRECISION.replace("s_I_pct = 3", "s_I_pct = 1"), "precision[1].s_I_pct", "smaller"),
    (PRECISION.replace("s_I", "s_i"), "precision[1].s_i_pct", "“s_I_pct”"),
    (changed("12", "1.10"), "certificate[1].lot", "in quotes"),
    (changed("40.0", "0.4"), "certificate[1].strength_pct", "> 1"),
    (changed("strength_pct = 40.0", ""), "certificate[1].strength_pct", "required"),
    (changed("strength_pct", "strength"), "certificate[1].strength", "“strength_pct”"),
    (changed("2024-01-01", "'01/02/2024'"), "certificate[1].valid_from", "year-month-day"),
    (changed("lot = 12", "valid_until = 2023-01-01"), "certificate[1].valid_until", "before"),
    (changed("lot = 12", "calibrant = 'PB-2'"), "certificate[1].calibrant", "one of: РВ-1"),
    (changed('"4.90 mg/L"', "4.9"), f"{SOLUTION}.acetaldehyde", "unit"),
    (changed("0,0053", "42"), f"{SOLUTION}.метанол", "Check the unit"),
    (changed("acetaldehyde", "acetaldehide"), f"{SOLUTION}.acetaldehide", "“acetaldehyde”"),
    (changed("acetaldehyde", "MeOH"), f"{SOLUTION}.MeOH", "once"),
    (CERTIFICATE + "out = 'a'", f"{SOLUTION}.out", "top of the file"),
    (CERTIFICATE + "example = true", f"{SOLUTION}.example", "under [[certificate]]"),
    (CERTIFICATE + "[certificate.solutions.pb1]", "certificate[1].solutions", "same solution"),
    (CERTIFICATE + "[certificate.solutions.X]", "certificate[1].solutions.X", "Enter"),
    (CERTIFICATE * 2, "certificate", "Two certificates start on 2024-01-01"),
]


@pytest.mark.parametrize(("text", "place", "fix"), MISTAKES, ids=[row[1] for row in MISTAKES])
def test_a_mistake_is_refused_with_its_place_and_its_fix(load, text, place, fix):
    with pytest.raises(InputError) as refusal:
        load(text)
    assert refusal.value.path.name == "ethanol-is.toml"
    said = str(refusal.value.message)
    assert said.startswith((f"Setting {place}: ", f"{place} cannot"))
    assert fix in said
