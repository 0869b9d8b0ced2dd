import pytest
import typer
from typer.testing import CliRunner

from ethanol_is.cli.output import speak
from ethanol_is.config import load_settings


@pytest.fixture
def load(tmp_path):
    def load(text):
        file = tmp_path / "ethanol-is.toml"
        file.write_bytes(text.encode() if isinstance(text, str) else text)
        return load_settings(file)

    return load


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs one command in an empty folder, on a PC whose drive is that folder's `C`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SYSTEMDRIVE", str(tmp_path / "C"))
    monkeypatch.setenv("PUBLIC", str(tmp_path / "C" / "Users" / "Public"))

    def run(command, *arguments, answers=()):
        app = typer.Typer()
        app.command()(command)
        typed = "".join(f"{answer}\n" for answer in answers)
        result = CliRunner().invoke(app, list(map(str, arguments)), typed, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    yield run
    speak("en")
