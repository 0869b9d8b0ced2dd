"""What a lab stored with a release opens, whole, in every later one.

Each fixture is a simulated lab whose data folders are gone: a calibration; then a control, a vodka
that was integrated again (methanol 50, then 32), and a whisky whose ethanol is only in its trace.
"""

import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

from ethanol_is.ledger.migrations import MIGRATIONS
from ethanol_is.sample_exports.simulation import VODKA, WHISKY
from ethanol_is.settings.model import Settings
from ethanol_is.settings.toml_file import check
from tests.commands import run

RELEASES = sorted((Path(__file__).parent / "fixtures").glob("format-*"))


def test_every_format_has_its_fixture():
    assert [each.name for each in RELEASES] == [f"format-{n + 1}" for n in range(len(MIGRATIONS))]


@pytest.mark.parametrize("release", RELEASES, ids=lambda each: each.name)
def test_its_settings_load(release):
    table = tomllib.loads((release / "every-setting.toml").read_text("utf-8"))
    assert check(Settings, table).model_fields_set == set(table)


@pytest.mark.parametrize("release", RELEASES, ids=lambda each: each.name)
def test_its_ledger_gives_all_reports_and_history_again(release, lab):
    shutil.copytree(release, lab.folder, dirs_exist_ok=True)
    lab.out.mkdir()
    shutil.move(lab.folder / "ledger.sqlite3", lab.out)
    assert run(lab, "reprocess", "--force").status == 0

    for column in ("ethanol_is_mg_l_aa", "external_mg_l_aa"):
        assert lab.row("Водка").number(column) == pytest.approx(VODKA["methanol"], rel=1e-6)
        assert lab.row("Виски").number(column) == pytest.approx(WHISKY["methanol"], rel=0.005)
    assert lab.row("РВ-2")["trueness"] == "pass"
    assert '<svg class="chromatogram"' in lab.report("Виски").read_text("utf-8")
    changes = json.loads(run(lab, "history", "Водка", "--json").out)
    first, second, *_ = (each for each in changes if each["compound"] == "methanol")
    assert first["new"]["ethanol_is_mg_l_aa"] == pytest.approx(50, rel=1e-6)
    assert (second["revision"], second["causes"]) == (2, ["exports"])


@pytest.mark.parametrize("release", RELEASES, ids=lambda each: each.name)
def test_its_migrations_have_not_been_edited(release, tmp_path):
    stored = shutil.copy(release / "ledger.sqlite3", tmp_path)
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    with closing(sqlite3.connect(stored)) as old, closing(sqlite3.connect(":memory:")) as new:
        (version,) = old.execute("PRAGMA user_version").fetchone()
        new.executescript(";".join(MIGRATIONS[:version]))
        assert new.execute(schema).fetchall() == old.execute(schema).fetchall()
