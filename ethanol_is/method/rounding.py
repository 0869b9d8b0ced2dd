"""Stating a result: the uncertainty to two significant digits, the value to the same place."""

from decimal import ROUND_HALF_UP, Context, Decimal

# Twelve digits drop float noise, so that 2.675 rounds up as it does on paper.
_WITHOUT_NOISE = Context(prec=12)
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def round_half_up(value: float, decimals: int) -> float:
    exact = _WITHOUT_NOISE.create_decimal_from_float(value)
    # Adding zero turns -0.0, which would print with its sign, into 0.0.
    return float(exact.quantize(Decimal(1).scaleb(-decimals), context=_WIDE)) + 0.0


def decimals_for(value: float, significant: int) -> int:
    """The decimals that leave so many significant digits; negative for tens and hundreds."""
    exact = _WITHOUT_NOISE.create_decimal_from_float(value)
    return (
        significant - 1 - Context(prec=significant, rounding=ROUND_HALF_UP).plus(exact).adjusted()
    )


def state(value: float, uncertainty: float) -> tuple[float, float, int]:
    """The rounded value, the rounded uncertainty, and their decimals."""
    decimals = decimals_for(uncertainty, 2)
    return round_half_up(value, decimals), round_half_up(uncertainty, decimals), decimals
