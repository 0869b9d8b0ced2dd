"""What the export does not say of a sample: from the sheets, the run's comment, the product."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ethanol_is.analysis.roles import matches
from ethanol_is.analysis.runs import Run
from ethanol_is.settings.model import Settings
from ethanol_is.settings.products import Product, eu_limits, find_eu_category, is_sweet
from ethanol_is.settings.sample_sheet import SheetRow
from gc_exports.messages import Message
from gc_exports.tolerant.text import fold

_STRENGTH_IN_COMMENT = re.compile(
    r"(?<!\w)(?:strength(?:_pct)?|abv|крепостью?|креп\.?)\s*(?:,?\s*%\s*(?:об|vol)?\.?)?\s*[-–—=:]?\s*"
    r"(\d{1,3}(?:[.,]\d+)?)(?![.,]?\d|\s*[-–]\s*\d|\s*proof)",
    re.IGNORECASE,
)
# A sample may have a row for each of these.
_REPEATABLE = {"exclude", "reason", "spike_mg_l_aa", "spike_compound", "date", "batch"}


@dataclass
class Facts:
    numbers: dict[str, float] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    spoilt: set[str] = field(default_factory=set)  # given, but unreadable or contradictory
    problems: list[Message] = field(default_factory=list)
    rows: list[SheetRow] = field(default_factory=list)
    product: Product | None = None
    strength_source: Message | None = None

    def is_given(self, column: str) -> bool:
        return column in self.numbers or column in self.texts or column in self.spoilt


def gather_facts(
    name: str,
    runs: Sequence[Run],
    rows_by_precedence: Sequence[Sequence[SheetRow] | None],
    settings: Settings,
) -> Facts:
    """None stands for a sheet that cannot be read: whatever it says is unknown."""
    facts = Facts()
    for rows in rows_by_precedence:
        if rows is None:
            facts.spoilt |= {c for c in ("strength_pct", "dilution") if not facts.is_given(c)}
        else:
            _add_rows(facts, rows)
    facts.product = _product(name, facts.texts.get("product"), settings)
    if "strength_pct" in facts.numbers:
        facts.strength_source = Message("sample sheet")
    if not facts.is_given("strength_pct"):
        _add_strength_from_comments(facts, runs)
    if not facts.is_given("strength_pct") and facts.product and facts.product.strength_pct:
        facts.numbers["strength_pct"] = facts.product.strength_pct
        facts.strength_source = Message("product's usual strength")
    return facts


def _add_rows(facts: Facts, rows: Sequence[SheetRow]) -> None:
    facts.rows += rows
    facts.problems += [problem for row in rows for problem in row.problems.values()]
    columns = {column for row in rows for column in (*row.numbers, *row.texts, *row.problems)}
    for column in sorted(columns - _REPEATABLE):
        if facts.is_given(column):
            continue
        numbers = {row.numbers[column] for row in rows if column in row.numbers}
        texts = {row.texts[column] for row in rows if column in row.texts}
        if any(column in row.problems for row in rows):
            facts.spoilt.add(column)
        elif len(numbers) + len(texts) > 1:
            facts.spoilt.add(column)
            facts.problems.append(
                Message(
                    "Lines {lines} disagree in the column “{column}”.",
                    lines=[row.line for row in rows],
                    column=column,
                )
            )
        elif numbers:
            facts.numbers[column] = numbers.pop()
        else:
            facts.texts[column] = texts.pop()


def _add_strength_from_comments(facts: Facts, runs: Sequence[Run]) -> None:
    stated = {
        float(number.replace(",", "."))
        for run in runs
        for number in _STRENGTH_IN_COMMENT.findall(run.injection.comment or "")
    }
    if len(stated) == 1 and 1 < min(stated) <= 100:
        facts.numbers["strength_pct"] = stated.pop()
        facts.strength_source = Message("run's comment")
    elif stated:
        facts.spoilt.add("strength_pct")
        facts.problems.append(
            Message(
                "The runs' comments give no single possible strength: {values}.",
                values=[Message("{value} %", value=value) for value in sorted(stated)],
            )
        )


def _product(sample: str, stated: str | None, settings: Settings) -> Product | None:
    for product in settings.products:
        by_pattern = not stated and any(matches(sample, pattern) for pattern in product.samples)
        if by_pattern or fold(product.name) == fold(stated or sample):
            return product
    if stated is None:
        return None
    category = find_eu_category(stated)
    limits = eu_limits()[category] if category else ()
    return Product(stated, limits=limits, needs_distillation=is_sweet(stated))
