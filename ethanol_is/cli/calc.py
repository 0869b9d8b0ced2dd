"""`calc`: concentrations and strength from a table of areas."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, AsJson, Config, Out, settings_from
from ethanol_is.cli.output import print_json, say, warn, wording
from gc_exports.errors import InputError, naming
from gc_exports.messages import Message, Term

if TYPE_CHECKING:
    from ethanol_is.analysis.calculator import Calculation
    from ethanol_is.analysis.factor_sets import Caveat, FactorSet
    from ethanol_is.analysis.figures import Names
    from ethanol_is.settings.model import Settings

_NO_CALIBRATION = Message(
    "There is no calibration of yours to use. Reprocess a batch with the calibrant, give RRFs "
    "with --rrf, or take indicative ones with --tabulated."
)


def calc(
    table: Annotated[
        Path, typer.Argument(metavar="AREAS", help="A CSV or Excel table: compound, area.")
    ],
    density: Annotated[
        str | None, typer.Option(metavar="KG_M3", help="The sample's density, for its strength.")
    ] = None,
    temperature: Annotated[
        str, typer.Option(metavar="C", help="At which the density was measured.")
    ] = "20",
    tabulated: Annotated[
        bool, typer.Option("--tabulated", help="Use published RRFs, for indicative results.")
    ] = False,
    rrf: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use the RRFs of a table: compound, rrf.")
    ] = None,
    instrument: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose calibration, if there are several.")
    ] = None,
    detector: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which detector's, if there are several.")
    ] = None,
    config: Config = DEFAULT_CONFIG,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Work out concentrations and strength from one injection's areas."""
    from ethanol_is.analysis.calculator import calculate
    from ethanol_is.analysis.factor_sets import tabulated_factors
    from ethanol_is.analysis.figures import Names
    from ethanol_is.settings.compound_table import read_areas
    from ethanol_is.settings.model import Settings

    has_settings = config != DEFAULT_CONFIG or config.exists()
    settings = settings_from(config, out=out) if has_settings else Settings(out=out)
    if sum(map(bool, (tabulated, rrf, instrument or detector))) > 1:
        raise InputError(
            Message(
                "Choose one source of RRFs: --tabulated, --rrf, or --instrument and --detector."
            )
        )
    names = Names(settings.catalogue)
    if rrf:
        factors = _from_file(rrf, names, settings)
    else:
        factors = tabulated_factors() if tabulated else _of_the_lab(settings, instrument, detector)
    with naming(table):
        ethanol_area, areas = names.areas(read_areas(table))
    density_kg_m3 = None if density is None else _figure("--density", density)
    conditions = density_kg_m3, _figure("--temperature", temperature)
    result = calculate(ethanol_area, areas, factors, settings, date.today(), *conditions)
    if as_json:
        print_json(_as_json(result, factors))
        for caveat in result.caveats:
            warn(_sentence(caveat))
    else:
        for line in _as_text(result, factors, areas):
            say(line)


def _figure(option: str, text: str) -> float:
    """Neither a density nor a temperature has thousands, so a comma is a decimal mark."""
    from gc_exports.assembly import number_or_none

    if (value := number_or_none(text)) is None:
        raise InputError(Message("{option} takes a number alone, with no unit.", option=option))
    return value


def _from_file(path: Path, names: "Names", settings: "Settings") -> "FactorSet":
    from ethanol_is.analysis.factor_sets import given_factors
    from ethanol_is.settings.compound_table import read_rrfs

    with naming(path):
        if not (rrf := names.positive(read_rrfs(path))):
            raise InputError(Message("The table has no RRF above zero. Fill it in."))
    return given_factors(rrf, path.name, settings)


