"""Products: their usual strength and their legal limits."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, Literal

from ethanol_is.method.sums import SUMS
from ethanol_is.settings.amounts import AmountText
from ethanol_is.settings.compounds import Catalogue, shipped_table
from ethanol_is.settings.fields import OneOrMore, Section, SettingError, Strength, Text
from gc_exports.messages import Message, Term
from gc_exports.tolerant.text import fold

SUM_SPELLINGS = {fold(name): name for name in SUMS} | {
    fold(spelling): name
    for spelling, name in {
        "acetaldehyde + acetal": "aldehydes",
        "higher alcohols (EU sum)": "higher alcohols",
        "сивушное масло": "fusel oil",
        "сложные эфиры": "esters",
        "высшие спирты": "higher alcohols",
        "альдегиды": "aldehydes",
        "летучие вещества": "volatile substances",
    }.items()
}
_SWEET = re.compile(r"\b(wines?|liqueurs?|vermouth|вин[оа]|лик[её]ры?|наливка|вермут)\b", re.I)
_DISTILLED = re.compile(r"spirit|distillate|brandy|спирт|дистиллят", re.I)


@dataclass(frozen=True)
class Limit:
    quantity: str  # a compound or a sum
    bound: Literal["max", "min"]
    mg_l_aa: float
    source: str


@dataclass(frozen=True)
class Product:
    name: str
    samples: tuple[str, ...] = ()
    strength_pct: float | None = None
    limits: tuple[Limit, ...] = ()
    needs_distillation: bool = False


def is_sweet(product_name: str) -> bool:
    return bool(_SWEET.search(product_name)) and not _DISTILLED.search(product_name)


@cache
def eu_limits() -> dict[str, tuple[Limit, ...]]:
    limits: dict[str, tuple[Limit, ...]] = {}
    for row in shipped_table("eu_limits.csv"):
        limit = Limit(
            SUM_SPELLINGS.get(fold(row["quantity"]), row["quantity"]),
            "max" if row["bound"] == "max" else "min",
            float(row["mg_l_aa"]),
            Term(f"{row['regulation']}, {row['category']}"),
        )
        limits[row["category"]] = (*limits.get(row["category"], ()), limit)
    return limits


def find_eu_category(name: str) -> str | None:
    """By its full name, with or without the article number: `brandy (5)` or `brandy`."""
    for category in eu_limits():
        if fold(name) in (fold(category), fold(category.rpartition(" (")[0])):
            return category
    return None


class ProductEntry(Section):
    name: Text
    samples: Annotated[tuple[Text, ...], OneOrMore] = ()
    strength_pct: Strength | None = None
    eu_category: Text | None = None
    limits_source: Text = ""
    maximum: dict[str, AmountText] = {}  # noqa: RUF012 (pydantic copies defaults)
    minimum: dict[str, AmountText] = {}  # noqa: RUF012
    needs_distillation: bool | None = None

    def resolve(self, catalogue: Catalogue, *key: Any) -> Product:
        limits = (
            *self._eu_limits(*key, "eu_category"),
            *self._own_limits("max", catalogue, *key, "maximum"),
            *self._own_limits("min", catalogue, *key, "minimum"),
        )
        sweet = is_sweet(self.name) if self.needs_distillation is None else self.needs_distillation
        return Product(self.name, self.samples, self.strength_pct, limits, sweet)

    def _eu_limits(self, *key: Any) -> tuple[Limit, ...]:
        if self.eu_category is None:
            return ()
        if category := find_eu_category(self.eu_category):
            return eu_limits()[category]
        nearest = get_close_matches(self.eu_category, eu_limits(), n=1, cutoff=0)[0]
        raise SettingError(
            Message("There is no such EU category. Did you mean “{nearest}”?", nearest=nearest),
            *key,
        )

    def _own_limits(
        self, bound: Literal["max", "min"], catalogue: Catalogue, *key: Any
    ) -> list[Limit]:
        limits = []
        for label, amount in (self.maximum if bound == "max" else self.minimum).items():
            quantity = SUM_SPELLINGS.get(fold(label)) or catalogue.require(label, *key, label)
            try:
                mg_l_aa = amount.mg_l_aa(catalogue.compounds.get(quantity), None, None)
            except SettingError as error:
                raise SettingError(error.message, *key, label) from error
            limits.append(Limit(quantity, bound, mg_l_aa, self.limits_source))
        return limits
