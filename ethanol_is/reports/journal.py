"""The journal: newest batches first, each instrument's calibration, and what needs attention."""

from datetime import date, datetime

from ethanol_is.analysis.overview import Overview
from ethanol_is.reports.html import render_page
from ethanol_is.reports.translation import wording_of
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError
from gc_exports.messages import Message, Term


def journal_files(
    overview: Overview, settings: Settings
) -> tuple[dict[str, bytes], InputError | None]:
    page, problem = render_page(
        "index.html",
        wording_of(settings),
        settings.templates,
        lab=settings.lab,
        overview=overview,
        message=Message.from_json,
        moment=datetime.fromisoformat,
        day=date.fromisoformat,
        terms=lambda names: list(map(Term, names)),
    )
    return {"index.html": page}, problem
