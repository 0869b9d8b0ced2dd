"""Concentrations as certificates and regulations print them: a number and its unit."""

import re
from dataclasses import astuple, dataclass
from enum import StrEnum
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from ethanol_is.method.concentration import METHANOL_DENSITY_MG_L, per_absolute_alcohol
from ethanol_is.settings.compounds import METHANOL, Compound
from ethanol_is.settings.fields import SettingError, number_from
from gc_exports.messages import Message
from gc_exports.tolerant.numbers import decimal_mark_of
from gc_exports.tolerant.text import clean


class Unit(StrEnum):
    MG_L = "mg/L"
    MG_L_AA = "mg/L AA"
    G_HL_AA = "g/hL AA"
    PCT_V_V = "% v/v"
    PCT_V_V_AA = "% v/v AA"
    MG_KG = "mg/kg"


_PER_LITRE = r"(?:mg|мг)/(?:l|dm3|л|дм3)"
_BY_VOLUME = r"(?:%(?:v/v|vol|об|об/об)|(?:v/v|vol|об)%)"
_ABSOLUTE = (
    r"(?:[aа]{2}|б/?с|а/?с|(?:of)?(?:absolute|anhydrous|pure)(?:alcohol|ethanol)"
    r"|(?:впересчетена)?(?:безв(?:одного|одный)?|абс(?:олютного|олютный)?)спирта?)"
)
_SPELLINGS = {
    Unit.MG_L: _PER_LITRE,
    Unit.MG_L_AA: _PER_LITRE + _ABSOLUTE,
    Unit.G_HL_AA: r"(?:g/hl|г/гл)" + _ABSOLUTE,
    Unit.PCT_V_V: _BY_VOLUME,
    Unit.PCT_V_V_AA: _BY_VOLUME + _ABSOLUTE,
    Unit.MG_KG: r"mg/kg|мг/кг",
}
_NUMBER = r"\d[\d\s.,]*(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"\(?\s*({_NUMBER})(?:(?:±|\+/?-)\s*({_NUMBER}))?\s*\)?(.*)")


@dataclass(frozen=True)
class Amount:
    value: float
    unit: Unit
    uncertainty_pct: float | None = None

    def mg_l_aa(
        self, compound: Compound | None, strength_pct: float | None, density_kg_m3: float | None
    ) -> float:
        """Raises SettingError where the unit needs something that is not known."""
        if self.unit is Unit.MG_L_AA:
            return self.value
        if self.unit is Unit.G_HL_AA:
            return self.value * 10
        if self.unit is Unit.PCT_V_V_AA:
            return self.value / 100 * pure_mg_l(compound)
        if strength_pct is None or density_kg_m3 is None:
            raise SettingError(
                Message("Give this per absolute alcohol: in mg/L AA, g/hL AA or % v/v AA.")
            )
        if self.unit is Unit.PCT_V_V:
            return per_absolute_alcohol(self.value / 100 * pure_mg_l(compound), strength_pct)
        kg_l = density_kg_m3 / 1000 if self.unit is Unit.MG_KG else 1
        return per_absolute_alcohol(self.value * kg_l, strength_pct)


def pure_mg_l(compound: Compound | None) -> float:
    if compound is None or compound.density_kg_m3 is None:
        raise SettingError(
            Message(
                "% v/v needs one compound with a known density. "
                "Use a mass unit, or add density_kg_m3 to its [[compound]] entry."
            )
        )
    return METHANOL_DENSITY_MG_L if compound.name == METHANOL else compound.density_kg_m3 * 1000


def split_quantity(text: Any) -> tuple[float, float | None, str] | None:
    """The value, the uncertainty after its ±, and the rest: the unit. None without a number."""
    found = _QUANTITY.fullmatch(clean(str(text)))
    if not found:
        return None
    value, uncertainty, rest = found.groups("")
    # Russian never sets off thousands with a comma, so 4,900 мг/дм3 is not in doubt.
    mark = decimal_mark_of([value, uncertainty], "," if re.search("[а-я]", rest.lower()) else None)
    # A point is always decimal: only a comma is ever settled by its surroundings.
    value, uncertainty = (
        number_from(number, "," if mark == "," and "," in number else None)
        for number in (value, uncertainty)
    )
    return value, uncertainty, rest.strip()


def parse_quantity(text: Any) -> tuple[float, float | None, Unit]:
    """Reads `4.90 mg/L`, `4,90 мг/дм3` or `(4.90 ± 0.20) mg/L`."""
    if parts := split_quantity(text):
        value, uncertainty, rest = parts
        spelling = re.sub(r"[\s.,()^]", "", rest.casefold().replace("³", "3").replace("ё", "е"))
        for unit, form in _SPELLINGS.items():
            if re.fullmatch(form, spelling):
                return value, uncertainty, unit
    raise SettingError(
        Message(
            '“{text}” needs a number and a unit, such as "4.90 mg/L" or "(4.90 ± 0.20) mg/L". '
            "The units are: {units}.",
            text=str(text),
            units=[str(unit) for unit in Unit],
        )
    )


def parse_amount(text: Any) -> Amount:
    value, uncertainty, unit = parse_quantity(text)
    if not value:
        raise SettingError(Message("The value must be above zero. Leave out what is absent."))
    if uncertainty and uncertainty >= value:
        raise SettingError(
            Message("The number after ± is in the value's own unit, and must be below the value.")
        )
    return Amount(value, unit, uncertainty / value * 100 if uncertainty else None)


AmountText = Annotated[Amount, PlainValidator(parse_amount), PlainSerializer(astuple)]
