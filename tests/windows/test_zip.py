"""The offline zip: what is in it, and its .cmd files under Wine."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import zipfile
from email import message_from_bytes
from pathlib import PurePosixPath

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ethanol_is.sample_exports import simulation
from ethanol_is.version import __version__
from scripts.build_windows import DOUBLE_CLICKS, fingerprint
from tests.lab import CONTROLS, Lab, day
from tests.viewers import program
from tests.watching.harness import QUICK, eventually, reprocessed, routine, tables_in, text_of
from tests.windows.test_under_wine import as_on_linux, cells_of, until_reported
from tests.windows.wine import CHECKOUT, WINE_PROGRAMS, bare_python, booted, windows_path

PAUSE = "Press any key"


def build(embeddable, out, **environment):
    command = [sys.executable, CHECKOUT / "scripts" / "build_windows.py", embeddable, "--out", out]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip")
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def release(scratch):
    embeddable = shutil.make_archive(scratch / "embeddable", "zip", bare_python())
    constraints = scratch / "constraints.txt"
    constraints.write_text("numpy<2")  # NumPy 2 calls `crealf`, which Wine 8 lacks
    done = build(embeddable, scratch / "release.zip", PIP_CONSTRAINT=str(constraints))
    assert done.returncode == 0, done.stderr
    with zipfile.ZipFile(scratch / "release.zip") as archive:
        yield archive


@pytest.fixture(scope="module")
def wine(scratch):
    program(*WINE_PROGRAMS)
    with booted(scratch / "prefix") as running:
        yield running


@pytest.fixture(scope="module")
def unpacked(release, scratch):
    release.extractall(scratch / "unpacked")
    return scratch / "unpacked"


class Pc(Lab):
    """A lab whose folder is the one that the zip was unpacked to. It has no settings yet."""

    def __init__(self, wine, folder):
        super().__init__(folder)
        self.config.unlink()
        self.wine = wine

    def start(self, name, *arguments, answers=(), **environment):
        """As Explorer does it, but with the keyboard's part in a file."""
        typed, starter = self.folder.with_name("typed"), self.folder.with_name("start.cmd")
        typed.write_text("".join(f"{each}\r\n" for each in answers), "utf-8")
        starter.write_bytes(b'@"%SCRIPT%" < "%~dp0typed" %ARGUMENTS%\r\n')
        environment |= {
            "SCRIPT": windows_path(self.folder / name),
            "ARGUMENTS": " ".join(f'"{each}"' for each in arguments),
            "PYTHONIOENCODING": "utf-8",
        }
        command = ("cmd", "/c", windows_path(starter))
        return self.wine.start(*command, environment=environment, output=subprocess.PIPE)

    def click(self, *arguments, **options):
        output = self.start(*arguments, **options).communicate(timeout=300)[0]
        text = output.decode("utf-8", "replace")
        assert "Traceback" not in text, text
        return text


@pytest.fixture
def pc(wine, unpacked, scratch, request):
    folder = scratch / request.node.name[:40] / "Моя программа & Co (1)"
    shutil.copytree(unpacked / "program", folder / "program", copy_function=os.link)
    for script in unpacked.glob("*.cmd"):
        shutil.copy(script, folder)
    return Pc(wine, folder)


def test_every_dependency_on_windows_is_there_with_its_licence(release):
    names = release.namelist()
    packages = {
        name.removesuffix("METADATA"): message_from_bytes(release.read(name))
        for name in names
        if name.endswith(".dist-info/METADATA")
    }
    windows = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt", "extra": ""}
    needed = {
        canonicalize_name(each.name)
        for package in packages.values()
        for each in map(Requirement, package.get_all("Requires-Dist", []))
        if not each.marker or each.marker.evaluate(windows)
    }
    assert {"pywin32", "scipy"} <= needed
    assert needed <= {canonicalize_name(package["Name"]) for package in packages.values()}
    licences = [name for name in names if "licen" in name.lower()]
    for folder in packages:
        assert any(name.startswith(folder) for name in licences), folder


