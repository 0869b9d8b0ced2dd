"""One thing that the doctor has to say."""

from enum import IntEnum
from os import PathLike
from typing import NamedTuple

from gc_exports.errors import InputError
from gc_exports.messages import Message


class Level(IntEnum):
    FINE = 0
    NOTE = 1  # it will work, but is worth knowing
    CHANGE = 2


class Diagnosis(NamedTuple):
    level: Level
    message: Message
    path: str | PathLike[str] | None = None


def to_change(problem: InputError) -> Diagnosis:
    return Diagnosis(Level.CHANGE, problem.message, problem.path)
