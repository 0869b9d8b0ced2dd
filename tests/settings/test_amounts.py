import pytest
from pytest import approx

from ethanol_is.settings.amounts import parse_amount
from ethanol_is.settings.compounds import Catalogue
from ethanol_is.settings.fields import SettingError


@pytest.mark.parametrize(
    ("text", "mg_l_aa"),
    [
        ("4.90 mg/L", 12.25),
        ("4,90 мг/дм3", 12.25),
        ("4,90\u00a0мг/дм³", 12.25),
        ("4,900 мг/л", 12.25),
        ("4.900 мг/л", 12.25),
        ("4.900 mg/L", 12.25),
        ("(4,900 ± 0,200) mg/L", 12.25),
        ("(4.900 ± 0,200) mg/L", 12.25),
        (" 4.9MG/DM^3 ", 12.25),
        ("0.0053 % v/v", 104.94),
        ("0,005 % об.", 99),
        ("0,005 % (v/v)", 99),
        ("0,0053 об.%", 104.94),
        ("5.3e-3 % vol", 104.94),
        ("0,005 % об. б.с.", 39.6),
        ("1 234 mg/L AA", 1234),
        ("1,234.5 mg/l a.a.", 1234.5),
        ("12 mg/L \N{CYRILLIC CAPITAL LETTER A}A", 12),
        ("12 мг/дм3 безводного спирта", 12),
        ("12 мг/дм3 в пересчёте на безводный спирт", 12),
        ("1.2 g/hL AA", 12),
        ("10 mg/kg", 23.7),
    ],
)
def test_methanol_at_40_pct(text, mg_l_aa):
    assert parse_amount(text).mg_l_aa(Catalogue().compounds["methanol"], 40, 948) == approx(mg_l_aa)


@pytest.mark.parametrize("text", ["(4.00 ± 0.20) mg/L", "4 +/- 0.2 mg/L", "4,0+-0,2 мг/дм3"])
def test_uncertainty(text):
    assert parse_amount(text).uncertainty_pct == approx(5)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1,234 mg/L", "may be a decimal mark"),
        ("(1,234 ± 0.05) mg/L", "may be a decimal mark"),
        (4.9, "needs a number and a unit"),
        ("0.0053 %", "needs a number and a unit"),
        ("4.9 g/L", "needs a number and a unit"),
        ("4.9 g/hL", "needs a number and a unit"),
        ("4.9 mg/L ± 5 %", "needs a number and a unit"),
        ("-4.9 mg/L", "needs a number and a unit"),
        ("<0.5 mg/L", "needs a number and a unit"),
        ("4-5 mg/L", "needs a number and a unit"),
        ("4 90 mg/L", "is not a number"),
        ("4.9.0 mg/L", "is not a number"),
        ("1e999 mg/L", "is not a number"),
        ("0 mg/L", "above zero"),
        ("(0.0053 ± 5) % v/v", "own unit"),
    ],
)
def test_refused(text, advice):
    with pytest.raises(SettingError, match=advice):
        parse_amount(text)
