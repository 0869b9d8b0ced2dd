"""The Windows service, hosted in Python itself: pywin32's own host breaks in an environment."""

import os
import site
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol

import pywintypes
import servicemanager
import win32file
import win32service
import win32serviceutil
import winerror

from gc_exports.errors import InputError
from gc_exports.messages import Message

NAME = "ethanol-is"
_RESTART_AFTER_MS = (5_000, 30_000, 60_000)  # the last holds for all later failures
_PATIENCE_S = 60
# An environment's python.exe only launches the real one, which Windows would not know as the
# service. So the real one is registered, and is told of the environment.
_IN_ENVIRONMENT = (
    "import site, sys; sys.executable = sys.argv.pop(1); site.addsitedir(sys.argv.pop(1)); "
    "from ethanol_is.cli import main; main()"
)
_ADVICE = {
    winerror.ERROR_ACCESS_DENIED: Message(
        "Only an administrator may do this. Open the command prompt with “Run as administrator”, "
        "or use Task Scheduler as the manual describes."
    ),
    winerror.ERROR_SERVICE_DOES_NOT_EXIST: Message(
        "The service is not installed. Install it with `ethanol-is service install`."
    ),
    winerror.ERROR_SERVICE_MARKED_FOR_DELETE: Message(
        "Windows is still removing the service. Close the Services window, and try again."
    ),
    winerror.ERROR_FAILED_SERVICE_CONTROLLER_CONNECT: Message(
        "Only Windows itself can run this. Use `ethanol-is service start` or `ethanol-is watch`."
    ),
}


class Job(Protocol):
    def run(self, on_start: Callable[[], None]) -> None: ...

    def stop(self) -> None: ...


def install(arguments: list[str]) -> None:
    """An installed service gets the new arguments, and keeps the account that it was given."""
    if site.ENABLE_USER_SITE and Path(__file__).is_relative_to(site.getusersitepackages()):
        raise InputError(
            Message(
                "The program is installed for your account alone, where a service cannot find it. "
                "Install it for all users, or in a virtual environment."
            )
        )
    command = subprocess.list2cmdline([*_python(), *arguments])
    kind = (
        win32service.SERVICE_WIN32_OWN_PROCESS,
        win32service.SERVICE_AUTO_START,
        win32service.SERVICE_ERROR_NORMAL,
    )
    rest = (command, None, 0, None, None, None)
    with _explained(), _closing(_manager(win32service.SC_MANAGER_ALL_ACCESS)) as manager:
        everything = win32service.SERVICE_ALL_ACCESS
        try:
            handle = win32service.CreateService(manager, NAME, NAME, everything, *kind, *rest)
        except pywintypes.error as error:
            if error.winerror != winerror.ERROR_SERVICE_EXISTS:
                raise
            handle = win32service.OpenService(manager, NAME, everything)
            win32service.ChangeServiceConfig(handle, *kind, *rest, NAME)
        with _closing(handle):
            _configure(handle)


def _python() -> list[str]:
    if sys.prefix == sys.base_prefix:
        return [sys.executable, "-P", "-m", "ethanol_is"]
    real, packages = Path(sys.base_prefix, "python.exe"), Path(sys.prefix, "Lib", "site-packages")
    return [str(real), "-P", "-S", "-c", _IN_ENVIRONMENT, sys.executable, str(packages)]


def _configure(handle: Any) -> None:
    description = "Writes spirits reports as the gas chromatograph exports its runs."
    win32service.ChangeServiceConfig2(handle, win32service.SERVICE_CONFIG_DESCRIPTION, description)
    actions = [(win32service.SC_ACTION_RESTART, delay) for delay in _RESTART_AFTER_MS]
    win32service.ChangeServiceConfig2(
        handle,
        win32service.SERVICE_CONFIG_FAILURE_ACTIONS,
        {"ResetPeriod": 86_400, "RebootMsg": "", "Command": "", "Actions": actions},
    )
    # Not only after a crash, but also when the service itself reports that it has failed.
    flag = win32service.SERVICE_CONFIG_FAILURE_ACTIONS_FLAG
    with _explained(winerror.ERROR_INVALID_LEVEL):  # Wine has no such setting
        win32service.ChangeServiceConfig2(handle, flag, True)


