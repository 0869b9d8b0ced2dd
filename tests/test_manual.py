"""The manual's commands run, its links lead somewhere, and it explains every flag."""

import re
import shlex
import shutil
from importlib.resources import files
from pathlib import Path

import pytest

from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.flags import Flag
from ethanol_is.settings.sample_sheet import read_sample_sheet
from gc_exports.records import ReadOptions
from tests.commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "sample_exports" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language=r"\w*"):
    found = re.findall(r"(?ms)^ *```(\w*)\n(.*?)^ *```", page.read_text("utf-8"))
    return [text for kind, text in found if re.fullmatch(language, kind)]


def commands(page):
    text = re.sub(r"\n\s+(?=\[)", " ", "\n".join(blocks(page)))
    return re.findall(r"(?m)^\s*(?:[$>] )?ethanol-is (.+)$", text)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda p: p.stem)
def test_the_commands_of_a_page_run_in_their_order(page, lab):
    """On the demo's runs, and on the page's own table. A synopsis must name real options."""
    samples = Path(str(files("ethanol_is.sample_exports")))
    shutil.copytree(samples / "DATA", lab.data, dirs_exist_ok=True)
    lines = commands(page)
    if any(line.startswith(("export", "history", "backup")) for line in lines):
        lab.reprocess()
    for line in lines:
        name, *arguments = shlex.split(line.replace("\\", "/").replace("E:/Backups/", ""))
        if "[" in line or name == "service":  # the Windows tests run the service
            usage = run(lab, name, *arguments[: name == "service"], "--help")
            assert usage.status == 0
            assert set(re.findall(r"--[\w-]+", line)) <= set(re.findall(r"--[\w-]+", usage.out))
            continue
        if name == "init":
            lab.config.unlink()
            arguments += ["--data", "DATA", "--out", "reports", "--no-ask"]
        if "--table" in arguments:
            table = lab.folder / arguments[arguments.index("--table") + 1]
            table.write_text(blocks(page, "csv")[0], "utf-8")
        done = run(lab, name, *arguments)
        # The doctor objects to the example certificate.
        assert (done.status, done.err) == (name == "doctor", ""), line


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)$", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https?:)(.+?)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_the_manual_explains_each_flag_as_the_reports_do():
    page = (ROOT / "docs" / "flags.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| `(.+?)` \| (.+) \| (.+) \|$", page)
    assert rows == [(flag, str(GUIDE[flag].title), str(GUIDE[flag].advice)) for flag in Flag]


def test_the_manuals_sample_sheet_is_read(lab):
    lab.sheet("", blocks(ROOT / "docs" / "sample-sheet.md", "csv")[0])
    sheet = read_sample_sheet(lab.data / "samples.csv", ReadOptions())
    assert [row.numbers.get("strength_pct") for row in sheet.rows] == [40, 42, None]
    assert sheet.problems == []
