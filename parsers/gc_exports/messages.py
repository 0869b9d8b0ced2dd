"""Words for the user, kept apart from their values so that they can be translated later."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from string import Formatter
from typing import Any


class Term(str):
    """A word of the program's own, such as a compound's name. Users' text is never a Term."""

    __slots__ = ()


@dataclass(frozen=True, init=False)
class Message:
    """An English `str.format` template and its values. The template must be a literal.

    A value is text, a number, a date, a Term, another Message, or a list of those.
    """

    template: str
    values: dict[str, Any]

    def __init__(self, template: str, /, **values: Any) -> None:
        object.__setattr__(self, "template", template)
        object.__setattr__(self, "values", values)

    def __str__(self) -> str:
        return Wording().say(self)

    def to_json(self) -> dict[str, Any]:
        values = {name: _value_to_json(value) for name, value in self.values.items()}
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Message":
        values = {name: _value_from_json(value) for name, value in data["values"].items()}
        return cls(data["template"], **values)


class Wording:
    """Puts messages into English; a subclass puts them into another language."""

    language = "en"
    decimal_mark = "."
    date_format = "%Y-%m-%d"

    def translate(self, text: str) -> str:
        return text

    def say(self, message: Message) -> str:
        template, values = self.translate(message.template), message.values
        if "{" not in template:
            return template
        said = ""
        for literal, name, spec, _ in _parsed(template):
            said += literal
            if name:
                said += self.format_field(values[name], spec.format_map(values) if spec else "")
        return said

    def format_field(self, value: Any, format_spec: str = "") -> str:
        match value:
            case Message():
                return self.say(value)
            case Term():
                return self.translate(str(value))
            case str() if not format_spec:
                return str(value)
            case list() | tuple() if format_spec == ";":  # for items that hold commas
                return "; ".join(map(self.format_field, value))
            case list() | tuple():
                return ", ".join(self.format_field(item, format_spec) for item in value)
            case float():
                return format(value, format_spec or "g").replace(".", self.decimal_mark)
            case datetime():
                return value.strftime(format_spec or f"{self.date_format} %H:%M")
            case date():
                return value.strftime(format_spec or self.date_format)
        return format(value, format_spec)


@cache
def _parsed(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(template))


def _value_to_json(value: Any) -> Any:
    match value:
        case Message():
            return value.to_json()
        case Term():
            return {"term": str(value)}
        case list() | tuple():
            return [_value_to_json(item) for item in value]
        case datetime():
            return {"datetime": value.isoformat()}
        case date():
            return {"date": value.isoformat()}
        case int() | float():
            return value
    return str(value)


def _value_from_json(value: Any) -> Any:
    match value:
        case {"template": _}:
            return Message.from_json(value)
        case {"term": term}:
            return Term(term)
        case {"datetime": text}:
            return datetime.fromisoformat(text)
        case {"date": text}:
            return date.fromisoformat(text)
        case list():
            return [_value_from_json(item) for item in value]
    return value
