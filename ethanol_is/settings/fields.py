"""The building blocks of settings: a strict table, and values as people type them."""

import os
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.tolerant.dates import parse_moment
from gc_exports.tolerant.numbers import parse_number


class SettingError(ValueError):
    """A bad value. It is a ValueError so that pydantic adds the key it was found at."""

    def __init__(self, message: Message, *key: str | int) -> None:
        super().__init__(message)
        self.message = message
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


def number_from(value: Any) -> Any:
    if isinstance(value, bool):
        raise SettingError(Message("Write a number here, such as 40.0."))
    try:
        return parse_number(value) if isinstance(value, str) else value
    except InputError as error:
        raise SettingError(error.message) from error


def _moment_from(value: Any) -> date:
    try:
        moment = parse_moment(value) if isinstance(value, str) else value
    except InputError:
        moment = None
    if not isinstance(moment, date):
        raise SettingError(Message("Write the date as year-month-day, such as 2024-03-05."))
    return moment.replace(tzinfo=None) if isinstance(moment, datetime) else moment


def _day_from(value: Any) -> date:
    moment = _moment_from(value)
    return moment.date() if isinstance(moment, datetime) else moment


def _from_settings_folder(path: Path, info: ValidationInfo) -> Path:
    if any(character < " " for character in str(path)):
        raise SettingError(
            Message(
                "In double quotes a backslash changes the letter after it. "
                "Put the path in single quotes: 'D:\\reports'."
            )
        )
    folder = (info.context or {}).get("folder", "")
    return Path(os.path.abspath(os.path.join(folder, os.path.expanduser(path))))


# Lets one value stand for a list of one.
OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])

Text = Annotated[str, Field(min_length=1)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(number_from)]
Percent = Annotated[float, Field(ge=0, le=100), BeforeValidator(number_from)]
# A strength of 0.4 is a fraction typed for a percentage.
Strength = Annotated[float, Field(gt=1, le=100), BeforeValidator(number_from)]
Density = Annotated[float, Field(ge=500, le=2000), BeforeValidator(number_from)]
Day = Annotated[date, BeforeValidator(_day_from)]
Moment = Annotated[datetime, BeforeValidator(_moment_from)]
Location = Annotated[Path, AfterValidator(_from_settings_folder)]
