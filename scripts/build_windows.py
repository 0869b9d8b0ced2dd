"""Builds the zip for an offline Windows PC from python.org's embeddable package.

It needs only Python and pip, on Linux or Windows. Wheels come from wherever pip is set to look.
"""

import argparse
import hashlib
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path
from string import Template

CHECKOUT = Path(__file__).resolve().parents[1]
PARTS = CHECKOUT / "scripts" / "windows"
DOUBLE_CLICKS = ("setup", "demo", "reprocess", "watch", "doctor", "install-service")

# pip evaluates markers for the system that it runs on, so on Linux it would leave these out.
ONLY_ON_WINDOWS = ("pywin32", "colorama", "tzdata")
_PLATFORM_OF_MACHINE = {0x8664: "win_amd64", 0xAA64: "win_arm64"}
_UNUSED = (
    # pywin32 beyond its core: an editor, COM, databases and web servers
    "pythonwin", "win32com", "win32comext", "adodbapi", "isapi", "pythoncom.py", "pywin32.pth",
    "pywin32_system32", "PyWin32.chm", "win32/Demos", "win32/scripts", "win32/test",
    # what only installers, compilers and the libraries' own developers read
    "bin", "*.whl", "*.dist-info/RECORD", "*.dist-info/direct_url.json", "**/tests",
    "*/conftest.py", "**/*.pyi", "**/*.pxd", "**/*.pyx", "**/*.h", "**/*.c", "**/*.lib", "**/*.a",
)  # fmt: skip


class BuildError(Exception):
    pass


@dataclass(frozen=True)
class Python:
    """An unpacked embeddable package."""

    folder: Path
    minor: int

    @classmethod
    def unpack(cls, embeddable: Path, folder: Path) -> "Python":
        try:
            with zipfile.ZipFile(embeddable) as archive:
                names = archive.namelist()
                found = re.search(r"^python3(\d+)\._pth$", "\n".join(names), re.M)
                if not found or "python.exe" not in names:
                    raise zipfile.BadZipFile("it has no python.exe with a ._pth file beside it")
                archive.extractall(folder)
        except (OSError, zipfile.BadZipFile) as error:
            raise BuildError(
                f"{embeddable}: {error}. Give the “Windows embeddable package” from python.org."
            ) from error
        return cls(folder, int(found[1]))

    @property
    def version(self) -> str:
        return f"3.{self.minor}"

    @property
    def libraries(self) -> Path:
        return self.folder / "lib"

    @property
    def platform(self) -> str:
        program = (self.folder / "python.exe").read_bytes()
        (header,) = struct.unpack_from("<I", program, 0x3C)
        (machine,) = struct.unpack_from("<H", program, header + 4)
        if machine not in _PLATFORM_OF_MACHINE:
            raise BuildError("SciPy has no wheels for 32-bit Windows. Give the 64-bit package.")
        return _PLATFORM_OF_MACHINE[machine]


def build(embeddable: Path, out: Path | None = None) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        python = Python.unpack(embeddable, Path(scratch, "python"))
        platform = python.platform
        install(python, str(_project_wheel(Path(scratch, "project"))))
        shutil.copy(PARTS / "double_click.py", python.libraries)
        (project,) = distributions(name="ethanol-is", path=[str(python.libraries)])
        # A folder of its own for each build: an upgrade replaces no file that may be in use,
        # and leaves no older module where the new program would import it.
        home = f"program/{project.version}-{fingerprint(python.folder)}"
        _compile(python)
        out = out or CHECKOUT / "dist" / f"ethanol-is-{project.version}-{platform}.zip"
        _pack(python.folder, home, out)
    return out


