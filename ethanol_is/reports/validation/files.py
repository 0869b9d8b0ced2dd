"""The files of a dossier."""

from ethanol_is.analysis.validation.study import Validation
from ethanol_is.reports.html import render_page
from ethanol_is.reports.translation import wording_of
from ethanol_is.reports.validation.profile import profile_toml
from ethanol_is.reports.validation.view import Dossier
from ethanol_is.reports.xlsx import workbook_bytes
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError

PAGE, WORKBOOK = "dossier.html", "dossier.xlsx"


def dossier_files(
    validation: Validation, settings: Settings, profile_name: str
) -> tuple[dict[str, bytes], InputError | None]:
    """With the problem of the lab's own template, if it has one."""
    wording = wording_of(settings)
    dossier = Dossier(validation, settings, wording)
    page, problem = render_page(
        PAGE,
        wording,
        settings.templates,
        dossier=dossier,
        profile_name=profile_name,
        has_journal=validation.material.table_name is None,
    )
    profile = profile_toml(validation, settings.catalogue, wording)
    return {
        PAGE: page,
        WORKBOOK: workbook_bytes(dossier.sheets(), dossier.title, wording),
        profile_name: profile.encode("utf-8", "replace"),
    }, problem
