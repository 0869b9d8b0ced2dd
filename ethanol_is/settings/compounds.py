"""The compound catalogue: ours, extended by the lab."""

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Annotated, TypeVar

from ethanol_is.settings.fields import NAMELESS, Density, OneOrMore, Section, SettingError, Text
from gc_exports.messages import Message, Term
from gc_exports.tolerant.text import fold

ETHANOL = "ethanol"
METHANOL = "methanol"

Value = TypeVar("Value")

# What libraries and chemists append to a name without changing the substance.
_REMARK = re.compile(r"\s*\((?:cas|istd|is|impure|вс|вн\.?\s*ст\.?)\)|\s+istd$", re.IGNORECASE)
_INDEX_NAME = re.compile(r"(.+), (.+-)")  # "1-Propanol, 2-methyl-"


@dataclass(frozen=True)
class Compound:
    name: str
    name_ru: str
    density_kg_m3: float | None
    synonyms: tuple[str, ...]


class CompoundEntry(Section):
    """A new compound, or more names for a known one."""

    name: Text
    aliases: Annotated[tuple[Text, ...], OneOrMore] = ()
    name_ru: Text | None = None
    density_kg_m3: Density | None = None


def shipped_table(name: str) -> list[dict[str, str]]:
    text = (files("ethanol_is") / "data" / name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def _shipped_compounds() -> tuple[Compound, ...]:
    return tuple(
        Compound(
            row["name"],
            row["synonyms_ru"].split(";")[0],
            float(row["density_kg_m3"]),
            (*row["synonyms_en"].split(";"), *row["synonyms_ru"].split(";")),
        )
        for row in shipped_table("compounds.csv")
    )


class Catalogue:
    def __init__(self, entries: Iterable[CompoundEntry] = ()) -> None:
        self.compounds: dict[str, Compound] = {}
        self._by_spelling: dict[str, str] = {}
        for compound in _shipped_compounds():
            self._add(compound)
        for index, entry in enumerate(entries):
            name = self.find(entry.name) or entry.name
            known = self.compounds.get(name, Compound(name, name, None, ()))
            self._add(
                replace(
                    known,
                    name_ru=entry.name_ru or known.name_ru,
                    density_kg_m3=entry.density_kg_m3 or known.density_kg_m3,
                    synonyms=known.synonyms + entry.aliases,
                ),
                "compound",
                index,
            )

    def _add(self, compound: Compound, *key: str | int) -> None:
        self.compounds[compound.name] = compound
        for spelling in (compound.name, compound.name_ru, *compound.synonyms):
            if not fold(spelling):
                raise SettingError(NAMELESS, *key)
            owner = self._by_spelling.setdefault(fold(spelling), compound.name)
            if owner != compound.name:
                raise SettingError(
                    Message(
                        "“{name}” already means {owner}. One name cannot mean two compounds.",
                        name=spelling,
                        owner=owner,
                    ),
                    *key,
                )

    def find(self, label: str) -> str | None:
        """The catalogue's name for what a peak or a certificate calls `label`."""
        if name := self._by_spelling.get(fold(label)):
            return name
        bare = _REMARK.sub("", label)
        if inverted := _INDEX_NAME.fullmatch(bare):
            bare = inverted[2] + inverted[1]
        return self._by_spelling.get(fold(bare))

    def require(self, label: str, *key: str | int) -> str:
        if name := self.find(label):
            return name
        nearest = get_close_matches(fold(label), self._by_spelling, n=1, cutoff=0)[0]
        raise SettingError(
            Message(
                "“{name}” is not a known compound. Did you mean “{nearest}”? "
                "A new compound needs a [[compound]] entry.",
                name=label,
                nearest=self._by_spelling[nearest],
            ),
            *key,
        )

    def by_compound(self, values: Mapping[str, Value], *key: str | int) -> dict[str, Value]:
        """The same values under the catalogue's names."""
        renamed: dict[str, Value] = {}
        for label, value in values.items():
            name = self.require(label, *key, label)
            if name in renamed:
                message = Message("{name} is listed twice. Keep one.", name=Term(name))
                raise SettingError(message, *key, label)
            renamed[name] = value
        return renamed

    def in_order(self, names: Iterable[str]) -> list[str]:
        """In the catalogue's order, which starts with the usual order of elution."""
        wanted = set(names)
        return [name for name in self.compounds if name in wanted]
