"""The programs that open what we write: Chromium and LibreOffice."""

import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest


def program(*names):
    """Under CI a missing program is a failure; elsewhere its tests are skipped."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    if os.environ.get("CI"):
        pytest.fail(f"{names[0]} is not installed")
    return pytest.skip(f"{names[0]} is not installed")


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    executable = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        yield browser
        browser.close()


@contextmanager
def opened(browser, path):
    """The page, which must log no error and ask for nothing but local files."""
    page, complaints = browser.new_page(), []
    page.on("console", lambda note: note.type == "error" and complaints.append(note.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on(
        "request",
        lambda asked: asked.url.startswith(("file:", "data:")) or complaints.append(asked.url),
    )
    page.goto(path.as_uri())
    yield page
    page.close()
    assert complaints == []


def recalculate(workbooks, folder):
    """LibreOffice works out every formula afresh. The workbooks' names must differ."""
    import openpyxl

    bare = folder / "bare"
    bare.mkdir(parents=True)
    for path in workbooks:
        # openpyxl drops the stored values, so none can be passed on unchecked.
        openpyxl.load_workbook(path).save(bare / path.name)
    subprocess.run(
        [
            program("soffice", "libreoffice"),
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            *("--headless", "--convert-to", "xlsx", "--outdir", folder),
            *bare.iterdir(),
        ],
        check=True,
        capture_output=True,
        timeout=300,
    )
    return [openpyxl.load_workbook(folder / path.name, data_only=True) for path in workbooks]
