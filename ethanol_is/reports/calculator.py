"""The calculator as one offline page. Its script gets every constant and word from here."""

from typing import Any

from ethanol_is.analysis import calculator
from ethanol_is.analysis.factor_sets import Caveat, FactorSet, lab_factors, tabulated_factors
from ethanol_is.analysis.figures import NO_ETHANOL
from ethanol_is.analysis.overview import Overview
from ethanol_is.method.checks import NOISE_DIGITS
from ethanol_is.method.concentration import METHANOL_DENSITY_MG_L
from ethanol_is.method.strength import COEFFICIENTS, TEMPERATURE_RANGE_C
from ethanol_is.reports.html import render_page
from ethanol_is.reports.translation import wording_of
from ethanol_is.settings.compound_table import HEADINGS
from ethanol_is.settings.compounds import Compound
from ethanol_is.settings.model import Settings
from gc_exports.assembly import NOT_DETECTED_WORDS
from gc_exports.errors import InputError
from gc_exports.messages import Message, Term, Wording

# A value written as "{name}" is left for the script to fill in.
_WORDS = {
    "noEthanol": NO_ETHANOL,
    "notDetected": calculator.NOT_DETECTED,
    "noRrf": calculator.NO_RRF,
    "unknown": calculator.UNKNOWN,
    "outOfScale": calculator.OUT_OF_SCALE,
    "ethanolSmall": calculator.ETHANOL_SMALL,
    "noTrueStrength": calculator.NO_TRUE_STRENGTH,
    "badTemperature": calculator.BAD_TEMPERATURE,
    "badDensity": calculator.outside_the_tables("{low}", "{high}"),
    "standard": Message("the internal standard"),
    "methanol": Message("{value} % v/v AA", value="{value}"),
    "readAs": Message("read as {value}", value="{value}"),
    "notANumber": Message("not a number"),
    "negative": Message("an area cannot be negative"),
    "ambiguous": Message(
        "the comma may be a decimal mark or may separate thousands: use a decimal point, "
        "or drop the separator"
    ),
    "choose": Message("Choose the calibration of the instrument that made this injection."),
    "tooLong": Message("Not pasted: there are more areas than rows. Copy their names too."),
    "columns": Message(
        "Not pasted: it is unclear which column holds the areas. Copy names and areas alone, "
        "or a table with the headings Compound and Area."
    ),
    "twice": Message(
        "Not pasted: {name} is listed twice. Copy one injection at a time.", name="{name}"
    ),
}


def calculator_page(overview: Overview, settings: Settings) -> tuple[bytes, InputError | None]:
    """The same bytes on any day: the browser's clock tells when a calibration is overdue."""
    wording = wording_of(settings)
    sets = [*lab_factors(overview, settings), tabulated_factors()]
    compounds = settings.catalogue.compounds.values()
    data = {
        "sets": [_factors(each, settings, wording) for each in sets],
        "compounds": [_compound(each, settings, wording) for each in compounds],
        "headings": HEADINGS,
        "notDetected": NOT_DETECTED_WORDS,
        "oiml": COEFFICIENTS,
        "temperatureRangeC": TEMPERATURE_RANGE_C,
        "methanolDensityMgL": METHANOL_DENSITY_MG_L,
        "mostCongeners": calculator.MOST_CONGENERS,
        "mostGCm3": calculator.MOST_G_CM3,
        "noiseDigits": NOISE_DIGITS,
        "decimalMark": wording.decimal_mark,
        "words": {key: wording.say(message) for key, message in _WORDS.items()},
    }
    return render_page(
        "calculator.html",
        wording,
        settings.templates,
        lab=settings.lab,
        data=data,
        strength_scope=calculator.STRENGTH_SCOPE,
    )


def _factors(factors: FactorSet, settings: Settings, wording: Wording) -> dict[str, Any]:
    origin = factors.origin
    caveats = factors.caveats + calculator.added_ethanol_caveats(settings)
    return {
        "title": wording.say(factors.title),
        "rrf": list(factors.rrf.items()),
        "ethanolDensityMgL": factors.ethanol_density_mg_l,
        "caveats": [_caveat(each, wording) for each in caveats],
        "dueOn": origin and origin.due_on,
        "overdue": origin and wording.say(origin.overdue.message),
    }


def _caveat(caveat: Caveat, wording: Wording) -> dict[str, Any]:
    return {"compound": caveat.compound, "text": wording.say(caveat.message)}


def _compound(compound: Compound, settings: Settings, wording: Wording) -> dict[str, Any]:
    ends = calculator.range_caveats(compound.name, settings)
    return {
        "name": compound.name,
        "shown": wording.format_field(Term(compound.name)),
        "spellings": [compound.name, compound.name_ru, *compound.synonyms],
        "densityKgM3": compound.density_kg_m3,
        "range": [{"edge": edge, "text": wording.say(past.message)} for edge, past in ends],
    }
