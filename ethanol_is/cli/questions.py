"""Asking at the terminal, in the lab's language. A wrong answer is asked again."""

from collections.abc import Callable
from typing import TypeVar

from ethanol_is.cli.output import say, wording
from gc_exports.errors import InputError
from gc_exports.messages import Message

Answer = TypeVar("Answer")

_YES, _NO = ("y", "yes", "д", "да"), ("n", "no", "н", "нет")


def ask(question: Message | str, read: Callable[[str], Answer], default: str = "") -> Answer:
    """`read` raises InputError for an answer that will not do."""
    prompt = wording().format_field(question) + (f" [{default}]: " if default else ": ")
    while True:
        try:
            answer = input(prompt).strip()
            answer.encode()  # bytes of another code page arrive as characters that cannot be saved
            return read(answer or default)
        except InputError as error:
            say(error.message)
        except UnicodeError:
            say(Message("These letters came through garbled. Type them again."))
        except EOFError as error:
            raise InputError(Message("The answers ended early. Nothing was written.")) from error


def confirm(question: Message, default: bool) -> bool:
    def read(answer: str) -> bool:
        if answer and answer.lower() not in _YES + _NO:
            raise InputError(Message("Answer yes or no."))
        return answer.lower() in _YES if answer else default

    if default:
        return ask(Message("{question} (yes or no; Enter for yes)", question=question), read)
    return ask(Message("{question} (yes or no; Enter for no)", question=question), read)
