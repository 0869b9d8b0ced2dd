import tomllib
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ethanol_is.cli.init import init
from ethanol_is.config import load_settings
from ethanol_is.settings.writing import toml_table
from gc_exports.errors import InputError
from tests.method.published import EXAMPLES

ASK = ("--ask", "--language", "en", "--data", "DATA", "--out", "reports")
HEAD = ["Our lab", "yes", "", "12", "2024-01-01", "2024-12-31", "40"]
PRINTED = ["4,90", "4.60", "4,5", "0,0053", "4.10", "4", "4,00 мг/дм3", "10 mg/L AA", "4 ± 0.2"]
LEFT_OUT = [""] * 9


def values_of(solution):
    values = load_settings().certificates[0].solution(solution).values
    return {name: each.mg_l_aa for name, each in values.items()}


@pytest.mark.parametrize("language", ["en", "ru"])
def test_without_a_terminal_nothing_is_asked_and_the_certificate_is_an_example(run, language):
    run(init, "--language", language)
    settings = load_settings()
    assert (settings.language, settings.data, settings.out) == (
        language,
        (),
        Path.cwd() / "reports",
    )
    assert [certificate.example for certificate in settings.certificates] == [True]
    assert ("ПРИМЕР" if language == "ru" else "EXAMPLE") in Path("ethanol-is.toml").read_text(
        "utf-8"
    )


def test_folders_on_the_command_line_start_at_the_current_folder(run):
    odd = "Данные d'Or #1 [a]"
    run(init, "--config", "new/lab.toml", "--data", odd, "--data", "new/b", "--out", "r")
    settings = load_settings(Path("new/lab.toml"))
    assert settings.data == (Path.cwd() / odd, Path.cwd() / "new" / "b")
    assert settings.out == Path.cwd() / "r"


@pytest.mark.parametrize("mode", ["--ask", "--no-ask"])
def test_an_existing_file_is_left_alone(run, mode):
    Path("ethanol-is.toml").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        run(init, mode)
    assert Path("ethanol-is.toml").read_text() == "mine"


@pytest.mark.parametrize("mode", ["--ask", "--no-ask"])
def test_a_place_that_cannot_be_written_is_refused_before_any_question(run, mode):
    Path("file").touch()
    with pytest.raises(InputError, match="write"):
        run(init, mode, "--config", "file/lab.toml")


def test_chemstations_folders_are_found_and_offered(run):
    found = ["C/Chem32/1/DATA", "C/HPCHEM/2/DATA", "C/Users/Public/Documents/ChemStation/1/Data"]
    for folder in [*found, "C/Chem32/1/METHODS", "C/Chem32/CORE/DATA", "typed"]:
        Path(folder).mkdir(parents=True)
    run(init, "--config", "silent.toml")
    assert load_settings(Path("silent.toml")).data == tuple(Path.cwd() / each for each in found)

    folders = ["", "нет", "what?", "y", '"typed"', "misspelt", "", ""]
    said = run(init, "--ask", answers=["de", "", *folders, "typed/reports", "out", "", "no"])
    settings = load_settings()
    assert settings.data == tuple(Path.cwd() / each for each in (found[0], found[2], "typed"))
    assert settings.out == Path.cwd() / "out"
    assert settings.certificates[0].example
    assert "only an example" in said


def test_a_certificate_as_it_is_printed(run):
    lab = 'ООО "Спирт" \\1 \\g<0> d\'Or'
    said = run(init, *ASK, answers=[lab, *HEAD[1:], *PRINTED, *PRINTED, *LEFT_OUT, ""])
    settings = load_settings()
    (certificate,) = settings.certificates
    assert settings.lab.name == lab
    assert (certificate.name, certificate.lot, certificate.example) == (
        "GSO 8405-2003",
        "12",
        False,
    )
    assert (certificate.valid_from, certificate.valid_until) == (
        date(2024, 1, 1),
        date(2024, 12, 31),
    )
    assert [solution.name for solution in certificate.solutions] == ["PB-1", "PB-2"]
    assert values_of("PB-2") == approx(EXAMPLES["gso_pb2"]["certified"])
    assert "0,0053 % v/v = 104.94 mg/L AA" in said
    assert "example" not in Path("ethanol-is.toml").read_text("utf-8").split("[[certificate]]")[-1]


def test_in_russian_a_comma_is_always_decimal(run):
    answers = ["русский", *HEAD[:4], "01.02.2024", "", "40,0 % об.", "4,900", *[""] * 26, ""]
    said = run(init, "--ask", "--data", "DATA", "--out", "reports", answers=answers)
    assert load_settings().language == "ru"
    assert values_of("PB-1") == approx({"acetaldehyde": 12.25})
    assert "01.02.2024" in said
    assert "12,25" in said
    assert "PB-1, ацетальдегид (мг/дм³)" in said


def test_a_wrong_answer_is_asked_again(run):
    head = ["", "", "", "", "", "01/02/2024", "2024-02-01", "2023-01-01", "", "0.4", "4o", "40"]
    values = ["4,900", "much", "-1", "0", "4.9 g", "4.9", "", "", "41.98", "no", "41.976 mg/L"]
    run(init, *ASK, answers=[*head, *values, *[""] * 23, "99", ""])
    assert load_settings().certificates[0].valid_from == date(2024, 2, 1)
    assert values_of("PB-1") == approx({"acetaldehyde": 12.25, "methanol": 104.94})


def test_lines_are_corrected_after_checking(run):
    corrections = ["", "6", "4.9", "5", "49", "3", "2025-01-01", "", "4", "", ""]
    said = run(init, *ASK, answers=[*HEAD, *LEFT_OUT * 3, *corrections])
    assert "PB-1 is the calibrant" in said
    assert "before valid_from" in said
    assert values_of("PB-1") == approx({"acetaldehyde": 10})


def test_a_certificate_can_be_dropped(run):
    run(init, *ASK, answers=[*HEAD, *PRINTED * 3, "0"])
    assert [certificate.example for certificate in load_settings().certificates] == [True]


def test_answers_that_end_early_leave_nothing(run):
    with pytest.raises(InputError, match="Nothing was written"):
        run(init, *ASK, answers=HEAD)
    assert not list(Path.cwd().iterdir())


@given(st.text(), st.text() | st.text("\\'\"\n a"))
def test_any_text_comes_back_from_toml(key, text):
    values = {key: text, "list": [text]}
    assert tomllib.loads(toml_table("[table]", values)) == {"table": values}