def refuse_mapped_drives(places: Iterable[Path]) -> None:
    for place in places:
        drive = place.absolute().drive
        if drive.endswith(":") and win32file.GetDriveType(f"{drive}\\") == win32file.DRIVE_REMOTE:
            message = Message(
                "A service cannot see the network drive {drive}. Name the folder by its network "
                "path instead: {path}",
                drive=drive,
                path=os.path.realpath(place),
            )
            raise InputError(message, place)


def start() -> None:
    with _explained(winerror.ERROR_SERVICE_ALREADY_RUNNING):
        win32serviceutil.StartService(NAME)
    if _state_after(win32service.SERVICE_START_PENDING) != win32service.SERVICE_RUNNING:
        raise InputError(
            Message(
                "The service did not start. Run `ethanol-is watch` with the same settings to see "
                "why. The cause is also in the Application log of Windows."
            )
        )


def stop() -> None:
    _state_after(win32service.SERVICE_START_PENDING)
    with _explained(winerror.ERROR_SERVICE_NOT_ACTIVE, winerror.ERROR_SERVICE_CANNOT_ACCEPT_CTRL):
        win32serviceutil.StopService(NAME)
    state = _state_after(win32service.SERVICE_RUNNING, win32service.SERVICE_STOP_PENDING)
    if state != win32service.SERVICE_STOPPED:
        raise InputError(Message("The service has not stopped yet. Wait a minute, and try again."))


def remove() -> None:
    stop()
    with (
        _explained(),
        _closing(_manager(win32service.SC_MANAGER_CONNECT)) as manager,
        _closing(win32service.OpenService(manager, NAME, win32service.SERVICE_ALL_ACCESS)) as own,
    ):
        win32service.DeleteService(own)


def host(make_job: Callable[[], Job]) -> None:
    """Windows waits only so long for a service to report, so the job is made after that."""

    class Service(win32serviceutil.ServiceFramework):  # type: ignore[misc]
        _svc_name_ = NAME

        def SvcRun(self) -> None:
            self.ReportServiceStatus(win32service.SERVICE_START_PENDING, _PATIENCE_S * 1000)
            try:
                self.job = make_job()
                self.job.run(lambda: self.ReportServiceStatus(win32service.SERVICE_RUNNING))
            except Exception as error:
                text = str(error) if isinstance(error, InputError) else traceback.format_exc()
                with suppress(pywintypes.error):
                    servicemanager.LogErrorMsg(text)
                failed = winerror.ERROR_SERVICE_SPECIFIC_ERROR
                self.ReportServiceStatus(win32service.SERVICE_STOPPED, 0, failed, 2)
                os._exit(2)  # or pywin32 would go on to report a clean stop

        def SvcStop(self) -> None:
            self.ReportServiceStatus(win32service.SERVICE_STOP_PENDING, _PATIENCE_S * 1000)
            self.job.stop()

        SvcShutdown = SvcStop

    with _explained():
        servicemanager.Initialize(NAME)
        servicemanager.PrepareToHostSingle(Service)
        servicemanager.StartServiceCtrlDispatcher()


def _state_after(*passing: int) -> int:
    deadline = time.monotonic() + _PATIENCE_S
    while True:
        with _explained():
            state: int = win32serviceutil.QueryServiceStatus(NAME)[1]
        if state not in passing or time.monotonic() > deadline:
            return state
        time.sleep(0.2)


def _manager(access: int) -> Any:
    return win32service.OpenSCManager(None, None, access)


@contextmanager
def _closing(handle: Any) -> Iterator[Any]:
    try:
        yield handle
    finally:
        win32service.CloseServiceHandle(handle)


@contextmanager
def _explained(*harmless: int) -> Iterator[None]:
    try:
        yield
    except pywintypes.error as error:
        if error.winerror not in harmless:
            other = Message("Windows refused: {reason}", reason=error.strerror)
            raise InputError(_ADVICE.get(error.winerror, other)) from error
