"""The precision profile: as a table, and as a file for the settings' `include`."""

import textwrap

from ethanol_is.analysis.validation.profile import ProfileRange
from ethanol_is.analysis.validation.study import Validation
from ethanol_is.reports.batch.words import COMPOUND
from ethanol_is.reports.document import Cell, Table, Tone, cells
from ethanol_is.reports.validation.cautions import has_example_certificate
from ethanol_is.reports.validation.words import METHOD, compound_name, method_name
from ethanol_is.settings.compounds import Catalogue
from ethanol_is.settings.writing import toml_table
from gc_exports.messages import Message, Wording
from gc_exports.tolerant import fold

NO_PROFILE = Message(
    "The data support no profile yet. It needs a level with a certified value, measured with "
    "replicates in at least 3 series that did not make the calibration."
)


def _basis(each: ProfileRange) -> Message:
    if not each.levels:
        return Message("not measured: the figures in force are kept")
    names, heights = [level.name for level in each.levels], [level.height for level in each.levels]
    if each.provisional:
        return Message(
            "provisional, from too few data: {levels} at {heights:.4g}",
            levels=names,
            heights=heights,
        )
    return Message("{levels} at {heights:.4g}", levels=names, heights=heights)


def profile_table(validation: Validation) -> Table:
    study = validation.studies[0]
    header = [COMPOUND, METHOD, Message("From, mg/L AA"), Message("To, mg/L AA")]
    figures = [Message("s_r, %"), Message("s_I, %"), Message("U, % (k = 2)")]
    table = Table(None, [*header, *figures, Message("Measured on")], label_columns=2)
    for each in sorted(validation.profile, key=lambda each: study.methods.index(each.method)):
        span = each.range
        table.rows.append(
            [
                *cells(compound_name(study, each.compound), method_name(study, each.method)),
                *cells(span.from_mg_l_aa, span.to_mg_l_aa),
                *cells(span.repeatability_pct, span.intermediate_pct, span.uncertainty_pct),
                Cell(_basis(each), tone=Tone.WARN if each.provisional or not each.levels else None),
            ]
        )
    return table


def profile_entry(each: ProfileRange) -> dict[str, str | float]:
    """With the keys of `[[precision]]`."""
    return {
        "compound": each.compound,
        "method": each.method.value,
        "from_mg_l_aa": each.range.from_mg_l_aa,
        "to_mg_l_aa": each.range.to_mg_l_aa,
        "s_r_pct": each.range.repeatability_pct,
        "s_I_pct": each.range.intermediate_pct,
        "U_pct": each.range.uncertainty_pct,
    }


def profile_toml(validation: Validation, catalogue: Catalogue, wording: Wording) -> str:
    def comment(message: Message) -> str:
        words = "".join(c if c.isprintable() else " " for c in wording.say(message))
        return textwrap.fill(words, 100, initial_indent="# ", subsequent_indent="# ") + "\n"

    head = [
        Message(
            "The precision profile of {source}. Read the dossier beside this file first. Then "
            "copy the file to your settings' folder and name it under `include`.",
            source=validation.material.table_name or validation.studies[0].name,
        )
    ]
    if has_example_certificate(validation):
        head.append(Message("It rests on an EXAMPLE certificate, and must not be used for real."))
    if not validation.profile:
        head.append(NO_PROFILE)
    elif validation.material.table_name:
        head.append(Message("It holds only if the table's values are in mg/L AA."))
    # The settings tell names apart by their letters and digits alone.
    names: dict[str, str] = {}
    for each in validation.profile:
        names.setdefault(fold(each.compound), each.compound)
    usable = [name for key, name in names.items() if key]
    parts = ["".join(map(comment, head))]
    parts += [toml_table("[[compound]]", {"name": n}) for n in usable if not catalogue.find(n)]
    parts += [
        comment(_basis(each)) + toml_table("[[precision]]", profile_entry(each))
        for each in validation.profile
        if each.compound in usable
    ]
    return "\n".join(parts)
