"""One method's calibration, from the standards' areas to the response factors."""

from typing import NamedTuple

from ethanol_is.analysis.calibration import Calibration, Factor, Point
from ethanol_is.method.calibration import LINEAR_R_SQUARED
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.inputs import Inputs, injection_label
from ethanol_is.reports.batch.words import INJECTION, SAMPLE
from ethanol_is.reports.document import (
    Cell,
    Span,
    Table,
    Text,
    Tone,
    at_most_formula,
    cells,
    digits,
    gap,
    number,
    verdict_cell,
)
from gc_exports.messages import Message

RSD, R_SQUARED, LINEARITY = Message("RSD, %"), Message("R²"), Message("Linearity")


class Titles(NamedTuple):
    factor: Message
    title: Message
    rule: Message
    responses: Message
    amounts: Message


TITLES = {
    Method.ETHANOL: Titles(
        Message("RRF"),
        Message("Relative response factors, with ethanol as the internal standard"),
        Message("RRF = Σ C·x / (ρ·Σ x²), over the calibrant's injections. R² is over all levels."),
        Message("Area ratios x = A / A(ethanol)"),
        Message("Certified C, mg/L AA"),
    ),
    Method.EXTERNAL: Titles(
        Message("RF"),
        Message("Response factors of the external standard"),
        Message("RF = Σ c·A / Σ A², over all the certificate's solutions."),
        Message("Areas A, times the dilution"),
        Message("Certified c, mg/L"),
    ),
    Method.INTERNAL: Titles(
        Message("RRF"),
        Message("Relative response factors to the added standard"),
        Message("RRF = Σ y·x / Σ x², over the calibrant's injections. R² is over all levels."),
        Message("Area ratios x = A / A(standard)"),
        Message("Mass ratios y = w / w(standard)"),
    ),
}


class FactorCells(NamedTuple):
    value: Cell
    rsd: Cell
    r_squared: Cell
    linearity: Cell


class Factors:
    """Three tables with a column per compound: the factors, the responses, the amounts."""

    def __init__(
        self, method: Method, calibration: Calibration, compounds: list[str], inputs: Inputs
    ) -> None:
        self._method, self._calibration, self._inputs = method, calibration, inputs
        self._fitted = sum(
            each.is_calibrant or method is Method.EXTERNAL for each in calibration.standards
        )
        titles = TITLES[method]
        header: list[Text] = [SAMPLE, INJECTION, *inputs.terms]
        self._singles, self._responses, self._amounts = (self._labels() for _ in range(3))
        del self._singles[self._fitted :]
        self.cells = {
            compound: self._add_column(compound, calibration.factors[method].get(compound))
            for compound in compounds
        }
        names = (titles.factor, RSD, R_SQUARED, LINEARITY)
        totals = [
            [Cell(name, tone=Tone.STRONG), Cell(), *(each[row] for each in self.cells.values())]
            for row, name in enumerate(names)
        ]
        self.tables = [
            Table(titles.title, header, self._singles + totals, titles.rule, 2),
            Table(titles.responses, header, self._responses, None, 2),
            Table(titles.amounts, header, self._amounts, None, 2),
        ]

    def _labels(self) -> list[list[Cell]]:
        measurements = (standard.measurement for standard in self._calibration.standards)
        return [cells(each.sample, injection_label(each)) for each in measurements]

    def _add_column(self, compound: str, factor: Factor | None) -> FactorCells:
        for row in (*self._singles, *self._responses, *self._amounts):
            row.append(Cell())
        if factor is None:
            return FactorCells(gap(Message("no calibration")), Cell(), Cell(), Cell())
        # Only the ethanol method has a constant, ρ, between its factor and the line's slope.
        rho = [self._inputs.ethanol_density] if self._method is Method.ETHANOL else []
        per_rho, spec = "/{2}" * len(rho), digits(factor.value, 5)
        for point in factor.points:
            index = point.standard_index
            self._responses[index][-1] = response = self._response(point, compound)
            self._amounts[index][-1] = amount = self._amount(point, compound)
            if point.in_fit:
                self._singles[index][-1] = number(
                    factor.singles[index], "{0}/{1}" + per_rho, amount, response, *rho, spec=spec
                )
        amounts, responses = (_column(rows) for rows in (self._amounts, self._responses))
        fitted = (_column(rows[: self._fitted]) for rows in (self._amounts, self._responses))
        slope = "SUMPRODUCT({0},{1})/SUMSQ({1})" + per_rho
        value = Cell(factor.value, spec, slope, (*fitted, *rho), Tone.STRONG)
        rsd = number(
            factor.rsd_pct, "STDEV({0})/AVERAGE({0})*100", _column(self._singles), spec=".2f"
        )
        if factor.r_squared is None:
            return FactorCells(value, rsd, Cell(), gap(Message("not assessed")))
        fit = "1-SUMPRODUCT(({0}-{2}" + "*{3}" * len(rho) + "*{1})^2)/DEVSQ({0})"
        r_squared = number(factor.r_squared, fit, amounts, responses, value, *rho, spec=".4f")
        is_linear = at_most_formula(str(LINEAR_R_SQUARED), "{0}")
        return FactorCells(
            value, rsd, r_squared, verdict_cell(factor.linearity, is_linear, r_squared)
        )

    def _response(self, point: Point, compound: str) -> Cell:
        measurement = self._calibration.standards[point.standard_index].measurement
        formula, refs = self._inputs.response(self._method, measurement, compound)
        spec = ".4e" if self._method is Method.ETHANOL else digits(point.response, 5)
        return Cell(point.response, spec, formula, refs)

    def _amount(self, point: Point, compound: str) -> Cell:
        standard = self._calibration.standards[point.standard_index]
        solution = self._inputs.solution(
            self._calibration.certificates[standard.certificate_index],
            self._calibration.solution_of(standard),
        )
        formula = {
            Method.ETHANOL: "{0}",
            Method.EXTERNAL: "{0}*{1}/100",
            Method.INTERNAL: "{0}*{1}/100/{2}*1000/{3}",
        }[self._method]
        standard_mg_kg = self._inputs.preparation(standard.measurement).standard_mg_kg
        refs = solution.mg_l_aa[compound], solution.strength, solution.density, standard_mg_kg
        return number(point.amount, formula, *refs)


def _column(rows: list[list[Cell]]) -> Span:
    return Span(rows[0][-1], rows[-1][-1])