def _of_the_lab(settings: "Settings", instrument: str | None, detector: str | None) -> "FactorSet":
    from ethanol_is.analysis.factor_sets import NO_FACTORS, lab_factors
    from ethanol_is.ledger import database
    from ethanol_is.ledger.overview import read_overview
    from gc_exports.tolerant.text import fold

    if not (settings.ledger or settings.out) or not settings.ledger_file.is_file():
        raise InputError(_NO_CALIBRATION)
    with database.reading(settings.ledger_file) as ledger:
        sets = [(s.origin, s) for s in lab_factors(read_overview(ledger), settings) if s.origin]
    if not sets:
        raise InputError(_NO_CALIBRATION)
    meant = [
        factors
        for origin, factors in sets
        if fold(instrument or origin.instrument) == fold(origin.instrument)
        and fold(detector or origin.detector) == fold(origin.detector)
    ]
    if len(meant) != 1:
        choices = [f'\n  --instrument "{o.instrument}" --detector "{o.detector}"' for o, _ in sets]
        message = Message(
            "Say which calibration to use. There are:{choices}", choices="".join(choices)
        )
        raise InputError(message)
    if not meant[0].rrf:
        raise InputError(NO_FACTORS)
    return meant[0]


def _as_json(result: "Calculation", factors: "FactorSet") -> dict[str, Any]:
    strength = result.strength
    return {
        "mg_l_aa": result.mg_l_aa,
        "apparent_strength_pct": strength and strength.apparent_pct,
        "true_strength_pct": strength and strength.true_pct,
        "density_kg_m3": strength and strength.density_kg_m3,
        "temperature_c": strength and strength.temperature_c,
        "rrf_source": factors.source,
        "indicative": factors.source == "tabulated",
        "calibration": factors.origin and asdict(factors.origin),
        "rrf": {name: factors.rrf.get(name) for name in result.mg_l_aa},
        "ethanol_density_mg_l": factors.ethanol_density_mg_l,
        "flags": [
            {"code": each.code, "compound": each.compound, "text": str(each.message)}
            for each in result.caveats
        ],
    }


def _sentence(caveat: "Caveat") -> Message:
    if caveat.compound is None:
        return caveat.message
    return Message("{name}: {remark}", name=Term(caveat.compound), remark=caveat.message)


def _as_text(
    result: "Calculation", factors: "FactorSet", areas: Mapping[str, float | None]
) -> Iterator[Message | str]:
    from ethanol_is.analysis.calculator import STRENGTH_SCOPE
    from ethanol_is.method.concentration import methanol_pct_v_v
    from ethanol_is.reports.document import digits
    from ethanol_is.settings.compounds import METHANOL

    def figure(value: float | None, spec: str = "") -> str:
        return "" if value is None else wording().format_field(value, spec or digits(value))

    yield factors.title
    yield from (each.message for each in result.caveats if each.compound is None)
    header = [Message("Compound"), Message("Area"), Message("RRF"), Message("mg/L AA"), ""]
    rows = [
        [
            Term(name),
            figure(areas[name], ".12g"),
            figure(factors.rrf.get(name)),
            figure(value),
            "; ".join(wording().say(c.message) for c in result.caveats if c.compound == name),
        ]
        for name, value in result.mg_l_aa.items()
    ]
    yield from ("", *_aligned([header, *rows]), "")
    if methanol := result.mg_l_aa.get(METHANOL):
        yield Message("Methanol: {value} % v/v AA", value=figure(methanol_pct_v_v(methanol)))
    if strength := result.strength:
        yield Message(
            "Apparent strength: {value:.2f} % vol, from {density:.7g} kg/m³ at {temperature} °C",
            value=strength.apparent_pct,
            density=strength.density_kg_m3,
            temperature=strength.temperature_c,
        )
        if strength.true_pct is not None:
            yield Message("True strength: {value:.2f} % vol", value=strength.true_pct)
        yield STRENGTH_SCOPE


def _aligned(rows: list[Any]) -> Iterator[str]:
    texts = [[wording().format_field(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        cells = zip(row, "<>>><", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()
