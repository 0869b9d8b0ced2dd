"""A lab's own form and templates, on simulated runs."""

import base64
import io
import subprocess
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from pytest import approx
from xlsxwriter import Workbook

from ethanol_is.reports.batch import form_values
from ethanol_is.sample_exports import write_form
from ethanol_is.sample_exports.simulation import VODKA, certificate_toml, inject_all
from tests.commands import run
from tests.lab import CONTROLS, day
from tests.viewers import program

EXAMPLE = Path(write_form.__file__).with_name("form.example.xlsx")
MANUAL = Path(__file__).parents[2] / "docs" / "forms.md"
ONE_PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)


@pytest.fixture
def lab(lab):
    lab.calibrate()
    lab.configure('form = "form.xlsx"')
    return lab


def write(lab, *texts, more=lambda book, sheet: None):
    with Workbook(lab.folder / "form.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, texts)
        more(book, sheet)


def report(lab, *names, contents=VODKA, **options):
    samples = [(name, contents) for name in names or ["Vodka"] for _ in range(2)]
    lab.write("routine", inject_all(day(5), CONTROLS + samples, **options))
    return lab.reprocess().overview.problems


def filled(lab, name="Vodka"):
    (path,) = lab.out.rglob(f"form-{name}.xlsx")
    return path


def assert_filled(lab, expected, **options):
    write(lab, *(f"{{{{ {name} }}}}" for name in expected))
    assert report(lab, **options) == []
    column = openpyxl.load_workbook(filled(lab)).active["A"]
    assert dict(zip(expected, (cell.value for cell in column), strict=True)) == expected


def test_results_are_stated_as_in_the_report(lab):
    """U is 7 % for methanol at this level, and 14 % for the others."""
    product = '[[product]]\nname = "Vodka"\nmaximum = { methanol = "20 mg/L AA" }'
    lab.configure(f'form = "form.xlsx"\n[lab]\nname = "A & B"\n{product}')
    expected = {
        "lab": "A & B",
        "Sample": "Vodka",
        "date": "2024-03-05",
        "injections": 2,
        "revision": 1,
        "methanol": "32.0 ± 2.2",
        "methanol.result": 32.0,
        "метанол.uncertainty": 2.2,
        "methanol.external_mg_l": approx(12.8),
        "methanol.pct_v_v": "0.00404 ± 0.00028",
        "methanol.result_pct_v_v": 0.00404,
        "methanol.repeatability": "✓ pass",
        "methanol.limit": "≤ 20",
        "methanol.conformity": "✗ DOES NOT CONFORM",
        "methanol.flags": "a product is outside its limit",
        "conformity": "methanol: ✗ DOES NOT CONFORM",
        "2-propanol.result": 2.1,
        "2-propanol.conformity": "no limit",
        "esters": "3.40 ± 0.48",
        "сивушное масло.result": 2.1,
        "aldehydes.flags": "not measured: acetal",
        "1-butanol.result": "not detected",
        "1-butanol.uncertainty": "–",
        "furfural": "not measured",
        "methanol.external_mg_l_aa": "no strength",
        "flags": "the strength is unknown",
    }
    assert_filled(lab, expected)


def test_an_unknown_value_shows_its_reason(lab):
    names = ["methanol", "methanol.result", "methanol.result_pct_v_v", "methanol.pct_v_v"]
    expected = dict.fromkeys(names, "no ethanol") | {"fusel oil.result": "not measured"}
    assert_filled(lab, expected, ethanol="absent")


def test_a_result_below_the_range_is_no_number(lab):
    assert_filled(lab, {"1-butanol.result": "< 1.20"}, contents=VODKA | {"1-butanol": 0.2})


def test_in_russian_text_has_decimal_commas(lab):
    lab.configure('language = "ru"\nform = "form.xlsx"')
    expected = {"methanol": "32,0 ± 2,2", "methanol.name": "метанол", "date": "05.03.2024"}
    assert_filled(lab, expected | {"methanol.result": 32.0})


def test_every_placeholder_is_in_the_manual_and_can_be_filled(lab):
    fields = [f".{key}" for key in form_values._fields_of("methanol") if key]
    manual = MANUAL.read_text(encoding="utf-8")
    assert [name for name in [*form_values.FACTS, *fields] if f"`{name}`" not in manual] == []
    names = [*form_values.FACTS, *(f"methanol{field}" for field in fields)]
    names += [f"{each}.{key}" for each in ("esters", "acetal") for key in form_values._FIELDS]
    write(lab, *(f"{{{{{name}}}}}" for name in names))
    assert report(lab) == []
    assert b"{{" not in ZipFile(filled(lab)).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("texts", [["{{ verdict }}"], ["{{ banner }}", "{{ verdict }}"]])
def test_an_example_certificate_shows_once(lab, texts):
    lab.configure('form = "form.xlsx"', certificate_toml(example=True))
    write(lab, *texts)
    report(lab)
    shown = " ".join(cell.value for cell in openpyxl.load_workbook(filled(lab)).active["A"])
    assert shown.count("EXAMPLE CERTIFICATE") == shown.count("the control passed") == 1


def layout(book, sheet):
    bold = book.add_format({"bold": True, "border": 1})
    sheet.merge_range("B1:D1", "{{ sample }}", bold)
    sheet.write("B2", "{{ methanol.result }}", book.add_format({"num_format": "0.000"}))
    sheet.write("C2", "{{methanol.result}}", bold)
    sheet.write_formula("D2", "=B2*2", None, 999)
    sheet.write_rich_string("B3", "Found {{ meth", bold, "anol }} in {{ sample }}", " today")
    sheet.set_column("B:B", 31)
    sheet.insert_image("F1", "logo.png", {"image_data": io.BytesIO(ONE_PIXEL)})
    sheet.insert_textbox("F5", "Approved")
    sheet.set_landscape()
    sheet.print_area("A1:H20")
    sheet.set_footer("&L&8{{ batch }}&R{{ sample }}")
    book.add_worksheet("Second").write_formula("A1", "=Sheet1!C2+1", None, 999)


def test_the_layout_is_kept(lab):
    write(lab, more=layout)
    report(lab, "R&D")
    form, result = ZipFile(lab.folder / "form.xlsx"), ZipFile(filled(lab, "R-D"))
    assert result.namelist() == form.namelist()
    for name in ("xl/media/image1.png", "xl/drawings/drawing1.xml"):
        assert result.read(name) == form.read(name)
    sheet = openpyxl.load_workbook(filled(lab, "R-D"), rich_text=True).active
    assert (str(sheet.merged_cells), sheet.print_area) == ("B1:D1", "'Sheet1'!$A$1:$H$20")
    assert sheet.page_setup.orientation == "landscape"
    assert sheet.column_dimensions["B"].width == approx(31, abs=1)
    assert [sheet[cell].number_format for cell in ("B2", "C2")] == ["0.000", "0.0"]
    assert sheet["B1"].font.b and sheet["C2"].font.b
    assert list(map(str, sheet["B3"].value)) == ["Found 32.0 ± 2.2", " in R&D", " today"]
    assert sheet["D2"].value == "=B2*2"
    assert b"&amp;L&amp;8 2024-03-05_GC-1&amp;RR&amp;&amp;D<" in result.read(
        "xl/worksheets/sheet1.xml"
    )
    stored = openpyxl.load_workbook(filled(lab, "R-D"), data_only=True)
    assert [stored.active["D2"].value, stored["Second"]["A1"].value] == [None, None]


def test_a_form_saved_by_libreoffice_is_filled_and_recalculated_there(lab, tmp_path):
    def through_libreoffice(path, folder):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        options = ["--headless", "--convert-to", "xlsx", "--outdir", folder]
        command = [program("soffice", "libreoffice"), profile, *options, path]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return folder / path.name

    write(lab, more=layout)
    through_libreoffice(lab.folder / "form.xlsx", tmp_path).replace(lab.folder / "form.xlsx")
    assert report(lab, "=1+41") == []
    book = openpyxl.load_workbook(
        through_libreoffice(filled(lab, "1-41"), tmp_path), data_only=True
    )
    sheet = book.active
    assert (sheet["B1"].value, sheet["C2"].number_format) == ("=1+41", "0.0")
    assert (sheet["D2"].value, book["Second"]["A1"].value) == (64, 33)


def test_each_sample_has_its_own_file_and_its_name_stays_text(lab):
    names = ["Gin", "GIN", "Gin?", "Gin(2)", "=1+41", "<b>Gin", "007", "???", "../x", "{{ lab }}"]
    write(lab, "{{ sample }}")
    report(lab, *names, "Blank")
    cells = {
        path.name: openpyxl.load_workbook(path).active["A1"] for path in lab.out.rglob("form-*")
    }
    assert sorted(cell.value for cell in cells.values()) == sorted(names)
    assert {cell.data_type for cell in cells.values()} == {"s"}
    assert len(set(map(str.casefold, cells))) == len(names)
    assert [cells[f"form-{stem}.xlsx"].value for stem in ("Gin", "GIN(2)")] == ["Gin", "GIN"]


def test_the_same_results_give_the_same_bytes(lab):
    write(lab, more=layout)
    report(lab, "Vodka", "Gin")
    first = {path: path.read_bytes() for path in lab.out.rglob("form-*")}
    for path in first:
        path.unlink()
    assert lab.command("reprocess", "--force").returncode == 0
    assert {path: path.read_bytes() for path in lab.out.rglob("form-*")} == first


BROKEN = {
    "“methanol.reslut” (cell A2) is unknown. Did you mean “methanol.result”": lambda lab: write(
        lab, "{{ sample }}", "{{ methanol.reslut }}"
    ),
    "“methanol, %” (cell A1) is unknown": lambda lab: write(lab, "{{ methanol, % }}"),
    "“esters.pct_v_v” (cell A1) is unknown": lambda lab: write(lab, "{{ esters.pct_v_v }}"),
    "do not pair up": lambda lab: write(lab, "{{ sample }"),
    "no placeholder": lambda lab: write(lab, "Protocol"),
    "Move it into a cell": lambda lab: write(
        lab, more=lambda _, sheet: sheet.insert_textbox("A1", "{{ sample }}")
    ),
    "not an .xlsx workbook": lambda lab: (lab.folder / "form.xlsx").write_text("sample"),
    "damaged": lambda lab: (lab.folder / "form.xlsx").write_bytes(EXAMPLE.read_bytes()[:3000]),
    "no such file": lambda lab: (lab.folder / "form.xlsx").unlink(),
}


@pytest.mark.parametrize("advice", BROKEN)
def test_a_broken_form_is_reported_and_stops_nothing_else(lab, advice):
    write(lab, "{{ sample }}")
    report(lab)
    BROKEN[advice](lab)
    assert advice in run(lab, "doctor").out
    lab.sheet("routine", "sample,strength_pct\nVodka,40\n")
    ran = run(lab, "reprocess")
    assert ran.status == 1
    assert advice in ran.err and "form.xlsx" in ran.err
    assert lab.row("Vodka").number("external_mg_l_aa") == approx(32)
    assert list(lab.out.rglob("form-*")) == []

    write(lab, "{{ revision }}")
    assert run(lab, "reprocess").status == 0
    assert openpyxl.load_workbook(filled(lab)).active["A1"].value == 2


def test_the_example_is_what_its_script_writes_and_can_be_filled(lab):
    write_form.write_form(lab.folder / "form.xlsx")
    written, shipped = ZipFile(lab.folder / "form.xlsx"), ZipFile(EXAMPLE)
    for part in ("xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"):
        assert written.read(part) == shipped.read(part)
    assert report(lab) == []
    assert ("methanol", 32, 2.2) in [
        row[:3] for row in openpyxl.load_workbook(filled(lab)).active.values
    ]


def own_templates(lab, **templates):
    (lab.folder / "own").mkdir(exist_ok=True)
    for name, text in templates.items():
        (lab.folder / "own" / f"{name}.html").write_text(text, encoding="utf-8")
    lab.configure('templates = "own"')


def test_the_manuals_templates_go_over_ours(lab):
    page, protocol = (
        part.partition("```")[0] for part in MANUAL.read_text("utf-8").split("```jinja\n")[1:]
    )
    own_templates(lab, report=page, protocol=protocol)
    assert report(lab, "<b>Gin") == []
    html = lab.report("<b>Gin").read_text(encoding="utf-8")
    assert html.index("Accredited laboratory") < html.index("This batch can be trusted")
    assert "Certificate of analysis: &lt;b&gt;Gin" in html
    assert "32.0 ± 2.2" in html
    assert "Test protocol" not in html


def test_a_template_that_fails_gives_way_to_ours_until_it_is_mended(lab):
    own_templates(lab, report="{{ no_such_thing }}")
    (problem,) = report(lab)
    assert "no_such_thing" in str(problem)
    assert "Test protocol" in lab.report("Vodka").read_text(encoding="utf-8")
    own_templates(lab, report="Revision {{ report.revision }}")
    assert run(lab, "reprocess").status == 0
    assert lab.report("Vodka").read_text(encoding="utf-8") == "Revision 1"
