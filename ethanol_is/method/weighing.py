"""Standards made by weighing: their concentrations, and the uncertainty of those."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import hypot

from ethanol_is.method.concentration import ETHANOL_DENSITY_MG_L
from ethanol_is.method.strength import density_kg_m3, mass_fraction_of


@dataclass(frozen=True, eq=False)
class Measured:
    """One independent input. Two weighings that read the same are still two."""

    value: float
    uncertainty: float  # expanded, k = 2


@dataclass(frozen=True)
class Reagent:
    purity_pct: Measured
    density_kg_m3: float
    in_base_mg_l_aa: Measured


@dataclass(frozen=True)
class Weighing:
    """What went into one flask. Its stock is an earlier flask."""

    name: str
    base_g: Measured
    water_g: Measured
    stock: str | None
    stock_g: Measured
    added_g: Mapping[str, Measured]

    @property
    def masses_g(self) -> list[Measured]:
        return [self.base_g, self.water_g, self.stock_g, *self.added_g.values()]


@dataclass(frozen=True)
class WeighedValue:
    mg_l_aa: float
    contributions_mg_l_aa: dict[str, float]  # to the uncertainty, by source

    @property
    def uncertainty_mg_l_aa(self) -> float:
        return hypot(*self.contributions_mg_l_aa.values())


@dataclass(frozen=True)
class WeighedSolution:
    name: str
    strength_pct: float
    density_kg_m3: float
    values: dict[str, WeighedValue]


@dataclass(frozen=True)
class _Flask:
    ethanol_g: float
    water_g: float
    reagents_g: dict[str, float]

    @property
    def mass_g(self) -> float:
        return self.ethanol_g + self.water_g + sum(self.reagents_g.values())


_Reading = Callable[[Measured], float]


@dataclass(frozen=True)
class Mixture:
    base_strength_pct: Measured
    reagents: Mapping[str, Reagent]
    weighings: Sequence[Weighing]

    def solutions(self) -> list[WeighedSolution]:
        """Each input is moved in turn through all the flasks, so that a dilution inherits its
        stock's errors, and the base that they share counts once (the GUM's law of propagation).
        """
        flasks = self._flasks(lambda each: each.value)
        values = self._mg_l_aa(lambda each: each.value)
        effects = {
            source: [self._effect_of(each, values) for each in inputs if each.uncertainty]
            for source, inputs in self._inputs().items()
        }

        def weighed(key: tuple[str, str]) -> WeighedValue:
            budget = {source: hypot(*(e[key] for e in each)) for source, each in effects.items()}
            return WeighedValue(values[key], budget)

        return [
            WeighedSolution(
                name,
                *self._strength_and_density(flask),
                {compound: weighed((name, compound)) for compound in flask.reagents_g},
            )
            for name, flask in flasks.items()
        ]

    def _inputs(self) -> dict[str, list[Measured]]:
        return {
            "balance": [mass for each in self.weighings for mass in each.masses_g],
            "purity": [reagent.purity_pct for reagent in self.reagents.values()],
            "strength": [self.base_strength_pct],
            "impurity": [reagent.in_base_mg_l_aa for reagent in self.reagents.values()],
        }

    def _effect_of(
        self, moved: Measured, values: dict[tuple[str, str], float]
    ) -> dict[tuple[str, str], float]:
        # A small step, and downward: a strength cannot go past 100 %.
        step = 1e-3
        after = self._mg_l_aa(lambda each: each.value - (each is moved) * step * each.uncertainty)
        return {key: (values[key] - after[key]) / step for key in values}

    def _mg_l_aa(self, read: _Reading) -> dict[tuple[str, str], float]:
        """By flask and compound. All ethanol comes from the base, and brings its impurities."""
        values = {}
        for name, flask in self._flasks(read).items():
            for compound, mass_g in flask.reagents_g.items():
                reagent = self.reagents[compound]
                pure_g = mass_g * read(reagent.purity_pct) / 100
                added = pure_g / flask.ethanol_g * ETHANOL_DENSITY_MG_L
                values[name, compound] = added + read(reagent.in_base_mg_l_aa)
        return values

    def _flasks(self, read: _Reading) -> dict[str, _Flask]:
        ethanol_fraction = mass_fraction_of(read(self.base_strength_pct))
        flasks: dict[str, _Flask] = {}
        for each in self.weighings:
            ethanol_g = read(each.base_g) * ethanol_fraction
            water_g = read(each.base_g) - ethanol_g + read(each.water_g)
            reagents_g = {compound: read(mass) for compound, mass in each.added_g.items()}
            if each.stock is not None:
                stock = flasks[each.stock]
                share = read(each.stock_g) / stock.mass_g
                ethanol_g += share * stock.ethanol_g
                water_g += share * stock.water_g
                for compound, mass_g in stock.reagents_g.items():
                    reagents_g[compound] = reagents_g.get(compound, 0) + share * mass_g
            flasks[each.name] = _Flask(ethanol_g, water_g, reagents_g)
        return flasks

    def _strength_and_density(self, flask: _Flask) -> tuple[float, float]:
        """The reagents add their own volume to that of the water and ethanol."""
        solvent_g = flask.ethanol_g + flask.water_g
        volume_l = solvent_g / density_kg_m3(flask.ethanol_g / solvent_g) + sum(
            mass_g / self.reagents[compound].density_kg_m3
            for compound, mass_g in flask.reagents_g.items()
        )
        return 100 * flask.ethanol_g / density_kg_m3(1) / volume_l, flask.mass_g / volume_l
