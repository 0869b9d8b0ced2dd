"""An injection reduced to the numbers that the three methods work on."""

from dataclasses import dataclass
from datetime import datetime

from ethanol_is.analysis.facts import Facts
from ethanol_is.method.concentration import added_ethanol_factor, per_solution
from ethanol_is.method.precision import Method
from ethanol_is.method.strength import mass_fraction_of
from ethanol_is.settings.certificates import Solution
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import AddedStandard

_ADDITION_COLUMNS = ("standard_mg_kg", "standard_g")


@dataclass(frozen=True)
class Preparation:
    """How a sample came to its vial. None is unknown."""

    strength_pct: float | None
    density_kg_m3: float | None
    dilution: float | None
    standard_mg_kg: float | None
    ethanol_factor: float | None  # all ethanol in the vial over the sample's own


@dataclass(frozen=True)
class Measurement:
    sample: str
    injected_at: datetime
    run_label: str
    preparation: Preparation
    areas: dict[str, float]
    ethanol_area: float | None
    ethanol_from_trace: bool
    standard_area: float | None

    def response(self, method: Method, compound: str) -> float | None:
        """What the method's response factor multiplies."""
        area, made = self.areas.get(compound), self.preparation
        if area is None:
            return None
        if method is Method.EXTERNAL:
            return made.dilution and area * made.dilution
        if method is Method.INTERNAL:
            return self.standard_area and made.standard_mg_kg and area / self.standard_area
        return (
            self.ethanol_area
            and made.ethanol_factor
            and (area / self.ethanol_area * made.ethanol_factor)
        )

    @property
    def ethanol_area_per_pct(self) -> float | None:
        """Steady from run to run while the injected volume is."""
        made = self.preparation
        if self.ethanol_area and made.strength_pct and made.dilution and made.ethanol_factor:
            return self.ethanol_area * made.dilution / made.ethanol_factor / made.strength_pct
        return None

    @property
    def standard_area_per_mg_kg(self) -> float | None:
        made = self.preparation
        if self.standard_area and made.standard_mg_kg and made.dilution:
            return self.standard_area * made.dilution / made.standard_mg_kg
        return None


def mg_kg_in(solution: Solution, compound: str) -> float:
    mg_l = per_solution(solution.values[compound].mg_l_aa, solution.strength_pct)
    return mg_l / solution.density_kg_m3 * 1000


def prepare(
    facts: Facts, solution: Solution | None, shows_standard: bool, settings: Settings
) -> Preparation:
    given = facts.numbers
    strength_pct = solution.strength_pct if solution else given.get("strength_pct")
    density = solution.density_kg_m3 if solution else given.get("density_kg_m3")
    dilution = None if "dilution" in facts.spoilt else given.get("dilution", 1.0)
    standard = settings.added_standard

    shares: list[float | None] = []  # of added ethanol in the sample's own
    standard_mg_kg = None
    if solution and (compound := settings.standard_compound) in solution.values and compound:
        standard_mg_kg = mg_kg_in(solution, compound)  # it came with the solution
    elif _is_dosed(facts, standard, shows_standard):
        standard_mg_kg = _standard_mg_kg(facts, standard)
        shares.append(_ethanol_with_standard(facts, standard, standard_mg_kg, strength_pct))
    if facts.is_given("diluent_strength_pct"):
        shares.append(_ethanol_with_diluent(facts, strength_pct))
    if facts.is_given("added_ethanol_pct"):
        stated = given.get("added_ethanol_pct")
        shares = [None if stated is None else stated / 100]
    known = [share for share in shares if share is not None]
    factor = added_ethanol_factor(1, sum(known)) if len(known) == len(shares) else None
    return Preparation(strength_pct, density, dilution, standard_mg_kg, factor)


def _is_dosed(facts: Facts, standard: AddedStandard | None, shows_standard: bool) -> bool:
    if stated := [column for column in _ADDITION_COLUMNS if facts.is_given(column)]:
        return any(facts.numbers.get(column) != 0 for column in stated)
    return bool(standard and standard.mg_kg and shows_standard)


def _added_kg_per_kg(facts: Facts) -> float | None:
    added_g, sample_g = facts.numbers.get("standard_g"), facts.numbers.get("sample_g")
    return added_g and sample_g and added_g / sample_g


def _standard_mg_kg(facts: Facts, standard: AddedStandard | None) -> float | None:
    if facts.is_given("standard_mg_kg") or standard is None:
        return facts.numbers.get("standard_mg_kg")
    if facts.is_given("standard_g"):
        ratio = _added_kg_per_kg(facts)
        return ratio and standard.solution_mg_kg and ratio * standard.solution_mg_kg
    return standard.mg_kg


def _ethanol_with_standard(
    facts: Facts,
    standard: AddedStandard | None,
    standard_mg_kg: float | None,
    strength_pct: float | None,
) -> float | None:
    if standard is None:
        return None
    if 0 in (standard.solution_strength_pct, standard.added_ethanol_pct):
        return 0.0
    ratio = _added_kg_per_kg(facts)
    if not ratio and standard_mg_kg and standard.solution_mg_kg:
        ratio = standard_mg_kg / standard.solution_mg_kg
    if ratio and strength_pct and standard.solution_strength_pct:
        added = ratio * mass_fraction_of(standard.solution_strength_pct)
        return added / mass_fraction_of(strength_pct)
    # The settings' figure holds for the settings' dose, and for no other.
    if standard.added_ethanol_pct and standard.mg_kg in (None, standard_mg_kg):
        return standard.added_ethanol_pct / 100
    return None


def _ethanol_with_diluent(facts: Facts, strength_pct: float | None) -> float | None:
    diluent_pct, dilution = (facts.numbers.get(c) for c in ("diluent_strength_pct", "dilution"))
    if diluent_pct == 0:
        return 0.0
    if diluent_pct and dilution and strength_pct:
        return (dilution - 1) * diluent_pct / strength_pct
    return None
