"""A simulated spirits lab whose truth is known, and writers of its runs in the vendors' formats.

Nothing here uses the product's own arithmetic, so tests can hold the product against it.
"""

from .chemstation import write_sequence
from .chemstation_xls import write_xls
from .lab import RETENTION_MIN, RRF, RUSSIAN, Noise, inject, inject_all
from .solutions import NEUTRAL_SPIRIT, PB_1, PB_2, PB_3, VODKA, WHISKY, certificate_toml

__all__ = [
    "NEUTRAL_SPIRIT",
    "PB_1",
    "PB_2",
    "PB_3",
    "RETENTION_MIN",
    "RRF",
    "RUSSIAN",
    "VODKA",
    "WHISKY",
    "Noise",
    "certificate_toml",
    "inject",
    "inject_all",
    "write_sequence",
    "write_xls",
]
