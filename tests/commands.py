"""Runs a command in the test's own process, which is much quicker than in a new one."""

import io
from contextlib import chdir, redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

import pytest

from ethanol_is.cli import main
from ethanol_is.cli.output import speak


class Ran(NamedTuple):
    status: int
    out: str
    err: str


def run(lab, *arguments):
    with (
        chdir(lab.folder),
        patch("sys.argv", ["ethanol-is", *map(str, arguments)]),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
        pytest.raises(SystemExit) as ended,
    ):
        main()
    speak("en")
    return Ran(ended.value.code or 0, out.getvalue(), err.getvalue())


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
