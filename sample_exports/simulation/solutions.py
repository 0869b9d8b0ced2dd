"""What is in the vials, in mg/L AA."""

from datetime import date

STRENGTH_PCT = 40.0
METHANOL_MG_L = 792_000.0

# PB-2 is as published by Charapitsa, Sytova and others (the trueness sheet for GSO 8405-2003).
# PB-1 and PB-3 are not published: theirs are simulated values, of no real lot.
# As on a certificate, methanol is in % v/v and the rest in mg/L of solution.
_STATED = {
    #                   PB-1  PB-2  PB-3
    "acetaldehyde":    (9.00, 4.90, 1.60),
    "methyl acetate":  (9.20, 4.60, 0.92),
    "ethyl acetate":   (9.00, 4.50, 0.90),
    "methanol":        (0.0103, 0.0053, 0.0013),
    "2-propanol":      (8.20, 4.10, 0.90),
    "1-propanol":      (8.00, 4.00, 0.80),
    "isobutanol":      (8.00, 4.00, 0.80),
    "1-butanol":       (8.00, 4.00, 0.80),
    "isoamyl alcohol": (8.00, 4.00, 0.80),
}  # fmt: skip


def _mg_l_aa(compound: str, stated: float) -> float:
    mg_l = stated / 100 * METHANOL_MG_L if compound == "methanol" else stated
    return mg_l * 100 / STRENGTH_PCT


PB_1, PB_2, PB_3 = (
    {compound: _mg_l_aa(compound, stated[level]) for compound, stated in _STATED.items()}
    for level in range(3)
)

VODKA = {"acetaldehyde": 2.6, "ethyl acetate": 3.4, "methanol": 32.0, "2-propanol": 2.1}
NEUTRAL_SPIRIT = {"acetaldehyde": 1.8, "ethyl acetate": 2.5, "methanol": 48.0, "2-propanol": 1.6}
WHISKY = {
    "acetaldehyde": 72.0,
    "methyl acetate": 8.5,
    "ethyl acetate": 240.0,
    "methanol": 55.0,
    "2-propanol": 2.4,
    "1-propanol": 560.0,
    "isobutanol": 610.0,
    "1-butanol": 5.5,
    "isoamyl alcohol": 870.0,
}


def certificate_toml(
    valid_from: date = date(2024, 1, 1),
    valid_until: date = date(2024, 12, 31),
    lot: str = "simulated",
    *,
    example: bool = False,
) -> str:
    """The settings' `[[certificate]]` for PB_1, PB_2 and PB_3. Top-level keys go before it."""
    lines = [
        "[[certificate]]",
        'name = "GSO 8405-2003"',
        f'lot = "{lot}"',
        f"valid_from = {valid_from:%Y-%m-%d}",
        f"valid_until = {valid_until:%Y-%m-%d}",
        f"strength_pct = {STRENGTH_PCT}",
        'calibrant = "PB-1"',
        *(["example = true"] if example else []),
    ]
    for level in range(3):
        lines += ["", f'[certificate.solutions."PB-{level + 1}"]']
        for compound, stated in _STATED.items():
            value = stated[level]
            text = f"{value:.4f} % v/v" if compound == "methanol" else f"{value:.2f} mg/L"
            lines.append(f'"{compound}" = "{text}"')
    return "\n".join(lines) + "\n"
