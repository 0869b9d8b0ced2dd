"""Text, numbers, dates and tables as people really save them. What is ambiguous is an error."""

from gc_exports.tolerant.cells import Cell, Grid, cell_text
from gc_exports.tolerant.dates import date_order_of, parse_moment
from gc_exports.tolerant.numbers import decimal_mark_of, parse_number
from gc_exports.tolerant.tables import Row, Table, find_table, read_grids
from gc_exports.tolerant.text import clean, decode, fold, read_bytes

__all__ = [
    "Cell",
    "Grid",
    "Row",
    "Table",
    "cell_text",
    "clean",
    "date_order_of",
    "decimal_mark_of",
    "decode",
    "find_table",
    "fold",
    "parse_moment",
    "parse_number",
    "read_bytes",
    "read_grids",
]
