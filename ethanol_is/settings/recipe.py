"""The recipe of standards made by weighing, as typed."""

from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from ethanol_is.method.checks import at_most
from ethanol_is.method.concentration import ETHANOL_DENSITY_MG_L
from ethanol_is.method.weighing import Measured, Mixture, Reagent, WeighedSolution, Weighing
from ethanol_is.settings.amounts import Amount, Unit, parse_quantity, split_quantity
from ethanol_is.settings.certificates import CertificateHead, solution_key
from ethanol_is.settings.compounds import ETHANOL, METHANOL, Catalogue, CompoundEntry
from ethanol_is.settings.fields import NAMELESS, OneOrMore, Positive, Section, SettingError, Text
from gc_exports.messages import Message, Term

# No ethanol is free of these, and they dominate the low levels.
_IN_ANY_ETHANOL = ("acetaldehyde", METHANOL, "1-propanol", "2-propanol")


def _percentage(text: Any) -> Measured:
    value, uncertainty, unit = split_quantity(text) or (0, None, "")
    if uncertainty is None or unit not in ("", "%"):
        raise SettingError(
            Message('Write the value and its uncertainty in quotes, such as "99.8 +/- 0.1".')
        )
    if not (1 < value <= 100 and uncertainty < value):
        raise SettingError(
            Message("Write this in per cent: above 1, at most 100, and above its uncertainty.")
        )
    return Measured(value, uncertainty)


def _mass(text: Any) -> tuple[float, float | None]:
    value, uncertainty, unit = split_quantity(text) or (0, None, "")
    if value <= (uncertainty or 0) or uncertainty == 0 or unit not in ("", "g", "г"):
        raise SettingError(Message('Write a mass in grams, such as 94.52 or "94.52 +/- 0.02".'))
    return value, uncertainty


def _impurity(text: Any) -> tuple[float, float, Unit]:
    value, uncertainty, unit = parse_quantity(text)
    if uncertainty is None:
        raise SettingError(Message('Add the uncertainty, as in "(1.5 +/- 0.3) mg/L AA".'))
    return value, uncertainty, unit


Percentage = Annotated[Measured, PlainValidator(_percentage)]
Mass = Annotated[tuple[float, float | None], PlainValidator(_mass)]
Impurity = Annotated[tuple[float, float, Unit], PlainValidator(_impurity)]


class Base(Section):
    strength_pct: Percentage
    impurities: dict[str, Impurity] = {}  # noqa: RUF012 (pydantic copies defaults)


class WeighingEntry(Section):
    name: Text
    base_g: Mass | None = None
    water_g: Mass | None = None
    stock: Text | None = None
    stock_g: Mass | None = None
    added_g: dict[str, Mass] = {}  # noqa: RUF012

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not solution_key(self.name):
            raise SettingError(NAMELESS, "name")
        if bool(self.stock) != bool(self.stock_g):
            raise SettingError(Message("A dilution needs both stock and stock_g."))
        if not (self.stock or (self.base_g and self.added_g)):
            raise SettingError(Message("Give base_g and added_g, or a stock to dilute."))
        return self


class Recipe(CertificateHead):
    balance_uncertainty_g: Positive
    base: Base
    purity_pct: dict[str, Percentage]
    solution: Annotated[tuple[WeighingEntry, ...], Field(min_length=1), OneOrMore]
    compound: Annotated[tuple[CompoundEntry, ...], OneOrMore] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.calibrant_among([entry.name for entry in self.solution])
        for index, solution in enumerate(self.solutions):
            for name, value in solution.values.items():
                if value.uncertainty_mg_l_aa > value.mg_l_aa / 2:
                    message = Message(
                        "The uncertainty of {name} is over half its value, so this cannot serve "
                        "as a standard. Add more of it, or check the uncertainties.",
                        name=Term(name),
                    )
                    raise SettingError(message, "solution", index)
            richest_mg_l_aa = max(value.mg_l_aa for value in solution.values.values())
            if solution.strength_pct <= 1 or richest_mg_l_aa > ETHANOL_DENSITY_MG_L:
                raise SettingError(
                    Message("This holds too little ethanol. Check that all masses are in grams."),
                    "solution",
                    index,
                )
        return self

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.compound)

    @cached_property
    def solutions(self) -> list[WeighedSolution]:
        weighings: list[Weighing] = []
        for index, entry in enumerate(self.solution):
            weighings.append(self._weighing(entry, weighings, "solution", index))
        weighed_in = self.catalogue.in_order(name for each in weighings for name in each.added_g)
        reagents = {name: self._reagent(name) for name in weighed_in}
        return Mixture(self.base.strength_pct, reagents, weighings).solutions()

    def _weighing(self, entry: WeighingEntry, earlier: list[Weighing], *key: Any) -> Weighing:
        by_key = {solution_key(each.name): each for each in earlier}
        if solution_key(entry.name) in by_key:
            raise SettingError(Message("An earlier solution has this name."), *key, "name")
        stock = by_key.get(solution_key(entry.stock or ""))
        if entry.stock and not stock:
            raise SettingError(Message("Name a solution that stands above this."), *key, "stock")
        stock_g = self._measured(entry.stock_g)
        if stock:
            taken_g = sum(each.stock_g.value for each in earlier if each.stock == stock.name)
            if not at_most(taken_g + stock_g.value, sum(mass.value for mass in stock.masses_g)):
                raise SettingError(
                    Message("This takes more of the stock than is left of it."), *key, "stock_g"
                )
        added = self.catalogue.by_compound(entry.added_g, *key, "added_g")
        if ETHANOL in added:
            raise SettingError(Message("Ethanol comes from base_g alone."), *key, "added_g")
        return Weighing(
            entry.name,
            self._measured(entry.base_g),
            self._measured(entry.water_g),
            stock.name if stock else None,
            stock_g,
            {name: self._measured(mass) for name, mass in added.items()},
        )

    def _measured(self, mass: tuple[float, float | None] | None) -> Measured:
        return Measured(mass[0], mass[1] or self.balance_uncertainty_g) if mass else Measured(0, 0)

    def _reagent(self, name: str) -> Reagent:
        purity = self.catalogue.by_compound(self.purity_pct, "purity_pct").get(name)
        if purity is None:
            raise SettingError(Message("Add the purity of {name}.", name=Term(name)), "purity_pct")
        density = self.catalogue.compounds[name].density_kg_m3
        if density is None:
            raise SettingError(Message("Add density_kg_m3 for {name}.", name=name), "compound")
        return Reagent(purity, density, self._in_base(name))

    def _in_base(self, name: str) -> Measured:
        key = ("base", "impurities")
        stated = self.catalogue.by_compound(self.base.impurities, *key).get(name)
        if stated is None and name in _IN_ANY_ETHANOL:
            message = Message(
                "Say how much {name} the base holds already. If none is detected, "
                'give the detection limit as the uncertainty: "(0 +/- 0.5) mg/L AA".',
                name=Term(name),
            )
            raise SettingError(message, *key)
        value, uncertainty, unit = stated or (0, 0, Unit.MG_L_AA)
        try:
            scale = Amount(1, unit).mg_l_aa(self.catalogue.compounds[name], None, None)
        except SettingError as error:
            raise SettingError(error.message, *key, name) from error
        return Measured(value * scale, uncertainty * scale)