def test_the_zip_is_lean_compiled_and_holds_nothing_of_a_labs(release):
    paths = set(map(PurePosixPath, release.namelist()))
    scripts = {f"{name}.cmd" for name in (*DOUBLE_CLICKS, "ethanol-is")}
    texts = {"README.txt", "README.ru.txt", "LICENSE.txt"}
    assert {path.parts[0] for path in paths} == {"program", *scripts, *texts}
    assert set(release.namelist()[-len(scripts) :]) == scripts
    assert max(len(str(path)) for path in paths) <= 130  # half of what Windows allows
    assert not [path for path in paths if "tests" in path.parts]
    if sys.version_info[:2] == (3, 11):
        sources = [str(path) for path in paths if path.suffix == ".py"]
        compiled = map(importlib.util.cache_from_source, sources)
        assert {release.read(name)[4] for name in compiled} == {
            1
        }  # valid whatever the files' times


def test_a_changed_or_renamed_module_gives_another_folder(tmp_path):
    module, seen = tmp_path / "a.py", set()
    for text in ("x = 1", "x = 2", "x = 2"):
        module.write_text(text)
        seen.add(fingerprint(tmp_path))
    module.rename(tmp_path / "b.py")
    assert len(seen | {fingerprint(tmp_path)}) == 3


def test_a_wrong_package_is_refused(tmp_path):
    (tmp_path / "installer.exe").write_bytes(b"MZ")
    with zipfile.ZipFile(tmp_path / "win32.zip", "w") as archive:
        archive.writestr("python311._pth", "")
        archive.writestr("python.exe", b"MZ".ljust(0x3C, b"\0") + b"\x40\0\0\0PE\0\0\x4c\x01")
    for name, advice in {"installer.exe": "embeddable package", "win32.zip": "64-bit"}.items():
        done = build(tmp_path / name, tmp_path / "out.zip")
        assert done.returncode == 1 and advice in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "out.zip").exists()


def test_a_double_click_too_early_says_what_to_do(pc):
    output = pc.click("reprocess.cmd")
    assert "Double-click setup.cmd first" in output and PAUSE in output
    assert "Commands:" in pc.click("ethanol-is.cmd", answers=["exit"])
    shutil.rmtree(pc.folder / "program")  # Explorer takes only the clicked file out of a zip
    for name in ("setup.cmd", "ethanol-is.cmd"):
        output = pc.click(name)
        assert "Unpack the whole zip" in output and PAUSE in output


def test_set_up_and_the_demo_in_the_labs_language(pc, tmp_path):
    answers = ["ru", windows_path(pc.data), "", "", "Лаборатория № 1", "нет"]
    assert PAUSE in pc.click("setup.cmd", answers=answers)
    assert (pc.settings.language, list(pc.settings.data)) == ("ru", [pc.data])
    written = pc.config.read_bytes()
    assert "Лаборатория № 1".encode() in written
    assert pc.config.name in pc.click("setup.cmd") and pc.config.read_bytes() == written

    opened = tmp_path / "opened.html"
    browser = f'cmd /c copy "%1" {windows_path(opened)}'
    for key, value in {".html": "page", r"page\shell\open\command": browser}.items():
        pc.wine.run("reg", "add", rf"HKCR\{key}", "/ve", "/d", value, "/f").check_returncode()
    output, demo = pc.click("demo.cmd"), pc.folder / "ethanol-is-demo"
    eventually(lambda: '<html lang="ru"' in text_of(opened), lambda: output)
    assert list((demo / "validation").glob("*.xlsx")), output  # by SciPy


