"""The journal: newest batches first, each instrument's calibration, and what needs attention."""

from datetime import date, datetime
from functools import partial

from ethanol_is.analysis.overview import Overview
from ethanol_is.analysis.trends import POINTS_ON_A_CHART
from ethanol_is.reports.calculator import calculator_page
from ethanol_is.reports.html import render_page
from ethanol_is.reports.instrument import control_chart, instrument_views
from ethanol_is.reports.translation import wording_of
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError
from gc_exports.messages import Message


def journal_files(
    overview: Overview, settings: Settings
) -> tuple[dict[str, bytes], InputError | None]:
    """The journal and the pages that it links to, and what is wrong with the lab's templates."""
    wording = wording_of(settings)
    instruments = instrument_views(overview.batches)
    render = partial(
        render_page,
        wording=wording,
        own_templates=settings.templates,
        lab=settings.lab,
        message=Message.from_json,
        moment=datetime.fromisoformat,
        day=date.fromisoformat,
    )
    pages = {
        view.page: render(
            "instrument.html",
            instrument=view,
            points_on_a_chart=POINTS_ON_A_CHART,
            control_chart=partial(control_chart, wording=wording),
        )
        for view in instruments.values()
    }
    pages["index.html"] = render(
        "index.html",
        overview=overview,
        instruments=instruments,
        has_dossier=(settings.out_folder / "validation" / "dossier.html").exists(),
    )
    pages["calculator.html"] = calculator_page(overview, settings)
    problem = next((problem for _, problem in pages.values() if problem), None)
    return {name: page for name, (page, _) in pages.items()}, problem
