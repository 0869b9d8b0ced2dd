import hashlib
import io
import shutil
from dataclasses import replace
from datetime import timedelta
from urllib.parse import unquote

import pypdf
import pytest

from ethanol_is.analysis.overview import Overview
from ethanol_is.reports.journal import journal_files
from ethanol_is.sample_exports import simulation as sim
from tests.lab import day
from tests.reports.conftest import NASTY_NAMES
from tests.viewers import opened

A4_PRINTABLE_PX = round((210 - 24) / 25.4 * 96)


def test_every_page_opens_offline_links_only_to_what_exists_and_fits_a4(demo, browser):
    pages = sorted(demo.out.rglob("*.html"))
    assert len(pages) > 15
    for path in pages:
        with opened(browser, path) as page:
            assert page.get_attribute("html", "lang") == demo.language
            for link in page.eval_on_selector_all(
                "a", "all => all.map(a => a.getAttribute('href'))"
            ):
                if link.startswith("#"):
                    assert page.locator(f"[id='{link[1:]}']").count() == 1
                else:
                    assert (path.parent / unquote(link)).exists()
            page.emulate_media(media="print")
            page.set_viewport_size({"width": A4_PRINTABLE_PX, "height": 1000})
            assert page.evaluate("document.documentElement.scrollWidth") <= A4_PRINTABLE_PX, path


def test_a_report_names_its_sources_and_prints_a_protocol_for_each_sample(busy_lab, browser):
    with opened(browser, busy_lab.report("Brandy")) as page:
        text = page.inner_text("body")
        assert page.locator("b, i").count() == 0
        assert page.locator("h1 + .verdict").count() == 1
        pdf = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    for source in (*busy_lab.data.rglob("*.xls"), *busy_lab.data.rglob("*.csv")):
        assert hashlib.sha256(source.read_bytes()).hexdigest() in text
    assert all(f"Test protocol: {name}" in text for name in NASTY_NAMES)
    protocols = [each for page in pdf.pages if "Test protocol" in (each := page.extract_text())]
    assert len(protocols) == 8
    assert all(each.count("Test protocol") == 1 and "Analyst" in each for each in protocols)


def test_the_journal_searches_ten_years_and_lays_out_few_rows(busy_lab, browser, tmp_path):
    (batch,) = busy_lab.reprocess().overview.batches
    batches = [
        batch | {"id": f"B{n}", "samples": [f"Ёрш №{n}."], "started_at": f"{day(1) + timedelta(n)}"}
        for n in range(3650)
    ]
    files, _ = journal_files(Overview(batches, []), busy_lab.settings)
    shutil.copytree(busy_lab.out, tmp_path / "out")
    (tmp_path / "out" / "index.html").write_bytes(files["index.html"])
    with opened(browser, tmp_path / "out" / "index.html") as page:
        shown = page.locator("#batches tr:visible")
        assert shown.count() == 200
        assert "B3649" in shown.first.inner_text()
        page.click("#more")
        assert shown.count() == 400
        page.fill("#search", "ЕРШ №7.")
        assert shown.count() == 1
        assert "2024-03-08" in shown.inner_text()


@pytest.mark.parametrize(
    ("biases_pct", "warning"),
    [
        ([2, -2] * 4, None),
        ([2] * 6, None),
        ([2] * 7, "7 or more in a row on one side"),
        ([2, -9], "-9.0, outside the limits"),
    ],
)
def test_control_charts_warn_of_a_run_and_of_a_point_out_of_limits(lab, biases_pct, warning):
    lab.calibrate()
    for number, bias in enumerate(biases_pct, 5):
        control = sim.PB_2 | {"methanol": sim.PB_2["methanol"] * (1 + bias / 100)}
        lab.inject(str(number), day(number), [("PB-2", control)])
    lab.reprocess()
    page = (lab.out / "instrument-GC-1.html").read_text(encoding="utf-8")
    assert (warning or "No point is outside its limits") in page
    assert ("warnings: 1" in (lab.out / "index.html").read_text(encoding="utf-8")) is bool(warning)


def test_a_jump_in_an_rrf_is_outside_its_limits(lab):
    for number, factor in enumerate([1, 1.01, 0.99, 1.01, 0.99, 1.15], 4):
        rrf = sim.RRF | {"methanol": sim.RRF["methanol"] * factor}
        lab.inject(str(number), day(number), [("PB-1", sim.PB_1)] * 2, rrf=rrf)
    lab.reprocess()
    page = (lab.out / "instrument-GC-1.html").read_text(encoding="utf-8")
    assert "methanol, FID1 A. RRF: 1.711, outside the limits." in page


def test_a_report_of_50_runs_with_traces_stays_under_3_mb(lab):
    run, trace = sim.with_trace(sim.inject("W", day(5), sim.WHISKY), noise_pa=0.05, step_s=0.05)
    for number in range(50):
        own = replace(run, sample=f"W{number}", injected_at=day(5) + number * sim.CYCLE_TIME)
        sim.write_xls(own, lab.data / f"{number}.D")
        sim.write_ch(own, trace, lab.data / f"{number}.D", version=179)
    lab.calibrate()
    lab.reprocess()
    page = lab.report("W0").read_bytes()
    assert page.count(b'<svg class="chromatogram"') >= 50
    assert len(page) < 3e6
