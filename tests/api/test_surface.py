"""What is public is kept for ever. A change here may only add."""

import doctest
import inspect
import pkgutil
import re
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import ethanol_is

ROOT = Path(__file__).parents[2]
MANUAL = ROOT / "docs" / "python.md"

SIGNATURES = {
    "read_export": "(path, *, date_order=None, decimal_mark=None, encoding=None)",
    "calibrate": "(injections, certified_mg_l_aa, *, ethanol_density_mg_l=789270.0)",
    "quantify": "(areas, rrf, *, ethanol_density_mg_l=789270.0)",
    "reprocess": "(*folders, config='ethanol-is.toml', out=None, jobs=1, force=False)",
    "read_results": "(ledger)",
}
FIELDS = {
    "Injection": "sample injected_at has_time_of_day instrument sequence operator vial comment "
    "method signals",
    "Signal": "name peaks not_found",
    "Peak": "name time_min area height width_min",
    "Reprocessed": "journal ledger batches batches_updated problems",
}


def test_the_public_names():
    assert set(ethanol_is.__all__) == {*SIGNATURES, *FIELDS, "InputError", "__version__"}
    assert issubclass(ethanol_is.InputError, Exception)
    assert not hasattr(ethanol_is, "load_settings")


def test_no_module_can_hide_a_public_name():
    modules = {module.name for module in pkgutil.iter_modules(ethanol_is.__path__)}
    assert not modules & set(ethanol_is.__all__)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    parameters = inspect.signature(getattr(ethanol_is, name)).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    assert str(bare) == SIGNATURES[name]


@pytest.mark.parametrize("name", FIELDS)
def test_the_fields(name):
    assert set(FIELDS[name].split()) <= {each.name for each in fields(getattr(ethanol_is, name))}


def test_the_manual_names_all_that_is_public():
    named = set(re.findall(r"`(\w+)[`(]", MANUAL.read_text(encoding="utf-8")))
    assert {*ethanol_is.__all__, *" ".join(FIELDS.values()).split()} <= named


def test_the_manuals_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_exports", tmp_path / "sample_exports")
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


def test_importing_the_package_loads_nothing():
    script = "import sys, ethanol_is; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"ethanol_is.api", "gc_exports", "pandas", "pydantic"} & set(loaded)
