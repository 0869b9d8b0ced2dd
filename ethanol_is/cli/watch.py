"""`watch` and `status`."""

import gc
import os
import signal
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ethanol_is.cli.options import (
    DEFAULT_CONFIG,
    AsJson,
    Config,
    Folders,
    Out,
    settings_from,
    speak_as_in,
)
from ethanol_is.cli.output import print_json, say, wording
from gc_exports.errors import InputError
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.watching.status import Status

_MOST_LISTED = 20


def watch(folders: Folders = None, config: Config = DEFAULT_CONFIG, out: Out = None) -> None:
    """Report each run as it appears in the data folders, until stopped."""
    import logging

    from ethanol_is.watching.logs import Console, logging_to
    from ethanol_is.watching.watcher import Watcher

    speak_as_in(config)
    watcher = Watcher(config, folders or (), out)
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: watcher.stop())
    with logging_to(Console(wording())):
        watcher.run(lambda: logging.getLogger(__name__).info(Message("Press Ctrl+C to stop.")))


def status(
    config: Config = DEFAULT_CONFIG,
    out: Out = None,
    as_json: AsJson = False,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict", help="Exit with status 3 if a calibration is missing, overdue or failed."
        ),
    ] = False,
) -> None:
    """Tell whether the watcher runs, when calibrations are due, and what needs attention."""
    gc.disable()  # it would take a sixth of this command's short life
    from ethanol_is.watching.status import read_status

    try:
        found = read_status(settings_from(config, out=out).ledger_file, None)
    except InputError as problem:
        found = read_status(_ledger_despite_mistakes(config, out), problem)
    if as_json:
        print_json(found.to_json())
    else:
        _tell(found)
    gc.freeze()  # or it would run once more at exit
    raise typer.Exit(found.exit_status(strict))


def _ledger_despite_mistakes(config: Path, out: Path | None) -> Path | None:
    """A watcher goes on under broken settings, so their sound lines are read one by one."""
    import tomllib

    from gc_exports.tolerant.text import decode, read_bytes

    places = {}
    with suppress(InputError):
        for line in decode(read_bytes(config)).splitlines():
            with suppress(tomllib.TOMLDecodeError):
                for key, value in tomllib.loads(line).items():
                    if key in ("ledger", "out") and isinstance(value, str):
                        places[key] = config.parent / os.path.expanduser(value.strip())
    folder = out or places.get("out")
    return places.get("ledger") or (folder / "ledger.sqlite3" if folder else None)


def _tell(found: "Status") -> None:
    from ethanol_is.analysis.overview import instrument_title

    if found.heartbeat and found.state:
        say(found.heartbeat.text(found.state))
        for folder in found.heartbeat.folders:
            say(Message("  Data folder: {folder}", folder=folder))
    elif not found.is_unusable:
        say(Message("No watcher has run yet. Start one with `ethanol-is watch`."))
    if batches := found.overview.batches:
        say(
            Message(
                "Runs: {runs}. Batches: {batches}. The latest is {batch}.",
                runs=sum(batch["runs"] for batch in batches),
                batches=len(batches),
                batch=batches[-1]["id"],
            )
        )
    for calibration in found.calibrations:
        for line in calibration.lines:
            say(line)
    for name in found.uncalibrated:
        say(Message("{instrument}: no calibration.", instrument=instrument_title(name)))
    if found.problems:
        say(Message("What needs attention"))
    for problem in found.problems[:_MOST_LISTED]:
        where = f"{problem.path}: " if problem.path else ""
        say(f"  ! {where}{wording().say(problem.message)}")
    if (more := len(found.problems) - _MOST_LISTED) > 0:
        say(Message("  The journal has {count} more.", count=more))
