"""From a peak area to mg per litre of absolute alcohol (mg/L AA), three ways."""

ETHANOL_DENSITY_MG_L = 789_270.0
METHANOL_DENSITY_MG_L = 792_000.0


def by_ethanol_mg_l_aa(rrf: float, area_ratio: float, ethanol_density_mg_l: float) -> float:
    return rrf * ethanol_density_mg_l * area_ratio


def by_external_standard_mg_l(rf: float, area: float, dilution: float) -> float:
    return rf * area * dilution


def by_added_standard_mg_kg(rrf: float, area_ratio: float, standard_mg_kg: float) -> float:
    return rrf * standard_mg_kg * area_ratio


def per_absolute_alcohol(mg_l: float, strength_pct: float) -> float:
    return mg_l * 100 / strength_pct


def per_solution(mg_l_aa: float, strength_pct: float) -> float:
    return mg_l_aa * strength_pct / 100


def methanol_pct_v_v(mg_l: float) -> float:
    return mg_l / METHANOL_DENSITY_MG_L * 100


def added_ethanol_factor(own_ethanol: float, added_ethanol: float) -> float:
    """Ethanol that came with an addition enlarges the standard's peak, so results read low."""
    return (own_ethanol + added_ethanol) / own_ethanol
