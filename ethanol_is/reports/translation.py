"""The wording of each language, from its gettext catalogue."""

import gettext
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from gc_exports.messages import Wording

if TYPE_CHECKING:
    from ethanol_is.settings.compounds import Catalogue
    from ethanol_is.settings.model import Settings


class Russian(Wording):
    language = "ru"
    decimal_mark = ","
    date_format = "%d.%m.%Y"

    def __init__(self, own_terms: dict[str, str]) -> None:
        self._own_terms = own_terms
        compiled = files("ethanol_is.reports") / "locale" / "ru" / "LC_MESSAGES" / "messages.mo"
        with compiled.open("rb") as file:
            self._catalogue = gettext.GNUTranslations(file)

    def translate(self, text: str) -> str:
        # gettext answers the empty text with the catalogue's header.
        return text and (self._own_terms.get(text) or self._catalogue.gettext(text))

    def format_field(self, value: Any, format_spec: str = "") -> str:
        if isinstance(value, list | tuple) and any(isinstance(each, float) for each in value):
            # Commas between numbers would be taken for decimal marks.
            return "; ".join(self.format_field(each, format_spec.strip(";")) for each in value)
        return super().format_field(value, format_spec)


@cache
def wording_for(language: str, own_terms: tuple[tuple[str, str], ...] = ()) -> Wording:
    return Russian(dict(own_terms)) if language == "ru" else Wording()


def wording_of(settings: "Settings") -> Wording:
    """With the Russian names of the compounds, which are the catalogue's and the lab's own."""
    return wording_with(settings.catalogue, settings.language)


def wording_with(catalogue: "Catalogue", language: str) -> Wording:
    compounds = catalogue.compounds.values()
    return wording_for(language, tuple((each.name, each.name_ru) for each in compounds))