def install(python: Python, *requirements: str) -> None:
    """Puts Windows wheels into `python`, without what the program never uses."""
    target = ("--platform", python.platform, "--python-version", python.version)
    options = ("--only-binary", ":all:", "--no-compile", "--target", str(python.libraries))
    _pip("install", *target, *options, *requirements, *ONLY_ON_WINDOWS)
    # This does the work of pywin32.pth, so that `site` need not run: it would let in the
    # packages of any other Python that the user has.
    stem = f"python3{python.minor}"
    paths = (f"{stem}.zip", ".", "lib", r"lib\win32", r"lib\win32\lib")
    (python.folder / f"{stem}._pth").write_text("\n".join(paths) + "\n", newline="\r\n")
    shutil.copy(
        python.libraries / "pywin32_system32" / f"pywintypes3{python.minor}.dll", python.folder
    )
    for pattern in _UNUSED:
        for path in sorted(python.libraries.glob(pattern), reverse=True):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()


def fingerprint(folder: Path) -> str:
    digest = hashlib.sha256()
    for name, path in _files(folder):
        digest.update(name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:6]


def _project_wheel(folder: Path) -> Path:
    """From a copy, since setuptools would ship whatever an earlier build left in `build`."""
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))
    for source in project["tool"]["setuptools"]["package-dir"].values():
        shutil.copytree(
            CHECKOUT / source, folder / source, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(CHECKOUT / name, folder)
    _pip("wheel", "--no-deps", "--wheel-dir", str(folder), str(folder))
    return next(folder.glob("*.whl"))


def _compile(python: Python) -> None:
    if sys.version_info[:2] == (3, python.minor):
        compiler: str | None = sys.executable
    elif sys.platform == "win32":
        compiler = str(python.folder / "python.exe")
    else:
        compiler = shutil.which(f"python{python.version}")
    # Unpacking shifts files' times, which would make bytecode of the usual kind look outdated.
    options = ("-q", "-f", "-j0", "--invalidation-mode", "unchecked-hash", "-d", "lib")
    command = ("-B", "-W", "ignore", "-m", "compileall", *options, str(python.libraries))
    if not compiler or subprocess.run([compiler, *command]).returncode:
        print(
            f"Python {python.version} is missing here, or could not compile everything. The zip "
            "will work, but start slowly the first time, and every time from a read-only folder.",
            file=sys.stderr,
        )


def _pack(folder: Path, home: str, out: Path) -> None:
    out.parent.mkdir(parents=True, exist_ok=True)
    unfinished = out.with_name(f"{out.name}.unfinished")
    with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, path in _files(folder):
            archive.write(path, f"{home}/{name}")
        archive.write(CHECKOUT / "LICENSE", "LICENSE.txt")
        for path in sorted(PARTS.glob("README*.txt")):
            archive.writestr(path.name, _windows_text(path.read_text("utf-8"), "utf-8-sig"))
        # Last, so that unpacking that stops half-way leaves the earlier version in charge.
        python = home.replace("/", "\\") + r"\python.exe"
        for name, template in {
            **dict.fromkeys(DOUBLE_CLICKS, "double-click.cmd"),
            "ethanol-is": "ethanol-is.cmd",
        }.items():
            text = "".join((PARTS / each).read_text("utf-8") for each in (template, "packed.cmd"))
            script = Template(text).substitute(python=python, action=name)
            archive.writestr(f"{name}.cmd", _windows_text(script, "cp866"))
    unfinished.replace(out)


def _windows_text(text: str, encoding: str) -> bytes:
    return text.replace("\n", "\r\n").encode(encoding)


def _files(folder: Path) -> list[tuple[str, Path]]:
    files = filter(Path.is_file, folder.rglob("*"))
    return sorted((path.relative_to(folder).as_posix(), path) for path in files)


def _pip(*arguments: str) -> None:
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    if subprocess.run(command, stdout=sys.stderr).returncode:
        raise BuildError(f"`pip {arguments[0]}` failed, for the reason above.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("embeddable", metavar="EMBEDDABLE_ZIP", type=Path)
    parser.add_argument("--out", metavar="FILE", type=Path, help="by default, a file in dist/")
    arguments = parser.parse_args()
    try:
        print(build(arguments.embeddable, arguments.out))
    except (BuildError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
