"""From a file to bytes, from bytes to text, from text to something comparable."""

import codecs
import re
import stat
import unicodedata
from functools import lru_cache
from pathlib import Path

from gc_exports.errors import InputError, UnavailableError
from gc_exports.limits import MAX_FILE_BYTES
from gc_exports.messages import Message

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOK_ALIKES = str.maketrans("авеёкмнорстухі", "abeekmhopctyxi")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_NOT_A_WORD = re.compile(r"[\W_]+")
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[\W_]+(?=\d)")
# In both code pages the national letters lie from 0xC0 up; 0xB9 is the Russian sign №.
_WORD = re.compile(rb"[A-Za-z\xb9\xc0-\xff]+")
_RUSSIAN_WORD = re.compile(rb"[\xc0-\xff]{3}|\xb9|^[\xc0-\xff]{2}.?$|^(?!\xe0)[\xc0-\xff]$|^..$")


def read_bytes(path: Path, first: int | None = None) -> bytes:
    """The whole file, or only its `first` bytes."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(Message("This is not a file. Give the name of a file."), path)
        if first is None and status.st_size > MAX_FILE_BYTES:
            message = Message(
                "The file is larger than {limit} MB. Split it, or export fewer runs at once.",
                limit=MAX_FILE_BYTES // 2**20,
            )
            raise InputError(message, path)
        with path.open("rb") as file:
            return file.read(first)
    except FileNotFoundError as error:
        raise UnavailableError(Message("There is no such file. Check its name."), path) from error
    except OSError as error:
        message = Message(
            "The file cannot be opened ({reason}). Close the program that holds it, "
            "and check that you may read it.",
            reason=error.strerror or type(error).__name__,
        )
        raise UnavailableError(message, path) from error


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text of a file. `encoding` is used only if the file is not in Unicode."""
    encoding = encoding_of(data, encoding)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        message = Message(
            "The file is not valid {encoding} text: it is damaged, or in another encoding. "
            "Save it again as UTF-8.",
            encoding=encoding,
        )
        raise InputError(message) from error
    if "\0" in text:
        raise InputError(Message("The file is damaged, or is not text. Save it again."))
    return text.lstrip("\ufeff").rstrip("\x1a")


def encoding_of(data: bytes, default: str | None = None) -> str:
    """The encoding that the bytes point to. They may be only the start of a file, or damaged."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Every other byte of UTF-16 is 0 for Latin and 4 for Cyrillic.
    even, odd = (half.count(0) + half.count(4) for half in (data[:400:2], data[1:400:2]))
    if abs(even - odd) > len(data[:400]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _is_mostly_utf8(data):
        return "utf-8"
    return _known(default) if default else _code_page_of(data)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    national_letters = len(text) - len(text.encode("ascii", "ignore"))
    return 4 * text.count("\ufffd") <= national_letters


def _known(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError) as error:
        message = Message(
            'The encoding "{encoding}" is unknown. Use a name such as "cp1251" or "cp866".',
            encoding=encoding,
        )
        raise InputError(message) from error
    return encoding


def _code_page_of(data: bytes) -> str:
    """Russian words are made of national letters; Western words only have one here and there."""
    words = [word for word in set(_WORD.findall(data)) if not word.isascii()]
    russian = sum(bool(_RUSSIAN_WORD.search(word)) for word in words)
    return "cp1251" if 2 * russian >= len(words) else "cp1252"


def clean(text: str) -> str:
    """Trimmed, with one space for every run of spaces of any kind."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """A key for comparing names: no case, spaces or punctuation; Latin for look-alike letters.

    Digits that stood apart stay apart, behind a point, so that `PB-1/0` is not `PB-10`.
    """
    text = unicodedata.normalize("NFKC", text).casefold().translate(_LOOK_ALIKES)
    return ".".join(_NOT_A_WORD.sub("", part) for part in _BETWEEN_DIGITS.split(text))
