import pytest
from hypothesis import given
from hypothesis import strategies as st

from ethanol_is.method.rounding import round_half_up, state


@pytest.mark.parametrize(
    ("value", "uncertainty", "stated"),
    [
        (105.84, 7.4088, (105.8, 7.4, 1)),
        (7.17, 1.0038, (7.2, 1.0, 1)),
        (2.675, 0.3745, (2.68, 0.37, 2)),
        (1.005, 0.145, (1.01, 0.15, 2)),
        (124.5, 9.96, (125, 10, 0)),  # the uncertainty rounds into the next decade
        (12.44, 0.995, (12.4, 1.0, 1)),
        (1670.5, 116.9, (1670, 120, -1)),
        (1665, 125, (1670, 130, -1)),
        (0.013364, 0.000935, (0.01336, 0.00094, 5)),
        (1.15 * 3, 1.0, (3.5, 1.0, 1)),  # the product is a hair below 3.45
    ],
)
def test_stating_a_result(value, uncertainty, stated):
    assert state(value, uncertainty) == stated


@given(st.integers(0, 10**8))
def test_rounds_as_whole_number_arithmetic_does(thousandths):
    expected = (thousandths + 5) // 10 / 100
    assert round_half_up(thousandths / 1000, 2) == expected
    assert round_half_up(-thousandths / 1000, 2) == -expected


def test_zero_has_no_sign():
    assert str(round_half_up(-0.04, 1)) == "0.0"
