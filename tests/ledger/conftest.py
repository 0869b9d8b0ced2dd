import subprocess
import sys

import pytest

from ethanol_is.sample_exports.simulation import VODKA
from tests.lab import day

# Ends as a killed program does: its last commit is only in the -wal file.
_CRASH = """
import os, sqlite3, sys
sqlite3.connect(sys.argv[1]).executescript(sys.argv[2])
os._exit(0)
"""


@pytest.fixture
def ledger(lab):
    """The path of a ledger that holds a calibration and a vodka."""
    lab.calibrate()
    lab.inject("routine", day(5), [("Vodka", VODKA)] * 2)
    lab.reprocess()
    return lab.settings.ledger_file


@pytest.fixture
def crash(ledger):
    def after(script):
        subprocess.run([sys.executable, "-c", _CRASH, ledger, script], check=True)
        assert ledger.with_name("ledger.sqlite3-wal").stat().st_size

    return after
