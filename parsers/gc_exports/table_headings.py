"""How a plain table of peak areas is told from a laboratory's other tables."""

import re
from collections.abc import Iterable

from gc_exports.tolerant import Grid, Table, cell_text, find_table, fold
from gc_exports.tolerant.numbers import is_number

HEADINGS = {
    "sample": ("sample", "sample name", "проба", "образец", "название пробы", "имя пробы"),
    "injected_at": (
        *("injected_at", "injected", "injection time", "injection date", "date", "date and time"),
        *("date time", "дата", "дата и время", "дата ввода", "время ввода", "дата анализа"),
        *("дата и время ввода", "время анализа", "дата инжекции", "время инжекции"),
    ),
    "time": ("time", "время"),  # of day or of retention, as its cells show
    "compound": ("compound", "component", "analyte", "компонент", "соединение", "вещество"),
    "area": (
        *("area", "peak area", "area, pA*s", "area, mV*s", "area, uV*s"),
        *("площадь", "площадь пика", "площадь, мВ*с", "площадь, пА*с"),
    ),
    "area_pct": ("area %", "peak area %", "площадь, %", "площадь пика, %"),
    "time_min": (
        *("time_min", "retention time", "retention time, min", "rt", "rt, min"),
        *("время, мин", "время удерживания", "время удерживания, мин"),
    ),
    "height": ("height", "высота"),
    "injection": ("injection", "replicate", "ввод", "инжекция", "повтор", "параллель"),
    "instrument": ("instrument", "прибор", "хроматограф"),
    "sequence": ("sequence", "последовательность", "серия"),
    "detector": ("detector", "signal", "детектор", "сигнал"),
    "operator": ("operator", "оператор"),
    "vial": ("vial", "виала"),
    "method": ("method", "метод"),
    "comment": ("comment", "comments", "note", "комментарий", "комментарии", "примечание"),
    "dilution": ("dilution", "разведение", "разбавление"),
}
_LONG = ("sample", "injected_at", "compound", "area")
_AREA = re.compile(r"(?i)\b(peak area|area|площадь( пика)?|[pmuµ][av]\W?s|[пм][ав]\W?с)\b")
# A unit, a row's number, or what a sample sheet says about a sample.
_NO_AREA = re.compile(
    r"(?i)%|^\W*(no?|id|пп|п/п)?\W*$|(\b|_)(pct|mg|ppm|kg|ml|мг|кг|мл|г/|g/)"
    r"|strength|abv|densit|temperat|volume|weight|mass|batch|\blot\b|exclude|reason|spike|added"
    r"|крепост|плотност|температур|объ[её]м|масса|партия|номер|исключ|причина|добавк"
)
_SOLVENT = {fold(name) for name in ("ethanol", "EtOH", "ethyl alcohol", "этанол", "этиловый спирт")}
_OUR_RESULTS = re.compile(r"(?i)ethanol.is.|mg.l.aa")


def find_areas(grid: Grid) -> tuple[Table, dict[str, str]] | None:
    """The sheet's table of areas. If it has a column for each compound, their keys and names."""
    table = find_table([grid], HEADINGS, ("sample", "injected_at"))
    if table is None or any(map(_OUR_RESULTS.search, table.other_headings)):
        return None
    if "compound" in table.columns or "area" in table.columns:
        return (table, {}) if set(_LONG) <= set(table.columns) else None
    names = {f"={text}": text for text in table.other_headings if not _NO_AREA.search(text)}
    headings = HEADINGS | {key: (text,) for key, text in names.items()}
    wide = find_table([grid], headings, ("sample", "injected_at")) or table
    compounds = {
        key: _compound_in(text)
        for key, text in names.items()
        if key in wide.columns and _holds_figures(row.cells[key] for row in wide.rows)
    }
    is_marked = "injected_at" in (cell_text(cell).lower() for cell in grid.rows[table.line - 1])
    if len(compounds) >= 2 and (is_marked or _has_solvent_areas(wide, compounds)):
        return wide, compounds
    return None


def _compound_in(heading: str) -> str:
    """`methanol` from `methanol_area`, `Area (methanol)` or `methanol, pA*s`."""
    name = re.sub(r"[(\[]\W*[)\]]", "", _AREA.sub("", heading.replace("_", " "))).strip(" ,:-")
    return re.sub(r"^\(([^()]*)\)$", r"\1", name)


def _holds_figures(cells: Iterable[object]) -> bool:
    """A column of words is no compound. An empty one is a compound that was never found."""
    filled = [cell for cell in cells if cell is not None]
    return not filled or any(isinstance(cell, float) or is_number(str(cell)) for cell in filled)


def _has_solvent_areas(table: Table, compounds: dict[str, str]) -> bool:
    """A journal of results has the same headings, but no ethanol, or else its per cent."""
    cells = [
        row.cells[key]
        for key, name in compounds.items()
        if fold(name) in _SOLVENT
        for row in table.rows
    ]
    return any(re.match(r"(?!100\b)\d ?\d ?\d|\d[.,]\d+[eE]", cell_text(cell)) for cell in cells)
