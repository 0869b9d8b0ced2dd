import json

import pytest
from typer.testing import CliRunner

from ethanol_is.cli.app import app
from ethanol_is.cli.output import speak


def _refuse(constant):
    raise AssertionError(f"{constant} in the JSON")


@pytest.fixture
def validate(tmp_path, monkeypatch):
    """Runs `validate --json` in an empty folder, and gives what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        arguments = ["validate", "--json", *map(str, arguments)]
        done = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        found = json.loads(done.stdout, parse_constant=_refuse)
        by_name = {(each["compound"], each["level"]): each for each in found["levels"]}
        assert len(by_name) == len(found["levels"])
        return found | {
            "by_name": by_name,
            "said": " ".join(found["conclusion"] + found["cautions"]),
        }

    yield run
    speak("en")
