"""A simulated spirits lab whose truth is known, and writers of its runs in the vendors' formats.

Nothing here uses the product's own arithmetic, so tests can hold the product against it.
"""

from .andi import write_andi
from .chemstation import write_sequence
from .chemstation_ch import write_ch
from .chemstation_text import write_csv_set, write_report_txt, write_result_xml
from .chemstation_xls import write_xls
from .chromatec import write_chromatec_csv, write_chromatec_pdf, write_chromatec_xlsx
from .detector import with_trace, without_ethanol
from .lab import CYCLE_TIME, RETENTION_MIN, RRF, RUSSIAN, Noise, inject, inject_all
from .plain_table import write_plain_table
from .shimadzu import write_shimadzu
from .solutions import NEUTRAL_SPIRIT, PB_1, PB_2, PB_3, VODKA, WHISKY, certificate_toml

__all__ = [
    "CYCLE_TIME",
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
    "with_trace",
    "without_ethanol",
    "write_andi",
    "write_ch",
    "write_chromatec_csv",
    "write_chromatec_pdf",
    "write_chromatec_xlsx",
    "write_csv_set",
    "write_plain_table",
    "write_report_txt",
    "write_result_xml",
    "write_sequence",
    "write_shimadzu",
    "write_xls",
]
