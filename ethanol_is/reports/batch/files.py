"""The files of a batch's report, from one view."""

from functools import partial

from markupsafe import Markup

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.peaks import Basis, Chromatogram
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.checks import DECISION_RULE
from ethanol_is.reports.batch.detector_view import RESULTS_NOTE, DetectorView
from ethanol_is.reports.batch.evidence import peak_table
from ethanol_is.reports.batch.forms import form_files
from ethanol_is.reports.batch.plots import bias_plot, calibration_plot
from ethanol_is.reports.batch.view import BatchView, describe_calibration
from ethanol_is.reports.chromatogram import chromatogram_svg
from ethanol_is.reports.html import render_page
from ethanol_is.reports.translation import wording_of
from ethanol_is.reports.xlsx import workbook_bytes
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError
from gc_exports.messages import Term, Wording


def report_files(
    batch: BatchResult, revision: int, settings: Settings
) -> tuple[dict[str, bytes], InputError | None]:
    """If the lab's own template fails, ours stands in, and the problem comes with the files."""
    wording = wording_of(settings)
    view = BatchView(batch, revision, settings)
    page, problem = render_page(
        "report.html",
        wording,
        settings.templates,
        report=view,
        results_note=RESULTS_NOTE,
        decision_rule=DECISION_RULE,
        describe_calibration=partial(describe_calibration, batch=batch.plan.id, settings=settings),
        peak_table=peak_table,
        bias_plot=lambda outcome: Markup(bias_plot(outcome, wording)),
        calibration_plots=partial(_calibration_plots, wording=wording),
        chromatogram_plot=partial(_chromatogram_plot, wording=wording),
    )
    workbook = workbook_bytes(view.sheets(), view.title, wording)
    forms, form_problem = form_files(view, settings, wording)
    return {"report.html": page, "report.xlsx": workbook, **forms}, problem or form_problem


def _calibration_plots(view: DetectorView, wording: Wording) -> Markup:
    calibration = view.result.calibration
    if calibration is None:
        return Markup()
    factors, density = calibration.factors[Method.ETHANOL], calibration.ethanol_density_mg_l
    return Markup("".join(calibration_plot(*each, density, wording) for each in factors.items()))


def _chromatogram_plot(chromatogram: Chromatogram, wording: Wording) -> Markup:
    if chromatogram.survey is None:
        return Markup()
    labels = [
        (peak.time_min, Term(peak.compound) if peak.compound else peak.label or "")
        for peak in chromatogram.peaks
        if peak.time_min
    ]
    ours = chromatogram.ethanol_basis is Basis.TRACE
    return Markup(chromatogram_svg(chromatogram.survey, labels, wording, show_baseline=ours))
