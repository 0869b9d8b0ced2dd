"""The smaller tables of the settings file."""

import codecs
from enum import StrEnum
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ethanol_is.method.concentration import ETHANOL_DENSITY_MG_L
from ethanol_is.method.precision import Method, PrecisionRange, TruenessRule
from ethanol_is.settings.fields import (
    AnyCase,
    Count,
    Day,
    Location,
    Moment,
    NotNegative,
    OneOrMore,
    Percent,
    Positive,
    Section,
    SettingError,
    Text,
    number_from,
)
from gc_exports.messages import Message
from gc_exports.records import DateOrder, DecimalMark, ReadOptions


class Role(StrEnum):
    CALIBRANT = "calibrant"
    CONTROL = "control"
    BLANK = "blank"
    SAMPLE = "sample"


def _trueness_rule(value: Any) -> TruenessRule:
    if (word := str(value).strip().lower()) in ("u", "precision"):
        return "U" if word == "u" else "precision"
    try:
        limit = number_from(value)
    except SettingError:
        limit = None
    if not isinstance(limit, int | float) or not 0 < limit < 100:
        raise SettingError(Message('Write "U", "precision", or a number of per cent.'))
    return float(limit)


def _known_encoding(name: str) -> str:
    try:
        b" ".decode(name, errors="ignore")
    except (LookupError, ValueError) as error:
        raise SettingError(Message('Name a known encoding, such as "cp1251".')) from error
    return codecs.lookup(name).name


def _range_from(value: Any) -> Any:
    ends = [number_from(end) for end in value] if isinstance(value, list | tuple) else []
    if (
        len(ends) != 2
        or not all(isinstance(end, int | float) for end in ends)
        or ends[0] >= ends[1]
    ):
        raise SettingError(Message("Write two numbers, the lower first, such as [0.3, 4.0]."))
    return ends


Range = Annotated[tuple[Positive, Positive], BeforeValidator(_range_from)]


class Lab(Section):
    name: str = ""
    address: str = ""
    procedure: str = ""  # the lab's own designation of the method, for protocols


class MethodSettings(Section):
    ethanol_density_mg_l: Annotated[Positive, Field(ge=780_000, le=800_000)] = ETHANOL_DENSITY_MG_L
    calibrant_injections: Annotated[Count, Field(ge=2)] = 2
    calibration_days: Annotated[Count, Field(ge=1, le=3660)] = 21
    shelf_life_months: Annotated[Count, Field(ge=1, le=120)] = 6
    trueness_limit: Annotated[TruenessRule, BeforeValidator(_trueness_rule)] = "U"
    min_resolution: Positive = 1.0
    retention_window_min: Positive = 0.05
    ethanol_area_tolerance_pct: Positive = 10.0
    rrf_range_fid: Range = (0.3, 4.0)
    rrf_range_ms: Range = (0.001, 0.1)


class WatchSettings(Section):
    settle_s: Annotated[Positive, Field(le=86_400)] = 0.5
    rescan_s: Annotated[Positive, Field(le=86_400)] = 10.0


class AddedStandard(Section):
    compound: Text
    mg_kg: Positive | None = None  # per kg of sample, where the sample sheet does not say
    added_ethanol_pct: NotNegative | None = None  # goes with mg_kg
    solution_mg_kg: Positive | None = None
    solution_strength_pct: Percent | None = None


class FolderRule(Section):
    """What the exports under a folder do not say, or say badly."""

    path: Location
    instrument: Text | None = None
    sequence: Text | None = None
    date: Day | None = None
    date_order: Annotated[DateOrder, AnyCase] | None = None
    decimal_mark: DecimalMark | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    signal: Annotated[tuple[Text, ...], OneOrMore] | None = None

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(self.date_order, self.decimal_mark, self.encoding)


class RoleRule(Section):
    role: Annotated[Role, AnyCase]
    solution: Text | None = None
    name: Text | None = None
    vial: Text | None = None
    folder: Text | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.name or self.vial or self.folder):
            raise SettingError(Message("Say which runs this is for: add name, vial or folder."))
        if self.role is Role.CONTROL and not self.solution:
            raise SettingError(Message("Name the certificate's solution."), "solution")
        if self.role in (Role.BLANK, Role.SAMPLE) and self.solution:
            raise SettingError(
                Message("Only a calibrant or a control has a solution. Remove this key."),
                "solution",
            )
        return self


class RetentionEntry(Section):
    instrument: Text | None = None
    signal: Text | None = None
    times_min: dict[str, Positive]


class Maintenance(Section):
    """A column change or a repair: calibrations from before it are overdue."""

    date: Moment
    instrument: Text | None = None
    note: str = ""


class PrecisionEntry(Section):
    compound: Text | None = None
    method: Annotated[Method, AnyCase] = Method.ETHANOL
    from_mg_l_aa: Positive
    to_mg_l_aa: Positive
    s_r_pct: Positive
    s_I_pct: Positive
    U_pct: Positive

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.to_mg_l_aa < self.from_mg_l_aa:
            raise SettingError(Message("This is below from_mg_l_aa."), "to_mg_l_aa")
        if self.s_I_pct < self.s_r_pct:
            raise SettingError(Message("s_I includes s_r, so it cannot be smaller."), "s_I_pct")
        return self

    @property
    def range(self) -> PrecisionRange:
        return PrecisionRange(
            self.from_mg_l_aa, self.to_mg_l_aa, self.s_r_pct, self.s_I_pct, self.U_pct
        )
