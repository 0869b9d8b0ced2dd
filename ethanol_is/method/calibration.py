"""Response factors: least squares through the origin, and how well the line fits."""

from collections.abc import Sequence
from math import fsum, isclose, sqrt

LINEAR_R_SQUARED = 0.995


def mean(values: Sequence[float]) -> float:
    return fsum(values) / len(values)


def slope(responses: Sequence[float], amounts: Sequence[float]) -> float:
    """Σ y·x / Σ x². With areas and mg/L this is the external standard's RF."""
    products = fsum(x * y for x, y in zip(responses, amounts, strict=True))
    return products / fsum(x * x for x in responses)


def relative_response_factor(
    area_ratios: Sequence[float], certified_mg_l_aa: Sequence[float], ethanol_density_mg_l: float
) -> float:
    """RRF = Σ C·x / (ρ·Σ x²), with x = A / A_ethanol."""
    return slope(area_ratios, certified_mg_l_aa) / ethanol_density_mg_l


def rsd_pct(values: Sequence[float]) -> float | None:
    if len(values) < 2 or not (centre := mean(values)):
        return None
    return sqrt(fsum((value - centre) ** 2 for value in values) / (len(values) - 1)) / centre * 100


def r_squared(certified: Sequence[float], measured: Sequence[float]) -> float | None:
    """1 − Σ(certified − measured)² / Σ(certified − mean)². One level shows no line: None."""
    if not certified or isclose(min(certified), max(certified)):
        return None
    centre = mean(certified)
    residual = fsum((c - m) ** 2 for c, m in zip(certified, measured, strict=True))
    return 1 - residual / fsum((c - centre) ** 2 for c in certified)
