"""Sample sheets: what the exports do not say, as a table with a row per sample."""

import json
from dataclasses import dataclass, field
from difflib import get_close_matches
from hashlib import sha256
from pathlib import Path

from gc_exports.errors import InputError, UnavailableError
from gc_exports.messages import Message
from gc_exports.records import DateOrder, DecimalMark, ReadOptions
from gc_exports.tolerant import (
    Cell,
    Row,
    cell_text,
    date_order_of,
    decimal_mark_of,
    find_table,
    fold,
    parse_moment,
    parse_number,
    read_bytes,
    read_grids,
)

SHEET_NAMES = ("samples.csv", "samples.xlsx", "samples.xls")

_SPELLINGS = {
    "sample": "sample name|name|проба|образец|имя пробы|название пробы|имя образца|название",
    "strength_pct": "strength|strength % vol|strength % v/v|abv|крепость|крепость % об",
    "density_kg_m3": "density|density g/cm3|density g/ml|density kg/l|плотность|плотность кг/м3"
    "|плотность г/см3|плотность г/мл",
    "temperature_c": "temperature|температура|температура c",
    "dilution": "dilution factor|разбавление|разведение|кратность разбавления",
    "diluent_strength_pct": "diluent strength|крепость разбавителя",
    "product": "продукт|продукция|вид продукции",
    "standard_mg_kg": "added standard|added standard mg/kg|внутренний стандарт"
    "|внутренний стандарт мг/кг",
    "sample_g": "sample mass|sample mass g|масса пробы|масса пробы г",
    "standard_g": "standard mass|standard mass g|масса стандарта|масса стандарта г",
    "added_ethanol_pct": "added ethanol|добавленный этанол",
    "spike_of": "добавка к|добавка к пробе",
    "spike_mg_l_aa": "spike|добавка|добавка мг/л бс",
    "spike_compound": "компонент добавки",
    "distillate_of": "дистиллят из|дистиллят пробы",
    "distilled": "перегнана|перегонка",
    "exclude": "excluded|exclude run|exclude runs|исключить",
    "reason": "exclude reason|причина|причина исключения",
    "date": "дата|дата анализа",
    "batch": "sequence|серия|последовательность",
}
_HEADINGS = {key: (key, *spellings.split("|")) for key, spellings in _SPELLINGS.items()}
# A strength of 0.4 is a fraction typed for a percentage; a dilution of 0.1 is 10 turned over.
_RANGES = {
    "strength_pct": (1.0, 100.0),
    "density_kg_m3": (500.0, 2000.0),
    "temperature_c": (-20.0, 40.0),
    "dilution": (1.0, 1e6),
    "diluent_strength_pct": (0.0, 100.0),
    "standard_mg_kg": (0.0, 1e6),
    "sample_g": (1e-3, 1e6),
    "standard_g": (0.0, 1e6),
    "added_ethanol_pct": (0.0, 1e6),
    "spike_mg_l_aa": (1e-3, 1e6),
}


@dataclass(frozen=True)
class SheetRow:
    line: int
    sample: str
    numbers: dict[str, float]
    texts: dict[str, str]  # the date as year-month-day
    problems: dict[str, Message]  # by column


@dataclass(frozen=True)
class SampleSheet:
    path: str
    rows: list[SheetRow] | None  # None: it has never been readable
    problems: list[Message] = field(default_factory=list)
    sha256: str | None = None

    def to_json(self) -> str:
        return json.dumps(self, default=_as_json, ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> "SampleSheet":
        data = json.loads(text)
        for row in data["rows"] or ():
            row["problems"] = {k: Message.from_json(v) for k, v in row["problems"].items()}
        rows = data["rows"] and [SheetRow(**row) for row in data["rows"]]
        problems = [Message.from_json(each) for each in data["problems"]]
        return cls(data["path"], rows, problems, data.get("sha256"))


def _as_json(value: object) -> object:
    return value.to_json() if isinstance(value, Message) else vars(value)


def read_sample_sheet(path: Path, options: ReadOptions) -> SampleSheet:
    """A bad cell spoils only what depends on it. A sheet without its table is an InputError."""
    try:
        data = read_bytes(path)
        grids = read_grids(data, options.encoding)
        table = find_table(grids, _HEADINGS, ["sample"])
    except UnavailableError:
        raise
    except InputError as error:
        raise InputError(error.message, path) from error
    if table is None or len(table.columns) < 2:
        message = Message(
            "The sample sheet needs a row of headings: “sample”, and “strength_pct” or others."
        )
        raise InputError(message, path)

    numeric = [row.cells[key] for row in table.rows for key in table.columns if key in _RANGES]
    # Excel separates with semicolons only where the comma is the decimal mark.
    usual_mark: DecimalMark | None = "," if grids[0].separator == ";" else None
    mark = decimal_mark_of(numeric, options.decimal_mark or usual_mark)
    order = date_order_of((row.cells.get("date") for row in table.rows), options.date_order)
    rows = [_parse_row(row, mark, order) for row in table.rows]
    # A row of units has no sample either, and nothing that can be read.
    orphans = [row for row in rows if not row.sample and (row.numbers or row.texts)]
    problems = [Message("Line {line} names no sample.", line=row.line) for row in orphans]
    problems += filter(None, map(_misspelling, table.other_headings))
    return SampleSheet(
        str(path), [row for row in rows if row.sample], problems, sha256(data).hexdigest()
    )


def _parse_row(row: Row, mark: DecimalMark | None, order: DateOrder | None) -> SheetRow:
    parsed = SheetRow(row.line, cell_text(row.cells["sample"]), {}, {}, {})
    for column, cell in row.cells.items():
        if column == "sample" or cell_text(cell) in ("", "-", "–", "—"):
            continue
        try:
            if column in _RANGES:
                parsed.numbers[column] = _number(column, cell, mark)
            elif column == "date":
                parsed.texts[column] = f"{parse_moment(cell, order):%Y-%m-%d}"
            else:
                parsed.texts[column] = cell_text(cell)
        except InputError as error:
            parsed.problems[column] = Message(
                "Line {line}, column “{column}”: {problem}",
                line=row.line,
                column=column,
                problem=error.message,
            )
    return parsed


def _number(column: str, cell: Cell, mark: DecimalMark | None) -> float:
    if isinstance(cell, str) and column.endswith("_pct") and cell.count("%") == 1:
        number, _, unit = cell.partition("%")
        cell = number if fold(unit) in ("", "vol", "vv", fold("об")) else cell
    value = parse_number(cell, mark) or 0.0
    if column == "density_kg_m3" and value <= 2:
        value *= 1000  # it can only be g/cm³
    low, high = _RANGES[column]
    if not low <= value <= high or (column == "strength_pct" and value == low):
        raise InputError(
            Message(
                "{value} is out of range. Write a number from {low} to {high:.0f}.",
                value=value,
                low=low,
                high=high,
            )
        )
    return value


def _misspelling(heading: str) -> Message | None:
    """Columns of the lab's own are welcome; one that is nearly ours would be lost in silence."""
    keys = {fold(each): key for key, spellings in _HEADINGS.items() for each in spellings}
    if nearest := get_close_matches(fold(heading), keys, n=1, cutoff=0.8):
        return Message(
            "The column “{heading}” is not used. Did you mean “{nearest}”?",
            heading=heading,
            nearest=keys[nearest[0]],
        )
    return None
