"""Brings the Russian catalogue into step with the source, and compiles it.

Run it after changing a sentence, fill the empty `msgstr` lines of messages.po, and run it again.
"""

import ast
import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import generate_po, read_po
from jinja2 import Environment, nodes

from ethanol_is.method.sums import SUMS
from ethanol_is.settings.products import eu_limits

ROOT = Path(__file__).resolve().parents[1]
PO_FILE = ROOT / "ethanol_is/reports/locale/ru/LC_MESSAGES/messages.po"
MO_FILE = PO_FILE.with_suffix(".mo")


class _Russian(Catalog):
    """Without Babel's dates and version in the header, which would change on their own."""

    mime_headers = property(
        lambda self: [("Language", "ru"), ("Content-Type", "text/plain; charset=utf-8\n")]
    )


def templates_in_python(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Name("Message" | "Term"), [ast.Constant(str(template)), *_]):
                yield template


def templates_in_page(source: str) -> Iterator[str]:
    for call in Environment().parse(source).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name) and call.node.name == "_":
            yield call.args[0].as_const()


def python_files() -> list[Path]:
    folders = ("ethanol_is", "parsers", "scripts/windows")
    return [path for name in folders for path in (ROOT / name).rglob("*.py")]


def extract() -> dict[str, set[str]]:
    """Each English text with the files that use it. Compounds have their names in compounds.csv."""
    sources = {limit.source for limits in eu_limits().values() for limit in limits}
    texts = {
        ROOT / "ethanol_is/method/sums.py": list(SUMS),
        ROOT / "ethanol_is/data/eu_limits.csv": list(sources),
    }
    for path in python_files():
        texts.setdefault(path, []).extend(templates_in_python(path.read_text("utf-8")))
    for path in (ROOT / "templates").rglob("*.html"):
        texts[path] = list(templates_in_page(path.read_text("utf-8")))
    files: dict[str, set[str]] = {}
    for path, found in texts.items():
        for text in filter(None, found):
            files.setdefault(text, set()).add(path.relative_to(ROOT).as_posix())
    return files


def read_catalogue() -> Catalog:
    with PO_FILE.open("rb") as file:
        return read_po(file, abort_invalid=True)


def updated(old: Catalog) -> Catalog:
    """Sorted by file, so that a translator meets a sentence among its neighbours."""
    new = _Russian(header_comment="# Kept in step with the source by scripts/translations.py.")
    new.fuzzy = False
    for files, text in sorted((sorted(files), text) for text, files in extract().items()):
        known = old.get(text)
        entry = new.add(text, known.string if known else "", [(file, 0) for file in files])
        entry.flags = known.flags & {"fuzzy"} if known else set()
    return new


def compiled(catalogue: Catalog) -> bytes:
    buffer = BytesIO()
    write_mo(buffer, catalogue)
    return buffer.getvalue()


def unfinished(catalogue: Catalog) -> list[str]:
    return [str(each.id) for each in catalogue if each.id and (each.fuzzy or not each.string)]


def main() -> int:
    catalogue = updated(read_catalogue())
    PO_FILE.write_bytes("".join(generate_po(catalogue, width=100)).encode())
    MO_FILE.write_bytes(compiled(catalogue))
    for text in (missing := unfinished(catalogue)):
        print(f"To translate: {text!r}")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main())
