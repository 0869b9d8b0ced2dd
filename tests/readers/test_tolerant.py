import zipfile
from datetime import date, datetime

import pytest

from gc_exports import tolerant
from gc_exports.errors import InputError
from gc_exports.tolerant.dates import AmbiguousDateError
from gc_exports.tolerant.numbers import AmbiguousNumberError

HEADINGS = {"sample": ("sample", "проба"), "area": ("area",), "share": ("area %",)}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
def test_russian_in_any_encoding(encoding):
    text = "проба;крепость\nВодка № 1;40,0\n"
    assert tolerant.decode(text.encode(encoding)) == text


def test_code_pages():
    assert tolerant.decode("Tréhalose Müller".encode("cp1252")) == "Tréhalose Müller"
    assert tolerant.decode("Водка".encode("cp866"), "cp866") == "Водка"
    assert tolerant.decode("Водка".encode(), "cp866") == "Водка"


@pytest.mark.parametrize("data", [b"sample,area\n" * 9 + b"\0", "ab".encode("utf-16")[:-1]])
def test_damaged_text(data):
    with pytest.raises(InputError, match="damaged"):
        tolerant.decode(data)


def test_fold():
    assert tolerant.fold("РВ-1") == tolerant.fold("pb 1") != tolerant.fold("PB-10")
    assert tolerant.fold("PB-1/0") != tolerant.fold("PB-10")
    assert tolerant.fold("Отчёт") == tolerant.fold("ОТЧЕТ:")


@pytest.mark.parametrize(
    "cell",
    [1234.5, "1234.5", " 1234,5", "1 234,5", "1\u00a0234.5", "1,234.5", "1.234,5", "1,2345E3"],
)
def test_numbers(cell):
    assert tolerant.parse_number(cell) == 1234.5


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", float("nan"), "1 2", "1,2,3", "5%", "=A1"])
def test_what_is_no_number(cell):
    with pytest.raises(InputError):
        tolerant.parse_number(cell)


def test_a_comma_before_three_digits():
    with pytest.raises(AmbiguousNumberError):
        tolerant.parse_number("1,234")
    assert tolerant.parse_number("1,234", tolerant.decimal_mark_of(["1,234", "0,5"])) == 1.234
    assert tolerant.parse_number("1,234", tolerant.decimal_mark_of(["1,234", "0.5"], ",")) == 1234
    assert tolerant.decimal_mark_of(["0,5", "0.5"], ",") is None


@pytest.mark.parametrize(
    "cell",
    [
        *["2024-10-05T14:07:00+03:00", "05.10.2024 14:07", "05-Oct-24, 14:07:00"],
        *["05-окт-24, 14:07:00", "5 октября 2024 г. 14:07", "Samstag, 5. Oktober 2024 14:07"],
        *["Saturday, October 5, 2024 2:07:00 PM", "20241005140700-0800", 45570 + 847 / 1440],
        datetime(2024, 10, 5, 14, 6, 59, 999_000),
    ],
)
def test_moments(cell):
    assert tolerant.parse_moment(cell) == datetime(2024, 10, 5, 14, 7)


def test_day_and_month():
    with pytest.raises(AmbiguousDateError):
        tolerant.parse_moment("03/04/2024")
    order = tolerant.date_order_of(["03/04/2024", "3/14/2024 9:00 AM"], "day-first")
    assert tolerant.parse_moment("03/04/2024", order) == date(2024, 3, 4)
    assert tolerant.parse_moment("14/03/2024 12:05 AM", order) == datetime(2024, 3, 14, 0, 5)
    assert tolerant.date_order_of(["14/3/2024", "3/14/2024"], "day-first") is None


@pytest.mark.parametrize("cell", ["soon", "31.02.2024", "2024-03", "2024-03-05 25:00"])
def test_what_is_no_date(cell):
    with pytest.raises(InputError, match="not a date"):
        tolerant.parse_moment(cell)


def table_in(path):
    table = tolerant.find_table(tolerant.read_grids(path.read_bytes()), HEADINGS, ["sample"])
    return [(row.line, *map(tolerant.cell_text, row.cells.values())) for row in table.rows]


@pytest.mark.parametrize("separator", ",;\t")
def test_a_table_is_found_by_its_headings(save, separator):
    text = 'Title\n\n ПРОБА ,x,"Area, %",AREA\n\n"A",,1,2\n'.replace(",", separator)
    assert table_in(save(text)) == [(5, "A", "1", "2")]


def test_a_workbook_keeps_names_and_shows_uncalculated_formulas(save):
    assert table_in(save([["sample", "area"], [12, "=1+1"]])) == [(2, "12", "=1+1")]


@pytest.mark.parametrize(
    ("text", "reason"),
    [("sample,проба\n", "mean the same"), ("sample,area\nA,1,5\n", "more cells")],
)
def test_tables_that_could_be_misread(save, text, reason):
    with pytest.raises(InputError, match=reason):
        table_in(save(text))


def test_limits(save, monkeypatch):
    path = save([["sample"]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("padding", bytes(2**21))
    monkeypatch.setattr("gc_exports.tolerant.workbooks.MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to over 1 MB"):
        table_in(path)
    with pytest.raises(InputError, match="over 5000000 cells"):
        tolerant.read_grids(b"," * 5_000_001)
