import pytest

from tests.viewers import program
from tests.windows.wine import WINE_PROGRAMS, booted, install_product, windows_path


class Windows:
    """The program on Windows CPython, with a Russian console."""

    def __init__(self, wine, python):
        self.wine, self.python = wine, windows_path(python)
        self.console = {"PYTHONIOENCODING": "cp1251"}

    def command(self, *arguments):
        done = self.wine.run(self.python, "-m", "ethanol_is", *arguments, environment=self.console)
        return done.returncode, done.stdout.decode("cp1251")


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    program(*WINE_PROGRAMS)
    folder = tmp_path_factory.mktemp("windows")
    python = install_product(folder / "Программы и файлы")
    with booted(folder / "prefix") as wine:
        yield Windows(wine, python)
