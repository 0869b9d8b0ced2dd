"""What the zip's .cmd files do. It lies in `program/<build>/lib`, and they beside `program`."""

import ctypes
import locale
import os
import re
import sys
import winreg
from contextlib import suppress
from pathlib import Path

import pywintypes
import win32console
import win32file
import winerror

from ethanol_is import cli
from ethanol_is.cli.code_page import spell_out_missing_signs
from ethanol_is.cli.options import DEFAULT_CONFIG, speak_as_in
from ethanol_is.cli.output import say, speak, wording
from gc_exports.messages import Message

assert sys.platform == "win32"

PROGRAM = Path(sys.executable).parent
HOME = PROGRAM.parents[1]
_SERVICE_KEY = r"System\CurrentControlSet\Services\ethanol-is"
_QUICK_EDIT, _EXTENDED_FLAGS = 0x40, 0x80
_END_CMD_TOO = 100  # as in double-click.cmd


def main(action: str, *arguments: str) -> int:
    dropped = _dropped(action)
    status = _act(action, [os.path.abspath(each) for each in dropped or arguments])
    return _END_CMD_TOO if dropped else status


def _act(action: str, folders: list[str]) -> int:
    os.chdir(HOME)
    spell_out_missing_signs()
    if DEFAULT_CONFIG.exists():
        speak_as_in(DEFAULT_CONFIG)
    elif action not in ("setup", "demo"):
        for language in ("en", "ru"):
            speak(language)
            say(Message("There are no settings yet. Double-click setup.cmd first."))
        return 2
    elif locale.getencoding() == "cp1251":  # also on an English Windows set up for Russian names
        speak("ru")

    own = {"setup": _set_up, "demo": _demo, "install-service": _install_service}
    if action == "watch":
        return _watch(folders)
    status = own[action]() if action in own else _run(action, *folders)
    _tell_of_other_versions()
    return status


def _dropped(action: str) -> list[str]:
    """From the line that Explorer gave to cmd: `cmd.exe /c ""C:\\...\\x.cmd" one "and two""`."""
    line = os.environ.get("ETHANOL_IS_CMD_LINE", "")
    found = re.search(rf'/c ""[^"]*\\{action}\.cmd" (.*)"\s*$', line, re.I)
    return [each.strip('"') for each in re.findall(r'"[^"]+"|[^ "]+', found[1])] if found else []


def _run(*arguments: str) -> int:
    sys.argv[1:] = arguments
    try:
        cli.main()
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def _set_up() -> int:
    if DEFAULT_CONFIG.exists():
        say(
            Message(
                "The settings are already in {file}. Change them in Notepad, or rename that file "
                "to start afresh.",
                file=str(HOME / DEFAULT_CONFIG),
            )
        )
        return 2
    if not (status := _run("init", "--ask")):
        say(Message("Double-click doctor.cmd for that, and then reprocess.cmd or watch.cmd."))
    return status


def _demo() -> int:
    journal = HOME / "ethanol-is-demo" / "index.html"
    status = _run("demo", "--out", str(journal.parent), "--language", wording().language)
    with suppress(OSError):  # the demo has said where the journal is, or why there is none
        os.startfile(journal)
    return status


def _watch(folders: list[str]) -> int:
    _tell_of_other_versions()
    # Otherwise a click in the window starts a selection, which holds up the program.
    with suppress(pywintypes.error):
        keyboard = win32console.GetStdHandle(win32console.STD_INPUT_HANDLE)
        keyboard.SetConsoleMode(keyboard.GetConsoleMode() & ~_QUICK_EDIT | _EXTENDED_FLAGS)
    return _run("watch", *folders)


def _install_service() -> int:
    if not ctypes.windll.shell32.IsUserAnAdmin():
        say(Message("Right-click install-service.cmd, and choose “Run as administrator”."))
        return 2
    # After an upgrade, the running service is still the earlier version.
    return _run("service", "install") or _run("service", "stop") or _run("service", "start")


def _tell_of_other_versions() -> None:
    for other in sorted(PROGRAM.parent.iterdir()):
        if other == PROGRAM or not (other / "python.exe").exists():
            continue
        if f"{other}\\".lower() in _service_command().lower():
            say(
                Message(
                    "The service still uses the earlier version. Right-click install-service.cmd, "
                    "and choose “Run as administrator”."
                )
            )
        elif _is_running(other):
            say(
                Message(
                    "The earlier version is still running. Close its window or end its task, "
                    "and start it again."
                )
            )
        else:
            say(Message("The earlier version in {folder} can be deleted.", folder=str(other)))


def _service_command() -> str:
    with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, _SERVICE_KEY) as key:
        return str(winreg.QueryValueEx(key, "ImagePath")[0])
    return ""


def _is_running(program: Path) -> bool:
    """Windows lets nobody open a running program for writing."""
    for file in program.glob("python*.exe"):
        try:
            win32file.CreateFile(
                str(file), win32file.GENERIC_WRITE, 0, None, win32file.OPEN_EXISTING, 0, None
            ).Close()
        except pywintypes.error as error:
            if error.winerror == winerror.ERROR_SHARING_VIOLATION:
                return True
    return False


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