def test_dropped_folders(pc):
    pc.configure()
    first = windows_path(pc.calibrate(name="Водка & Co, !РВ-1! (март)"))
    output = pc.click("reprocess.cmd", first)
    assert pc.rows(sample="PB-1") and output.count(PAUSE) == 1, output

    first = windows_path(routine(pc, 5, "Водка").rename(pc.data / "Водка 40% & Co"))
    second = windows_path(routine(pc, 6, "Ром").rename(pc.folder.with_name("Ром&джин,100%%")))
    # Wine's cmd has no CMDCMDLINE, so this gives it the line and the cut path of a real drop.
    line = f'cmd.exe /c ""{windows_path(pc.folder)}\\reprocess.cmd" "{first}" {second}"'
    output = pc.click("reprocess.cmd", first, second.partition("&джин")[0], CMDCMDLINE=line)
    assert pc.rows(sample="Водка") and pc.rows(sample="Ром") and output.count(PAUSE) == 1, output


def test_andi_and_pdf_with_worker_processes(pc):
    pc.configure()
    pc.calibrate()
    writers = {"cdf": simulation.write_andi, "pdf": simulation.write_chromatec_pdf}
    for number, suffix in enumerate([*writers] * 3, 5):  # fewer batches would start no workers
        (folder := pc.data / f"day {number}").mkdir()
        samples = [*CONTROLS, *[(suffix, simulation.VODKA)] * 2]
        for place, run in enumerate(simulation.inject_all(day(number), samples)):
            writers[suffix](run, folder / f"{place}.{suffix}")
    output = pc.click(
        "ethanol-is.cmd", "reprocess", "--jobs", "2", "--config", windows_path(pc.config)
    )
    assert pc.rows(sample="cdf") and pc.rows(sample="pdf"), output
    assert cells_of(tables_in(pc.out)) == as_on_linux(reprocessed(pc))


def make_older(pc):
    """Turns the unpacked program into a version 0.9, which has a module that is gone since."""
    (current,) = (pc.folder / "program").iterdir()
    older = current.rename(current.with_name("0.9.0-000000"))
    for script in pc.folder.glob("*.cmd"):
        script.write_bytes(script.read_bytes().replace(current.name.encode(), older.name.encode()))
    (older / "lib" / "ethanol_is" / "version").mkdir()  # a package hides a module of its name
    (older / "lib" / "ethanol_is" / "version" / "__init__.py").write_text('__version__ = "0.9.0"')
    return older


def test_an_upgrade_under_a_watcher_and_a_service(pc, release):
    older = make_older(pc)
    assert "0.9.0" in pc.click("ethanol-is.cmd", "--version")
    pc.configure(QUICK)
    pc.calibrate()
    gone = routine(pc, 5, "Водка")
    watcher = pc.start("watch.cmd")
    until_reported(pc)
    settings = pc.config.read_bytes()

    older_scripts = {each: each.read_bytes() for each in pc.folder.glob("*.cmd")}
    release.extractall(pc.folder)
    assert __version__ in pc.click("ethanol-is.cmd", "--version")
    assert "earlier version is still running" in pc.click("doctor.cmd")
    heartbeat = json.loads(text_of(pc.out / "ledger.sqlite3.watcher.json"))
    pc.wine.run("taskkill", "/f", "/pid", heartbeat["pid"]).check_returncode()
    assert watcher.communicate(timeout=60)[0].decode().strip().endswith("to continue...")

    older_installer = pc.folder / "older.cmd"
    older_installer.write_bytes(older_scripts[pc.folder / "install-service.cmd"])
    assert "The service is running" in pc.click(older_installer.name)
    assert "service still uses the earlier version" in pc.click("doctor.cmd")
    output = pc.click("install-service.cmd")
    assert "The service is running" in output and f"{older.name} can be deleted" in output
    shutil.rmtree(older)
    shutil.rmtree(gone)  # from here on, only the ledger knows of this sample
    routine(pc, 6, "Ром")
    eventually(lambda: pc.rows(sample="Ром"))
    assert "is removed" in pc.click("ethanol-is.cmd", "service", "remove")
    assert pc.config.read_bytes() == settings
    assert json.loads(pc.command("history", "Водка", "--json").stdout)
