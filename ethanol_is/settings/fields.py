"""The building blocks of settings: a strict table, and values as people type them."""

import os
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.records import DecimalMark
from gc_exports.tolerant.dates import parse_moment
from gc_exports.tolerant.numbers import parse_number
from gc_exports.tolerant.text import clean

DATE_ADVICE = Message("Write the date as year-month-day, such as 2024-03-05.")
NAMELESS = Message("A name needs a letter or a digit.")


class SettingError(InputError, ValueError):
    """A bad value. It is a ValueError so that pydantic adds the key it was found at."""

    def __init__(self, message: Message, *key: str | int) -> None:
        super().__init__(message)
        self.key = key  # further down than where pydantic finds it


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
        defer_build=True,
    )


def number_from(value: Any, decimal_mark: DecimalMark | None = None) -> Any:
    if isinstance(value, bool):
        raise SettingError(Message("Write a number here, such as 40.0."))
    try:
        return parse_number(value, decimal_mark) if isinstance(value, str) else value
    except InputError as error:
        raise SettingError(error.message) from error


def _moment_from(value: Any) -> date:
    try:
        moment = parse_moment(value) if isinstance(value, str) else value
    except InputError:
        moment = None
    if not isinstance(moment, date):
        raise SettingError(DATE_ADVICE)
    return moment.replace(tzinfo=None) if isinstance(moment, datetime) else moment


def day_from(value: Any) -> date:
    moment = _moment_from(value)
    return moment.date() if isinstance(moment, datetime) else moment


def _text_from(value: Any) -> Any:
    """Lot 12 may go without quotes, but as a number lot 1.10 would become 1.1."""
    if isinstance(value, float):
        raise SettingError(Message("Write text here, in quotes."))
    return clean(value) if isinstance(value, str) else value


def _path_from(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise SettingError(Message("Write a path here, in single quotes: 'D:\\reports'."))
    if any(character < " " for character in str(value)):
        raise SettingError(
            Message(
                "In double quotes a backslash changes the letter after it. "
                "Put the path in single quotes: 'D:\\reports'."
            )
        )
    folder = (info.context or {}).get("folder", "")
    return Path(os.path.abspath(os.path.join(folder, os.path.expanduser(str(value).strip()))))


# Lets one value stand for a list of one.
OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])

# For a word out of a fixed few.
AnyCase = BeforeValidator(lambda value: clean(value).lower() if isinstance(value, str) else value)

Text = Annotated[str, Field(min_length=1), BeforeValidator(_text_from)]
Count = Annotated[int, BeforeValidator(number_from)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(number_from)]
NotNegative = Annotated[float, Field(ge=0), BeforeValidator(number_from)]
Percent = Annotated[float, Field(ge=0, le=100), BeforeValidator(number_from)]
# A strength of 0.4 is a fraction typed for a percentage.
Strength = Annotated[float, Field(gt=1, le=100), BeforeValidator(number_from)]
Density = Annotated[float, Field(ge=500, le=2000), BeforeValidator(number_from)]
Day = Annotated[date, BeforeValidator(day_from)]
Moment = Annotated[datetime, BeforeValidator(_moment_from)]
Location = Annotated[Path, BeforeValidator(_path_from)]
