"""What a Russian lab sees holds no English, and no decimal point."""

import os
import re
import subprocess
import sys

import openpyxl
import pytest

from ethanol_is.analysis.flags import Flag
from ethanol_is.sample_exports import simulation as sim
from ethanol_is.settings.amounts import Unit
from scripts import translations
from tests.commands import run
from tests.lab import CONTROLS, Lab, day
from tests.viewers import opened

WORD = re.compile(r"[A-Za-z]{3,}")
NAMES_IN_THE_DEMO = "Simulated SPIRITS SYSTEM GSO simulated Vodka Whisky Neutral Spirit spirit FID"
NOT_PROSE = re.compile(
    "|".join(
        [
            r"(?:[A-Z]:\\|/)\S*DATA.*\.\w+",
            r"\S*[/\\]\S*[/\\]\S*|\w+\.(?:ch|csv|toml|xlsx)\b|\b[0-9a-f]{64}\b",
            r"\d\d\.\d\d\.\d{4}|ethanol-is(?: [\d.]+)?",
            *(rf"^{flag.value}$" for flag in Flag),
        ]
    ),
    re.M,
)
# A page's text, also where it is folded away, without the names that the exports gave to peaks.
SHOWN = """() => {
  const skipped = "script, noscript, style, #rho[hidden], details td:nth-child(2)";
  document.querySelectorAll(skipped).forEach(element => element.remove());
  const walker = document.createTreeWalker(document, NodeFilter.SHOW_TEXT), texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode.data);
  for (const element of document.querySelectorAll("*"))
    for (const name of ["title", "placeholder", "aria-label"])
      texts.push(element.getAttribute(name) || "");
  return texts.join("\\n");
}"""


@pytest.fixture(scope="module")
def leaks():
    """Latin words are allowed where a translation keeps them, as it does RRF and settings keys."""
    kept = (
        re.sub(r"\{.*?\}", "", each.string) for each in translations.read_catalogue() if each.id
    )
    allowed = {*WORD.findall(" ".join(kept)), *NAMES_IN_THE_DEMO.split()} - {"ethanol"}

    def find(text):
        assert re.search("[а-я]", text)
        prose = NOT_PROSE.sub(" ", text)
        return set(WORD.findall(prose)) - allowed | set(re.findall(r"\d+\.\d+", prose))

    return find


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("demo"))
    lab.printed = lab.command("demo", "--out", lab.out, "--language", "ru").stdout
    return lab


@pytest.fixture(scope="module")
def russian_lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("lab"))
    lab.configure('language = "ru"')
    lab.calibrate()
    lab.inject("day", day(5), [*CONTROLS, *[("Виски", sim.WHISKY)] * 2])
    (lab.folder / "areas.csv").write_text("Компонент;Площадь\nэтанол;300000\nметанол;12,5", "utf-8")
    lab.reprocess()
    return lab


def test_the_search_for_leaks_finds_them(leaks):
    text = "ethanol-is 1.0.0, 05.03.2024: RRF 1,25 и 1.25, not detected, methanol"
    assert leaks(text) == {"1.25", "not", "detected", "methanol"}


def test_the_demos_pages_and_its_console(demo, browser, leaks):
    assert leaks(demo.printed) == set()
    pages = list(demo.out.rglob("*.html"))
    assert len(pages) > 15
    for path in pages:
        with opened(browser, path) as page:
            assert leaks(page.evaluate(SHOWN)) == set(), path


def test_the_calculator_at_work(demo, browser, leaks):
    with opened(browser, demo.out / "calculator.html") as page:
        page.select_option("select", index=1)
        for place, area in enumerate(["300000", "2,5", "много", "-1", "12,5"]):
            page.locator("table input").nth(place).fill(area)
        shown = page.evaluate(SHOWN)
    assert "% об. б.с." in shown
    assert leaks(shown) == set()


def test_the_demos_workbooks(demo, leaks):
    names = set()
    for path in demo.out.rglob("*.xlsx"):
        for sheet in openpyxl.load_workbook(path, data_only=True):
            texts = [value for row in sheet.values for value in row if isinstance(value, str)]
            assert leaks("\n".join([sheet.title, *texts])) == set(), (path, sheet.title)
            names.add(sheet.title)
    assert {"RRF этанол", "Отчет через этанол", "Правильность через РВ-2"} <= names
    assert max(map(len, names)) < 31  # Excel's limit, at which a name would have been cut


@pytest.mark.parametrize(
    "command",
    [
        "reprocess",
        "status",
        "doctor",
        "validate",
        "history Виски",
        "history Водка",
        "calc areas.csv --density 948",
        "export all.csv",
        "backup copy",
        "inspect nothing",
        "mixture nothing",
    ],
)
def test_a_command(russian_lab, leaks, command):
    ran = run(russian_lab, *command.split())
    assert leaks(ran.out + ran.err) <= {"nothing", "copy"}


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("[method]\ncalibration_days = 2.5", "Здесь нужно целое число."),
        ("[method]\nmin_resolution = 1,5", "Пишите число с десятичной точкой: 40.0."),
        ("form = «бланк»", "Используйте прямые кавычки"),
    ],
)
def test_a_bad_setting(lab, setting, advice):
    lab.configure(f'language = "ru"\n{setting}')
    ran = run(lab, "reprocess")
    assert ran.status == 2
    assert advice in ran.err


@pytest.mark.parametrize(
    ("typed", "unit"),
    [("4.00 мг/дм3", Unit.MG_L), ("(4.90 ± 0.20) мг/дм3 б.с.", Unit.MG_L_AA)],
)
def test_what_the_russian_advice_says_to_type_is_understood(lab, typed, unit):
    advised = f'"изоамиловый спирт" = "{typed}"'
    lab.configure("", sim.certificate_toml().replace('"isoamyl alcohol" = "4.00 mg/L"', advised))
    (certificate,) = lab.settings.certificates
    assert certificate.solutions[1].values["isoamyl alcohol"].printed.unit is unit


@pytest.mark.parametrize(
    ("code_page", "expected"),
    [
        ("cp866", '+ удовл. - "Rose": (5 +/- 1) мг/дм3, R2 >= 0,995 ?'),
        ("cp1251", "+ удовл. — «Rose»: (5 ± 1) мг/дм3, R2 >= 0,995 ?"),
        ("utf-8", "✓ удовл. — «Rosé»: (5 ± 1) мг/дм³, R² ≥ 0,995 酒"),
    ],
)
def test_redirected_output_spells_out_the_signs_that_its_code_page_lacks(code_page, expected):
    name = "✓ удовл. — «Rosé»: (5 ± 1) мг/дм³, R² ≥ 0,995 酒"
    ran = subprocess.run(
        [sys.executable, "-m", "ethanol_is", "inspect", name],
        env=os.environ | {"PYTHONIOENCODING": code_page},
        capture_output=True,
        encoding=code_page,
    )
    assert ran.stderr.replace("\\", "/").startswith(expected)
