"""The page in Chromium, held to the command's answers."""

import json
import random
from datetime import datetime

import pytest
from pytest import approx

from ethanol_is.sample_exports.simulation import PB_2, RRF
from ethanol_is.settings.compounds import Catalogue
from gc_exports.errors import InputError
from gc_exports.tolerant import decimal_mark_of, parse_number
from tests.lab import Lab, day
from tests.method.published import EXAMPLES
from tests.viewers import opened

LGC = EXAMPLES["calculator"]["whisky_lgc5100"]
MARKUP = "</script><img src=x onerror=alert(1)>{{7*7}}"
FIRST, SECOND, TABULATED = "012"


@pytest.fixture(scope="module")
def two_instruments(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("lab"))
    lab.configure(f'[lab]\nname = "{MARKUP}"\n[[compound]]\nname = "{MARKUP}"')
    lab.calibrate(instrument=f"A{MARKUP}")
    other = {name: 1.2 * value for name, value in RRF.items()}
    lab.calibrate(name="second", instrument="GC-2", rrf=other)
    control = [("PB-2", PB_2 | {"methanol": 150})] * 2
    lab.inject("control", day(5), control, instrument="GC-2", rrf=other)
    lab.reprocess()
    return lab


@pytest.fixture
def page(browser, two_instruments):
    with opened(browser, two_instruments.out / "calculator.html") as page:
        page.select_option("#factors", TABULATED)
        yield page


def area(page, name):
    return page.locator("#rows").get_by_label(name, exact=True)


def paste(page, text, into="ethanol"):
    area(page, into).evaluate(
        """(input, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )


def as_excel(areas):
    return "".join(f"{name}\t{str(value).replace('.', ',')}\r\n" for name, value in areas.items())


def column(page, index, part="textContent"):
    script = f"rows => rows.map(row => [row.cells[0].textContent, row.cells[{index}].{part}])"
    return dict(page.eval_on_selector_all("#rows tr", script))


def results(page):
    """Unrounded, from the cells' tooltips."""
    return {name: float(text) for name, text in column(page, 3, "title").items() if text}


def strength(page, kind):
    text = page.get_attribute(f"#{kind}", "title")
    return float(text) if text else None


def test_the_published_whisky_pasted_from_excel(page):
    paste(page, as_excel(LGC["areas"]))
    page.fill("#density", "947,963")
    expected = LGC["results"] | {"2-propanol": 1.710}  # the paper's 1.615 is a misprint
    assert results(page) == approx(expected, rel=LGC["tolerance_pct"] / 100)
    assert column(page, 3)["methanol"] == "52.80"
    assert (page.inner_text("#apparent"), page.inner_text("#true")) == ("40.05", "39.90")
    assert "Indicative" in page.inner_text("#caveats")


def test_the_page_and_the_command_agree(page, calc, two_instruments):
    chance = random.Random(7)
    sources = {SECOND: ["--instrument", "GC-2"], TABULATED: ["--tabulated"]}
    outcomes = set()
    for _ in range(24):
        names = chance.sample([*RRF, "furfural", "limonene"], 5)
        areas = {name: round(10 ** chance.uniform(-1, 4), 4) for name in names}
        areas |= {names[0]: 0, "ethanol": round(10 ** chance.uniform(3.5, 6), 1)}
        density, temperature = f"{chance.uniform(815, 990):.2f}", f"{chance.uniform(-5, 35):.1f}"
        source = chance.choice(list(sources))
        options = ["--density", density, "--temperature", temperature, *sources[source]]
        expected = calc(areas, "--config", two_instruments.config, *options)
        page.select_option("#factors", source)
        paste(page, as_excel(areas))
        page.fill("#density", density)
        page.fill("#temperature", temperature)

        known = {name: value for name, value in expected.mg_l_aa.items() if value}
        assert results(page) == approx(known, rel=1e-12)
        assert strength(page, "apparent") == approx(expected.apparent_strength_pct, abs=1e-8)
        assert strength(page, "true") == approx(expected.true_strength_pct, abs=1e-8)
        remarks, whole = column(page, 4), page.inner_text("body")
        for flag in expected.data["flags"]:
            assert flag["text"] in (remarks[flag["compound"]] if flag["compound"] else whole)
        outcomes |= {code for code, _ in expected.flags}
        outcomes |= {"true strength"} if expected.true_strength_pct else set()
    assert outcomes >= {
        *("true strength", "no-true-strength", "below-range", "above-range", "ethanol-doubtful"),
        *("unknown-compound", "no-calibration", "control-failed", "calibration-overdue"),
    }


def test_numbers_are_read_as_in_python(page):
    chance = random.Random(7)
    pieces = ["1", "12", "234", "000", "0", ",", ",", ".", ".", " ", "\xa0", "'", "e", "+", "−"]
    cells = ["".join(chance.choices(pieces, k=chance.randint(1, 5))) for _ in range(3000)]
    cells += ["1,234", "1.234", "1 234,5", "1.234,5", "1,234.5", "1e999", "Infinity", "0x10"]
    columns = [[cell, other] for cell in cells for other in ("7", "0,5", "0.5")]

    def in_python(cells):
        try:
            value = parse_number(cells[0], decimal_mark_of(cells))
        except InputError:
            return "refused"
        return "refused" if value and value < 0 else value

    in_the_page = page.evaluate(
        """columns => JSON.parse(columns).map(cells => readArea(cells[0], decimalMarkOf(cells)))
             .map(read => read.problem ? "refused" : read.value?.toExponential() ?? null)""",
        json.dumps(columns),
    )
    read = [text if text in ("refused", None) else float(text) for text in in_the_page]
    assert read == [in_python(cells) for cells in columns]


def test_names_are_read_as_in_python(page):
    catalogue = Catalogue()
    labels = [name for each in catalogue.compounds.values() for name in (each.name, *each.synonyms)]
    labels += [f" {label.upper()} (ISTD)" for label in labels]
    labels += ["1-Propanol, 2-methyl-", "мeтaнoл", "propanol", "11-diethoxyethane", "constructor"]
    found = page.evaluate("labels => labels.map(label => compoundNamed(label) ?? null)", labels)
    assert found == [catalogue.find(label) for label in labels]


def test_typing_shows_results_at_once_and_refuses_what_is_ambiguous(page):
    area(page, "methanol").fill("23,757")
    assert "Ethanol has no area" in page.inner_text("#problems")
    area(page, "ethanol").fill("434 338")
    assert results(page) == {}
    assert "the comma may be" in column(page, 4)["methanol"]
    page.keyboard.press("Enter")
    page.keyboard.type("0,5")
    assert results(page)["methanol"] == approx(52.8, rel=1e-4)
    area(page, "isobutanol").fill("1.234")
    assert column(page, 4)["isobutanol"] == "read as 1234"
    page.click("#clear")
    assert results(page) == {}


@pytest.mark.parametrize(
    "text",
    [
        "434338\r\n\r\n\r\n\r\n23.757\r\n",
        "Площадь\n434\xa0338,0\n\n\n\n23,757",
        'Проба 1\n"Время,\nмин"\tКомпонент\tПлощадь, %\tПлощадь\n7\tМетанол\t1\t23,757\n'
        "8\tЭтанол\t99\t434338,0\n9\t\t1\t5\n\tИтого\t100\t434366,8\n",
        "methanol;23.757\nethanol;434338",
    ],
)
def test_a_paste_replaces_the_last_sample(page, text):
    paste(page, as_excel(LGC["areas"]))
    paste(page, text)
    assert results(page) == approx({"methanol": 52.8}, rel=1e-4)
    assert page.is_visible("#pasted") == ("\t" not in text and ";" not in text)


def test_a_column_pasted_further_down_keeps_the_rows_above(page):
    area(page, "ethanol").fill("434338")
    paste(page, "121.388\n23.757\n", into="ethyl acetate")
    assert results(page) == approx({"ethyl acetate": 246.401, "methanol": 52.8}, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ethanol\t8.0\t434338\nmethanol\t7.1\t23.7", "which column"),
        ("Compound\tHeight\nethanol\t434338\nmethanol\t23.7", "which column"),
        ("ethanol\t434338\nmethanol\t2\nMeOH\t3", "MeOH is listed twice"),
        ("1\n" * 40, "more areas than rows"),
    ],
)
def test_an_unclear_paste_leaves_no_results(page, text, cause):
    paste(page, as_excel(LGC["areas"]))
    paste(page, text)
    assert results(page) == {}
    assert cause in page.inner_text("#problems")


