import json
import sys
from types import SimpleNamespace

import pytest

from ethanol_is.cli import main
from ethanol_is.cli.output import speak


@pytest.fixture
def calc(tmp_path, monkeypatch, capsys):
    """Runs the command on a mapping of areas, or on a file's content."""
    monkeypatch.chdir(tmp_path)

    def run(areas, *options, as_json=True):
        if isinstance(areas, dict):
            areas = "compound;area\n" + "".join(f"{n};{area}\n" for n, area in areas.items())
        (tmp_path / "areas").write_bytes(areas.encode() if isinstance(areas, str) else areas)
        arguments = ["calc", "areas", *map(str, options), *(["--json"] if as_json else [])]
        monkeypatch.setattr(sys, "argv", ["ethanol-is", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        data = json.loads(out) if as_json and out else {}
        flags = {(flag["code"], flag["compound"]) for flag in data.get("flags", ())}
        ending = {"status": ended.value.code, "out": out, "err": err}
        return SimpleNamespace(**data | ending | {"data": data, "flags": flags})

    yield run
    speak("en")
