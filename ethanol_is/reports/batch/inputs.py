"""The cells that hold no formula of the others: areas, facts about samples, certified values."""

from typing import NamedTuple

from ethanol_is.analysis.detector import DetectorResult
from ethanol_is.analysis.measurement import Measurement, Preparation
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.words import INJECTION, SAMPLE
from ethanol_is.reports.document import Cell, Table, Text, cells, digits, number
from ethanol_is.settings.amounts import Unit, pure_mg_l
from ethanol_is.settings.certificates import Certificate, Solution
from ethanol_is.settings.compounds import ETHANOL
from ethanol_is.settings.model import Settings
from gc_exports.messages import Message, Term

# From the printed value {0}, the strength {1} and the density {2} to mg/L AA.
_TO_MG_L_AA = {
    Unit.MG_L: "{0}*100/{1}",
    Unit.MG_L_AA: "{0}",
    Unit.G_HL_AA: "{0}*10",
    Unit.PCT_V_V: "{0}/100*PURE*100/{1}",
    Unit.PCT_V_V_AA: "{0}/100*PURE",
    Unit.MG_KG: "{0}*{2}/1000*100/{1}",
}
_UNITS = {
    Unit.MG_L: Message("mg/L"),
    Unit.MG_L_AA: Message("mg/L AA"),
    Unit.G_HL_AA: Message("g/hL AA"),
    Unit.PCT_V_V: Message("% v/v"),
    Unit.PCT_V_V_AA: Message("% v/v AA"),
    Unit.MG_KG: Message("mg/kg"),
}
_STRENGTH, _DENSITY = Message("Strength, % vol"), Message("Density, kg/m³")


class AreaCells(NamedTuple):
    ethanol: Cell
    standard: Cell
    compounds: dict[str, Cell]


class PreparationCells(NamedTuple):
    strength: Cell
    density: Cell
    dilution: Cell
    standard_mg_kg: Cell
    ethanol_factor: Cell


class SolutionCells(NamedTuple):
    strength: Cell
    density: Cell
    mg_l_aa: dict[str, Cell]


def injection_label(measurement: Measurement) -> str:
    at = measurement.injected_at
    return f"{at.hour:02}:{at.minute:02} {measurement.run_label}"


def certificate_name(certificate: Certificate) -> Message | str:
    if certificate.lot is None:
        return certificate.name
    return Message("{name}, lot {lot}", name=certificate.name, lot=certificate.lot)


class Inputs:
    """Rows are made as the formulas ask for them, so a workbook holds what it needs and no more."""

    def __init__(self, result: DetectorResult, settings: Settings) -> None:
        self._compounds, self._settings = result.compounds, settings
        self._areas: dict[int, AreaCells] = {}
        self._preparations: dict[tuple[str, Preparation], PreparationCells] = {}
        self._solutions: dict[tuple[object, str], SolutionCells] = {}
        self.terms = [Term(compound) for compound in result.compounds]
        self._standard = [Term(name) for name in (settings.standard_compound,) if name]

        self.ethanol_density = Cell(settings.method.ethanol_density_mg_l, ".0f")
        self.constants = Table(
            None, (), [[Cell(Message("Density of ethanol ρ, mg/L")), self.ethanol_density]]
        )
        header: list[Text] = [SAMPLE, INJECTION, Term(ETHANOL), *self._standard, *self.terms]
        self.area_table = Table(Message("Peak areas"), header, label_columns=2)
        self.calibration_area_table = Table(
            Message("Peak areas of the calibration"), header, label_columns=2
        )
        self.preparation_table = Table(
            Message("Samples"),
            [
                SAMPLE,
                _STRENGTH,
                _DENSITY,
                Message("Dilution"),
                Message("Added standard, mg/kg"),
                Message("All ethanol / own ethanol"),
            ],
        )
        self.certificate_table = Table(
            Message("Certified values"),
            [Message("Solution"), "", _STRENGTH, _DENSITY, *self.terms],
            label_columns=2,
        )
        for outcome in result.outcomes:
            for replicate in outcome.sample.replicates:
                self._add_areas(replicate.measurement, self.area_table)

    def areas(self, measurement: Measurement) -> AreaCells:
        found = self._areas.get(id(measurement))
        return found or self._add_areas(measurement, self.calibration_area_table)

    def _add_areas(self, measurement: Measurement, table: Table) -> AreaCells:
        ethanol, standard, *areas = (
            Cell(area, digits(area, 5))
            for area in (
                measurement.ethanol_area,
                measurement.standard_area,
                *map(measurement.areas.get, self._compounds),
            )
        )
        labels = cells(measurement.sample, injection_label(measurement))
        table.rows.append([*labels, ethanol, *[standard][: len(self._standard)], *areas])
        made = AreaCells(ethanol, standard, dict(zip(self._compounds, areas, strict=True)))
        self._areas[id(measurement)] = made
        return made

    def preparation(self, measurement: Measurement) -> PreparationCells:
        made = measurement.preparation
        key = measurement.sample, made
        if key not in self._preparations:
            self._preparations[key] = row = PreparationCells(
                Cell(made.strength_pct, ".2f"),
                Cell(made.density_kg_m3, ".2f"),
                Cell(made.dilution),
                number(made.standard_mg_kg),
                Cell(made.ethanol_factor, ".4f"),
            )
            self.preparation_table.rows.append([Cell(measurement.sample), *row])
        return self._preparations[key]

    def solution(self, certificate: Certificate, solution: Solution) -> SolutionCells:
        key = certificate.valid_from, solution.name
        if key not in self._solutions:
            self._solutions[key] = self._add_solution(certificate, solution)
        return self._solutions[key]

    def _add_solution(self, certificate: Certificate, solution: Solution) -> SolutionCells:
        strength, density = Cell(solution.strength_pct, ".2f"), Cell(solution.density_kg_m3, ".2f")
        printed = [*cells(solution.name, Message("as printed")), strength, density]
        units = cells(certificate_name(certificate), Message("unit"), None, None)
        converted = {compound: Cell() for compound in self._compounds}
        for compound in self._compounds:
            certified = solution.values.get(compound)
            printed.append(Cell(certified.printed.value if certified else None))
            units.append(Cell(_UNITS[certified.printed.unit] if certified else None))
            if certified:
                formula = _TO_MG_L_AA[certified.printed.unit]
                if "PURE" in formula:
                    pure = pure_mg_l(self._settings.catalogue.compounds[compound])
                    formula = formula.replace("PURE", f"{pure:.15g}")
                converted[compound] = number(
                    certified.mg_l_aa, formula, printed[-1], strength, density
                )
        in_mg_l_aa = [*cells(None, _UNITS[Unit.MG_L_AA], None, None), *converted.values()]
        self.certificate_table.rows += [printed, units, in_mg_l_aa]
        return SolutionCells(strength, density, converted)

    def response(
        self, method: Method, measurement: Measurement, compound: str
    ) -> tuple[str, tuple[Cell, ...]]:
        """The formula of `Measurement.response`, and its cells."""
        areas, made = self.areas(measurement), self.preparation(measurement)
        area = areas.compounds[compound]
        if method is Method.EXTERNAL:
            return "{0}*{1}", (area, made.dilution)
        if method is Method.INTERNAL:
            return "{0}/{1}", (area, areas.standard)
        if measurement.preparation.ethanol_factor == 1:
            return "{0}/{1}", (area, areas.ethanol)
        return "{0}/{1}*{2}", (area, areas.ethanol, made.ethanol_factor)
