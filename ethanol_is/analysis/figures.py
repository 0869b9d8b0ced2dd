"""Figures that someone typed for compounds, checked and put under the catalogue's names."""

from collections.abc import Iterable
from math import isfinite

from ethanol_is.settings.compounds import ETHANOL, Catalogue
from gc_exports.errors import InputError
from gc_exports.messages import Message, Term
from gc_exports.tolerant.text import fold

Labelled = Iterable[tuple[str, float | None]]

NO_ETHANOL = Message(
    "Ethanol has no area, and every result is relative to it. Give the area of its peak from the "
    "same injection."
)


class Names:
    """A name that the catalogue lacks stands for itself, in the spelling that came first."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._foreign: dict[str, str] = {}

    def areas(self, labelled: Labelled) -> tuple[float, dict[str, float | None]]:
        """Ethanol's area, and the others', with None for a peak that was not detected."""
        areas = self._checked(labelled)
        if not (ethanol_area := areas.pop(ETHANOL, None)):
            raise InputError(NO_ETHANOL)
        return ethanol_area, areas

    def positive(self, labelled: Labelled) -> dict[str, float]:
        """RRFs or certified values. An empty one or a zero is none, and ethanol needs none."""
        figures = self._checked(labelled)
        return {name: value for name, value in figures.items() if value and name != ETHANOL}

    def _checked(self, labelled: Labelled) -> dict[str, float | None]:
        figures: dict[str, float | None] = {}
        for label, value in labelled:
            if not fold(label):
                continue
            known = self._catalogue.find(label)
            name = known or self._foreign.setdefault(fold(label), label)
            shown = Term(name) if known else name
            if name in figures:
                message = Message(
                    "{name} is listed twice. Keep one: give one injection at a time, and add up "
                    "the parts of a split peak.",
                    name=shown,
                )
                raise InputError(message)
            if value is not None and not (isfinite(value) and value >= 0):
                message = Message(
                    "{name}: {value} is impossible. Write a number that is not negative.",
                    name=shown,
                    value=value,
                )
                raise InputError(message)
            figures[name] = value or None
        return figures