def test_densities(page):
    page.fill("#density", "0,947963")
    assert page.inner_text("#apparent") == "40.05"
    page.fill("#density", "1040")
    assert "from 789.24 to 998.20" in page.inner_text("#strength-problems")
    page.fill("#density", "948")
    page.fill("#temperature", "")
    assert "from -20 to 40" in page.inner_text("#strength-problems")
    assert page.inner_text("#apparent") == ""


def test_of_several_calibrations_none_is_chosen_for_the_user(browser, two_instruments):
    with opened(browser, two_instruments.out / "index.html") as page:
        page.click("a[href='calculator.html']")
        paste(page, as_excel(LGC["areas"]))
        assert results(page) == {}
        page.select_option("#factors", FIRST)
        assert len(results(page)) == len(LGC["results"])


def test_the_browsers_clock_tells_when_a_calibration_is_overdue(page):
    for moment, overdue in ((datetime(2024, 3, 25, 23), False), (datetime(2024, 3, 26, 1), True)):
        page.clock.set_fixed_time(moment)
        page.select_option("#factors", FIRST)
        assert ("overdue" in page.inner_text("#caveats")) == overdue


def test_users_text_stays_text(page):
    paste(page, as_excel({"ethanol": 5, MARKUP: 1, "<img src=y>": 2, "__proto__": 3}))
    assert {MARKUP, "<img src=y>", "__proto__"} <= set(column(page, 4))
    assert MARKUP in page.inner_text("h1")
    assert MARKUP in page.inner_text("#factors")
    assert page.locator("img").count() == 0


def test_a_russian_lab_with_one_calibration(browser, lab):
    lab.configure('language = "ru"')
    lab.calibrate()
    lab.reprocess()
    path = lab.out / "calculator.html"
    before = path.read_bytes()
    lab.reprocess(force=True)
    assert path.read_bytes() == before
    with opened(browser, path) as page:
        area(page, "этанол").fill("789270")
        area(page, "метанол").fill("10")
        assert column(page, 3)["метанол"] == f"{10 * RRF['methanol']:.2f}".replace(".", ",")
