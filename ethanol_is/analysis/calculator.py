"""One injection's areas to concentrations and strength. `templates/calculator/` has its twin."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from math import isfinite

from ethanol_is.analysis.factor_sets import Caveat, FactorSet
from ethanol_is.analysis.flags import Flag
from ethanol_is.method.checks import at_most
from ethanol_is.method.concentration import by_ethanol_mg_l_aa
from ethanol_is.method.strength import (
    TEMPERATURE_RANGE_C,
    apparent_strength_pct,
    density_kg_m3,
    true_strength_pct,
)
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError
from gc_exports.messages import Message

# Congeners' mass over ethanol's. Even fruit spirits hold only a few hundredths.
MOST_CONGENERS = 0.1
# Of a density: up to this it can only be in g/cm³.
MOST_G_CM3 = 2.0

NOT_DETECTED = Message("not detected")
NO_RRF = Message("no RRF for this compound")
UNKNOWN = Message("unknown compound: check its name")
OUT_OF_SCALE = Message("The areas are too far apart to be from one injection. Check them.")
ETHANOL_SMALL = Message(
    "The other compounds come to over a tenth of the ethanol. Check that the ethanol peak is the "
    "right one, and whole."
)
NO_TRUE_STRENGTH = Message(
    "No true strength: it needs a plausible result and a known density for every compound found."
)
STRENGTH_SCOPE = Message(
    "The strengths hold only without sugar and extract. The true strength is not for the label."
)
BAD_TEMPERATURE = Message(
    "The alcohol tables run from {low} to {high} °C. Give a temperature within them.",
    low=TEMPERATURE_RANGE_C[0],
    high=TEMPERATURE_RANGE_C[1],
)


@dataclass(frozen=True)
class Strength:
    density_kg_m3: float
    temperature_c: float
    apparent_pct: float
    true_pct: float | None


@dataclass(frozen=True)
class Calculation:
    mg_l_aa: dict[str, float | None]  # where there is none, a caveat says why
    strength: Strength | None
    caveats: list[Caveat]


def calculate(
    ethanol_area: float,
    areas: Mapping[str, float | None],
    factors: FactorSet,
    settings: Settings,
    today: date,
    density: float | None = None,
    temperature_c: float = 20.0,
) -> Calculation:
    mg_l_aa = concentrations(ethanol_area, areas, factors.rrf, factors.ethanol_density_mg_l)
    caveats = [each for each in factors.caveats_on(today) if each.compound in (None, *areas)]
    caveats += added_ethanol_caveats(settings)
    for name, value in mg_l_aa.items():
        caveats += _remarks(name, areas[name], value, factors, settings)
    found = {name: value for name, value in mg_l_aa.items() if areas[name]}
    total = sum(filter(None, found.values()))
    plausible = total <= MOST_CONGENERS * factors.ethanol_density_mg_l
    if not plausible:
        caveats.append(Caveat(Flag.ETHANOL_DOUBTFUL, ETHANOL_SMALL))
    if density is None:
        return Calculation(mg_l_aa, None, caveats)

    density *= 1000 if density <= MOST_G_CM3 else 1
    apparent_pct, true_pct = _apparent_pct(density, temperature_c), None
    pure = {name: each.density_kg_m3 for name, each in settings.catalogue.compounds.items()}
    congeners = [(value, d) for name, value in found.items() if value and (d := pure.get(name))]
    if plausible and len(congeners) == len(found):
        ethanol_density = factors.ethanol_density_mg_l
        true_pct = true_strength_pct(density, temperature_c, congeners, ethanol_density)
    else:
        caveats.append(Caveat("no-true-strength", NO_TRUE_STRENGTH))
    return Calculation(mg_l_aa, Strength(density, temperature_c, apparent_pct, true_pct), caveats)


def concentrations(
    ethanol_area: float,
    areas: Mapping[str, float | None],
    rrf: Mapping[str, float],
    ethanol_density_mg_l: float,
) -> dict[str, float | None]:
    """None for a compound without a peak or without an RRF."""
    mg_l_aa = {
        name: by_ethanol_mg_l_aa(rrf[name], area / ethanol_area, ethanol_density_mg_l)
        if area and name in rrf
        else None
        for name, area in areas.items()
    }
    if not all(value is None or (isfinite(value) and value > 0) for value in mg_l_aa.values()):
        raise InputError(OUT_OF_SCALE)
    return mg_l_aa


def added_ethanol_caveats(settings: Settings) -> list[Caveat]:
    """For a lab whose added standard may bring ethanol: areas alone do not tell how much."""
    standard = settings.added_standard
    if standard is None or 0 in (standard.solution_strength_pct, standard.added_ethanol_pct):
        return []
    message = Message(
        "If a standard was added to this sample, the ethanol that came with it makes these "
        "results read low. Only a batch report corrects for that."
    )
    return [Caveat(Flag.ADDED_ETHANOL_UNKNOWN, message)]


def range_caveats(name: str, settings: Settings) -> list[tuple[float, Caveat]]:
    """Each end of the method's range, with what is said of a result past it."""
    ranges = settings.precision_ranges(name)
    low, high = ranges[0].from_mg_l_aa, ranges[-1].to_mg_l_aa
    below = Message("below the method's range (< {edge})", edge=low)
    above = Message("above the method's range (> {edge})", edge=high)
    return [
        (low, Caveat(Flag.BELOW_RANGE, below, name)),
        (high, Caveat(Flag.ABOVE_RANGE, above, name)),
    ]


def outside_the_tables(low: float | str, high: float | str) -> Message:
    return Message(
        "At this temperature, ethanol with water weighs from {low} to {high} kg/m³. Check the "
        "density; a sample with sugar must be distilled first.",
        low=low,
        high=high,
    )


def _remarks(
    name: str, area: float | None, value: float | None, factors: FactorSet, settings: Settings
) -> Iterator[Caveat]:
    if value is not None:
        (low, below), (high, above) = range_caveats(name, settings)
        yield from [] if at_most(low, value) else [below]
        yield from [] if at_most(value, high) else [above]
    elif name not in factors.rrf and name not in settings.catalogue.compounds:
        yield Caveat("unknown-compound", UNKNOWN, name)
    elif area:
        yield Caveat(Flag.NO_CALIBRATION, NO_RRF, name)
    else:
        yield Caveat(Flag.NOT_DETECTED, NOT_DETECTED, name)


def _apparent_pct(density: float, temperature_c: float) -> float:
    coldest, warmest = TEMPERATURE_RANGE_C
    if not coldest <= temperature_c <= warmest:
        raise InputError(BAD_TEMPERATURE)
    apparent_pct = apparent_strength_pct(density, temperature_c)
    if apparent_pct is None:
        ethanol, water = (round(density_kg_m3(fraction, temperature_c), 2) for fraction in (1, 0))
        raise InputError(outside_the_tables(ethanol, water))
    return apparent_pct
