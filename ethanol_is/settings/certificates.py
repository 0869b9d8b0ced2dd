"""Certificates of standard solutions: as typed, and as values in mg/L AA."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from ethanol_is.method.concentration import ETHANOL_DENSITY_MG_L
from ethanol_is.method.strength import density_kg_m3, mass_fraction_of
from ethanol_is.settings.amounts import Amount, AmountText
from ethanol_is.settings.compounds import ETHANOL, Catalogue
from ethanol_is.settings.fields import (
    NAMELESS,
    Day,
    Density,
    Positive,
    Section,
    SettingError,
    Strength,
    Text,
)
from gc_exports.messages import Message
from gc_exports.tolerant.text import fold

# Before a letter only: a solution "GSO 1" must not claim the samples called "1".
_PREFIX = re.compile(rf"^(?:{fold('ГСО')}|gso)(?:8405(?:\.2003)?)?(?=[^\W\d])")


@lru_cache(maxsize=4096)
def solution_key(name: str) -> str:
    """Equal for PB-1, РВ-1, PВ 1, pb1, RV-1 and ГСО РВ-1; not for PB-10 or PB-1.0."""
    key = _PREFIX.sub("", fold(name))
    return re.sub(rf"^(?:rv|{fold('PB')})0*(?=\d)", "pb", key)


@dataclass(frozen=True)
class Certified:
    mg_l_aa: float
    printed: Amount
    uncertainty_pct: float | None  # expanded


@dataclass(frozen=True)
class Solution:
    name: str
    strength_pct: float
    density_kg_m3: float
    values: dict[str, Certified]


@dataclass(frozen=True)
class Certificate:
    name: str
    lot: str | None
    valid_from: date
    valid_until: date | None
    opened: date | None
    example: bool
    calibrant: str
    solutions: tuple[Solution, ...]

    def solution(self, name: str) -> Solution | None:
        key = solution_key(name)
        return next((each for each in self.solutions if solution_key(each.name) == key), None)


class SolutionEntry(Section):
    """Compounds with their amounts. A solution may have a strength or density of its own."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, AmountText]

    strength_pct: Strength | None = None
    density_kg_m3: Density | None = None


class CertificateHead(Section):
    """What a certificate says besides its values. A recipe of weighings says the same."""

    name: Text
    lot: Text | None = None
    valid_from: Day
    valid_until: Day | None = None
    opened: Day | None = None
    calibrant: Text = "PB-1"
    example: bool = False

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if self.valid_until and self.valid_until < self.valid_from:
            raise SettingError(Message("This is before valid_from."), "valid_until")
        return self

    def calibrant_among(self, names: list[str], *key: Any) -> str:
        for name in names:
            if solution_key(name) == solution_key(self.calibrant):
                return name
        message = Message(
            "The calibrant “{name}” has no values. Add them, or name one of: {known}.",
            name=self.calibrant,
            known=names,
        )
        raise SettingError(message, *key, "calibrant")


class CertificateEntry(CertificateHead):
    strength_pct: Strength
    uncertainty_pct: Annotated[Positive, Field(lt=100)] | None = None
    solutions: Annotated[dict[str, SolutionEntry], Field(min_length=1)]

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if not all(map(solution_key, self.solutions)):
            raise SettingError(NAMELESS, "solutions")
        if len({solution_key(name) for name in self.solutions}) < len(self.solutions):
            raise SettingError(
                Message("Two of these names mean the same solution. Keep one."), "solutions"
            )
        return self

    def resolve(self, catalogue: Catalogue, *key: Any) -> Certificate:
        solutions = tuple(
            self._solution(name, entry, catalogue, *key, "solutions", name)
            for name, entry in self.solutions.items()
        )
        return Certificate(
            self.name,
            self.lot,
            self.valid_from,
            self.valid_until,
            self.opened,
            self.example,
            self.calibrant_among(list(self.solutions), *key),
            solutions,
        )

    def _solution(
        self, name: str, entry: SolutionEntry, catalogue: Catalogue, *key: Any
    ) -> Solution:
        strength_pct = entry.strength_pct or self.strength_pct
        density = entry.density_kg_m3 or density_kg_m3(mass_fraction_of(strength_pct))
        values: dict[str, Certified] = {}
        for label, amount in (entry.model_extra or {}).items():
            compound = catalogue.require(label, *key, label)
            if compound in values or compound == ETHANOL:
                raise SettingError(
                    Message("List each congener once, and leave ethanol to strength_pct."),
                    *key,
                    label,
                )
            try:
                mg_l_aa = amount.mg_l_aa(catalogue.compounds[compound], strength_pct, density)
            except SettingError as error:
                raise SettingError(error.message, *key, label) from error
            if mg_l_aa > ETHANOL_DENSITY_MG_L:
                raise SettingError(
                    Message("This is more than the ethanol itself. Check the unit."), *key, label
                )
            uncertainty_pct = amount.uncertainty_pct or self.uncertainty_pct
            values[compound] = Certified(mg_l_aa, amount, uncertainty_pct)
        if not values:
            raise SettingError(Message("Enter this solution's certified values."), *key)
        return Solution(name, strength_pct, density, values)
