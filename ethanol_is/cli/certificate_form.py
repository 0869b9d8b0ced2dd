"""Takes a certificate from the keyboard as it is printed, and shows it back for checking."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

from ethanol_is.cli.output import say, wording
from ethanol_is.cli.questions import ask, confirm
from ethanol_is.method.precision import DEFAULT_FOR_OTHERS
from ethanol_is.method.strength import density_kg_m3, mass_fraction_of
from ethanol_is.settings.amounts import Unit, parse_amount, split_quantity
from ethanol_is.settings.certificates import CertificateEntry
from ethanol_is.settings.compounds import METHANOL, Catalogue
from ethanol_is.settings.fields import day_from
from ethanol_is.settings.toml_file import check
from ethanol_is.settings.writing import certificate_toml
from gc_exports.errors import InputError
from gc_exports.messages import Message, Term

SOLUTIONS = ("PB-1", "PB-2", "PB-3")
COMPOUNDS = (
    "acetaldehyde", "methyl acetate", "ethyl acetate", METHANOL, "2-propanol", "1-propanol",
    "isobutanol", "1-butanol", "isoamyl alcohol",
)  # fmt: skip
_UNIT_NAMES = {Unit.MG_L: Message("mg/L"), Unit.PCT_V_V: Message("% v/v")}
# Wider than the method's range: a value beyond it is most likely in another unit.
_USUAL_MG_L_AA = (DEFAULT_FOR_OTHERS[0].from_mg_l_aa / 5, DEFAULT_FOR_OTHERS[-1].to_mg_l_aa)


@dataclass(frozen=True)
class _Line:
    key: str
    label: Message
    read: Callable[[str], Any]
    solution: str | None = None
    default: str = ""


class CertificateForm:
    def __init__(self) -> None:
        self._head: dict[str, Any] = {}
        self._solutions: dict[str, dict[str, str | None]] = {name: {} for name in SOLUTIONS}
        self._head_lines = [
            _Line("name", Message("Name of the standard"), str, default="GSO 8405-2003"),
            _Line("lot", Message("Lot"), lambda answer: answer or None),
            _Line("valid_from", Message("Valid from (such as 2024-03-05)"), day_from),
            _Line("valid_until", Message("Valid until"), self._last_day),
            _Line("strength_pct", Message("Strength of the solutions, % vol"), _strength),
        ]
        self._value_lines = [
            _Line(name, _label(solution, name), partial(self._amount, name), solution)
            for solution in SOLUTIONS
            for name in COMPOUNDS
        ]

    def fill(self) -> str | None:
        """The certificate as TOML, or None if the user gives it up."""
        for line in self._head_lines:
            self._ask(line)
        say(
            Message(
                "Type each value as it is printed. Add its unit if it is not the one shown. "
                "Enter leaves a compound out."
            )
        )
        for line in self._value_lines:
            self._ask(line)
        lines = self._head_lines + self._value_lines
        question = Message(
            "Check this against the certificate. Type the number of a line to correct it, "
            "0 to drop the certificate, or Enter if all is right"
        )
        while True:
            say()
            for place, line in enumerate(lines, 1):
                say(f"{place:3}  {wording().say(line.label)}: {self._shown(line)}")
            number = ask(question, partial(self._choice, len(lines)))
            if not number:
                return None if number == 0 else certificate_toml(self._head, self._filled())
            self._ask(lines[number - 1])

    def _ask(self, line: _Line) -> None:
        table = self._solutions[line.solution] if line.solution else self._head
        table[line.key] = ask(line.label, line.read, line.default)

    def _filled(self) -> dict[str, dict[str, str]]:
        return {
            name: {compound: text for compound, text in values.items() if text}
            for name, values in self._solutions.items()
            if any(values.values())
        }

    def _shown(self, line: _Line) -> str:
        value = (self._solutions[line.solution] if line.solution else self._head)[line.key]
        if value and line.solution:
            mg_l_aa = _mg_l_aa(line.key, value, self._head["strength_pct"])
            value = Message("{typed} = {mg_l_aa:.2f} mg/L AA", typed=value, mg_l_aa=mg_l_aa)
        return wording().format_field(value or "-")

    def _choice(self, lines: int, answer: str) -> int | None:
        if answer.isdecimal() and int(answer) <= lines:
            return int(answer)
        if answer:
            raise InputError(Message("Type a number from 0 to {last}, or Enter.", last=lines))
        if SOLUTIONS[0] not in self._filled():
            raise InputError(Message("PB-1 is the calibrant: it needs its values."))
        check(CertificateEntry, self._head | {"solutions": self._filled()}).resolve(Catalogue())
        return None

    def _last_day(self, answer: str) -> date | None:
        day = day_from(answer) if answer else None
        if day and day < self._head["valid_from"]:
            raise InputError(Message("This is before the first day."))
        return day

    def _amount(self, compound: str, answer: str) -> str | None:
        if not answer:
            return None
        text = re.sub(rf"(?<=\d)[{wording().decimal_mark}](?=\d)", ".", answer)
        if (parts := split_quantity(text)) and not parts[2]:
            text = f"{text} {_default_unit(compound)}"
        mg_l_aa = _mg_l_aa(compound, text, self._head["strength_pct"])
        low, high = _USUAL_MG_L_AA
        question = Message(
            "That is {mg_l_aa:g} mg/L AA, which is unusual. Is it right?", mg_l_aa=mg_l_aa
        )
        if not (low <= mg_l_aa <= high or confirm(question, default=False)):
            raise InputError(Message("Type it again, with its unit."))
        return text


def _mg_l_aa(compound: str, text: str, strength_pct: float) -> float:
    density = density_kg_m3(mass_fraction_of(strength_pct))
    return parse_amount(text).mg_l_aa(Catalogue().compounds[compound], strength_pct, density)


def _default_unit(compound: str) -> Unit:
    return Unit.PCT_V_V if compound == METHANOL else Unit.MG_L


def _label(solution: str, compound: str) -> Message:
    unit = _UNIT_NAMES[_default_unit(compound)]
    return Message(
        "{solution}, {compound} ({unit})", solution=solution, compound=Term(compound), unit=unit
    )


def _strength(answer: str) -> float:
    strength_pct, _, unit = split_quantity(answer) or (0, None, "")
    if not 1 < strength_pct <= 100 or (unit and "%" not in unit):
        raise InputError(Message("Type the strength in % vol, such as 40.0."))
    return strength_pct
