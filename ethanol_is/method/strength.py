"""Density and strength of water-ethanol mixtures (OIML R 22), and the true strength."""

from collections.abc import Callable, Iterable, Sequence

TEMPERATURE_RANGE_C = (-20.0, 40.0)

# fmt: off
_A = (
    998.20123, -192.9769495, 389.1238958, -1668.103923, 13522.15441, -88292.78388, 306287.4042,
    -613838.1234, 747017.2998, -547846.1354, 223446.0334, -39032.85426,
)
_B = (
    -0.20618513, -0.0052682542, 3.6130013e-05, -3.8957702e-07, 7.169354e-09, -9.9739231e-11,
)
_C = (
    (
        0.1693443461530087, -10.46914743455169, 71.96353469546523, -704.7478054272792,
        3924.090430035045, -12101.64659068747, 22486.46550400788, -26055.62982188164,
        18523.73922069467, -7420.201433430137, 1285.617841998974,
    ),
    (
        -0.0119301300505701, 0.2517399633803461, -2.170575700536993, 13.53034988843029,
        -50.29988758547014, 109.635566657757, -142.2753946421155, 108.043594285623,
        -44.14153236817392, 7.442971530188783,
    ),
    (
        -0.0006802995733503803, 0.01876837790289664, -0.2002561813734156, 1.02299296671922,
        -2.895696483903638, 4.810060584300675, -4.672147440794683, 2.458043105903461,
        -0.5411227621436812,
    ),
    (
        4.075376675622027e-06, -8.76305857347111e-06, 6.515031360099368e-06,
        -1.51578483698721e-06,
    ),
    (
        -2.788074354782409e-08, 1.345612883493354e-08,
    ),
)
# fmt: on
COEFFICIENTS = {"a": _A, "b": _B, "c": _C}


def density_kg_m3(mass_fraction: float, temperature_c: float = 20.0) -> float:
    warmer = temperature_c - 20
    mixed = [mass_fraction * _polynomial(row, mass_fraction) for row in _C]
    by_temperature = _polynomial(_B, warmer) + _polynomial(mixed, warmer)
    return _polynomial(_A, mass_fraction) + warmer * by_temperature


def strength_pct_of(mass_fraction: float) -> float:
    return 100 * mass_fraction * density_kg_m3(mass_fraction) / density_kg_m3(1)


def mass_fraction_of(strength_pct: float) -> float:
    return _bisect(lambda fraction: strength_pct_of(fraction) < strength_pct)


def apparent_strength_pct(density: float, temperature_c: float = 20.0) -> float | None:
    """What a hydrometer shows for a density in kg/m³. None outside the table."""
    fraction = _mass_fraction_at(density, temperature_c)
    return None if fraction is None else strength_pct_of(fraction)


def true_strength_pct(
    density: float,
    temperature_c: float,
    congeners: Iterable[tuple[float, float]],
    ethanol_density_mg_l: float,
) -> float | None:
    """The strength without the congeners, each given as (mg/L AA, pure density in kg/m³)."""
    apparent_fraction = _mass_fraction_at(density, temperature_c)
    if apparent_fraction is None:
        return None
    density_at_20 = density_kg_m3(apparent_fraction)
    per_kg_ethanol = [(mg_l_aa / ethanol_density_mg_l, pure) for mg_l_aa, pure in congeners]
    mass = sum(kg for kg, _ in per_kg_ethanol)
    volume = sum(kg / pure for kg, pure in per_kg_ethanol)

    def total_volume(fraction: float) -> float:
        return 1 / density_kg_m3(fraction) + fraction * volume

    fraction = _bisect(lambda p: (1 + p * mass) / total_volume(p) > density_at_20)
    return 100 * fraction / density_kg_m3(1) / total_volume(fraction)


def _mass_fraction_at(density: float, temperature_c: float) -> float | None:
    coldest, warmest = TEMPERATURE_RANGE_C
    if not coldest <= temperature_c <= warmest:
        return None
    if not density_kg_m3(1, temperature_c) <= density <= density_kg_m3(0, temperature_c):
        return None
    return _bisect(lambda fraction: density_kg_m3(fraction, temperature_c) > density)


def _polynomial(coefficients: Sequence[float], x: float) -> float:
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _bisect(is_too_low: Callable[[float], bool]) -> float:
    """The mass fraction where the answer turns. SciPy would add half a second to every report."""
    low, high = 0.0, 1.0
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if is_too_low(middle) else (low, middle)
    return (low + high) / 2
