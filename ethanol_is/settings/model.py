"""The settings as a whole, and the questions that the analysis asks of them."""

import os
from datetime import date
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import model_validator

from ethanol_is.method.precision import (
    DEFAULT_FOR_METHANOL,
    DEFAULT_FOR_OTHERS,
    Method,
    PrecisionRange,
)
from ethanol_is.settings.certificates import Certificate, CertificateEntry
from ethanol_is.settings.compounds import ETHANOL, METHANOL, Catalogue, CompoundEntry
from ethanol_is.settings.fields import AnyCase, Location, OneOrMore, Section, SettingError, Text
from ethanol_is.settings.products import Product, ProductEntry
from ethanol_is.settings.sections import (
    AddedStandard,
    FolderRule,
    Lab,
    Maintenance,
    MethodSettings,
    PrecisionEntry,
    RetentionEntry,
    RoleRule,
    WatchSettings,
)
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.tolerant.text import fold

Profile = dict[tuple[Method, str | None], tuple[PrecisionRange, ...]]

_NO_RULE = FolderRule.model_construct(path=Path())


def is_under(path: str | Path, folder: str | Path) -> bool:
    inner, outer = (os.path.normcase(os.path.join(each, "")) for each in (path, folder))
    return inner.startswith(outer)


class Settings(Section):
    language: Annotated[Literal["en", "ru"], AnyCase] = "en"
    data: Annotated[tuple[Location, ...], OneOrMore] = ()
    out: Location | None = None
    ledger: Location | None = None
    sample_sheet: Location | None = None
    form: Location | None = None
    templates: Location | None = None
    include: Annotated[tuple[Location, ...], OneOrMore] = ()
    signal: Annotated[tuple[Text, ...], OneOrMore] = ()
    lab: Lab = Lab.model_construct()
    method: MethodSettings = MethodSettings.model_construct()
    watch: WatchSettings = WatchSettings.model_construct()
    added_standard: AddedStandard | None = None
    certificate: Annotated[tuple[CertificateEntry, ...], OneOrMore] = ()
    compound: Annotated[tuple[CompoundEntry, ...], OneOrMore] = ()
    folder: Annotated[tuple[FolderRule, ...], OneOrMore] = ()
    role: Annotated[tuple[RoleRule, ...], OneOrMore] = ()
    product: Annotated[tuple[ProductEntry, ...], OneOrMore] = ()
    retention: Annotated[tuple[RetentionEntry, ...], OneOrMore] = ()
    maintenance: Annotated[tuple[Maintenance, ...], OneOrMore] = ()
    precision: Annotated[tuple[PrecisionEntry, ...], OneOrMore] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        # Resolving the names now refuses a bad one before any work.
        _ = self.catalogue, self.products, self.standard_compound
        _ = self._profile, self._retention_tables
        for earlier, later in pairwise(self.certificates):
            if earlier.valid_from == later.valid_from:
                raise SettingError(
                    Message(
                        "Two certificates start on {day}. Only one is in force at a time: "
                        "change a valid_from, or put all the solutions in one.",
                        day=later.valid_from,
                    ),
                    "certificate",
                )
        names = [fold(product.name) for product in self.product]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise SettingError(
                    Message("An earlier product has this name. Keep one."), "product", index, "name"
                )
        for index, rule in enumerate(self.role):
            if rule.solution and not any(c.solution(rule.solution) for c in self.certificates):
                raise SettingError(
                    Message("No certificate has this solution."), "role", index, "solution"
                )
        return self

    @property
    def out_folder(self) -> Path:
        if self.out is None:
            raise InputError(
                Message("Say where the reports go: set `out` in the settings, or give --out.")
            )
        return self.out

    @property
    def ledger_file(self) -> Path:
        return self.ledger or self.out_folder / "ledger.sqlite3"

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.compound)

    @cached_property
    def certificates(self) -> list[Certificate]:
        resolved = (
            entry.resolve(self.catalogue, "certificate", index)
            for index, entry in enumerate(self.certificate)
        )
        return sorted(resolved, key=lambda certificate: certificate.valid_from)

    def certificate_on(self, day: date) -> Certificate | None:
        return next((c for c in reversed(self.certificates) if c.valid_from <= day), None)

    @cached_property
    def products(self) -> list[Product]:
        return [
            entry.resolve(self.catalogue, "product", index)
            for index, entry in enumerate(self.product)
        ]

    @cached_property
    def standard_compound(self) -> str | None:
        if self.added_standard is None:
            return None
        key = ("added_standard", "compound")
        compound = self.catalogue.require(self.added_standard.compound, *key)
        if compound == ETHANOL:
            raise SettingError(
                Message("Name the compound that you add. Ethanol needs no setting."), *key
            )
        return compound

    def folder_rule(self, path: str | Path) -> FolderRule:
        """All the rules that cover a path as one; for each key the deepest folder wins."""
        rules = [rule for rule in self.folder if is_under(path, rule.path)]
        merged, *deeper = sorted(rules, key=lambda rule: len(rule.path.parts)) or [_NO_RULE]
        for rule in deeper:
            merged = merged.model_copy(update=rule.model_dump(exclude_none=True))
        return merged

    def precision_ranges(
        self, compound: str, method: Method = Method.ETHANOL
    ) -> tuple[PrecisionRange, ...]:
        """The lab's ranges, else the default ones, which only the ethanol method has."""
        own = self._profile.get((method, compound)) or self._profile.get((method, None))
        if own or method is not Method.ETHANOL:
            return own or ()
        return DEFAULT_FOR_METHANOL if compound == METHANOL else DEFAULT_FOR_OTHERS

    def retention_times_min(self, instrument: str, detector: str) -> dict[str, float]:
        """From the entry that names this instrument and signal most closely."""
        fitting = [
            (bool(entry.instrument), bool(entry.signal), -index)
            for index, entry in enumerate(self.retention)
            if fold(entry.instrument or instrument) == fold(instrument)
            and fold(entry.signal or detector) == fold(detector)
        ]
        return self._retention_tables[-max(fitting)[2]] if fitting else {}

    @cached_property
    def _retention_tables(self) -> list[dict[str, float]]:
        tables = []
        for index, entry in enumerate(self.retention):
            key = ("retention", index, "times_min")
            times = self.catalogue.by_compound(entry.times_min, *key)
            if ETHANOL not in times:
                raise SettingError(Message("Add ethanol's time: it corrects for drift."), *key)
            tables.append(times)
        return tables

    @cached_property
    def _profile(self) -> Profile:
        profile: Profile = {}
        by_level = sorted(enumerate(self.precision), key=lambda pair: pair[1].from_mg_l_aa)
        for index, entry in by_level:
            key = ("precision", index, "compound")
            compound = self.catalogue.require(entry.compound, *key) if entry.compound else None
            lower = profile.get((entry.method, compound), ())
            if lower and lower[-1].to_mg_l_aa > entry.from_mg_l_aa:
                raise SettingError(
                    Message("This range overlaps another of the same compound."), "precision", index
                )
            profile[entry.method, compound] = (*lower, entry.range)
        return profile
