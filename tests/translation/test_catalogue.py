"""When these fail, run `python scripts/translations.py` and translate what it lists."""

import ast
import re
from string import Formatter

import pytest

from ethanol_is.reports.translation import wording_for
from gc_exports.messages import Message
from scripts import translations


@pytest.fixture(scope="module")
def russian():
    return {entry.id: entry.string for entry in translations.read_catalogue() if entry.id}


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def test_the_catalogue_holds_the_sentences_of_the_source_and_no_others(russian):
    assert russian.keys() == translations.extract().keys()


def test_no_sentence_is_untranslated_or_fuzzy():
    assert translations.unfinished(translations.read_catalogue()) == []


def test_the_compiled_catalogue_is_up_to_date():
    catalogue = translations.updated(translations.read_catalogue())
    is_current = translations.MO_FILE.read_bytes() == translations.compiled(catalogue)
    assert is_current


def test_no_english_word_is_passed_off_as_a_translation(russian):
    same = [re.sub(r"\{.*\}", "", english) for english, text in russian.items() if english == text]
    assert [text for text in same if re.search(r"\b[A-Za-z][a-z]+\b", text)] == []


@pytest.mark.parametrize(
    "kept",
    [
        placeholders,
        lambda text: re.match(r"\s*[✓✗!]|", text)[0],
        lambda text: set(re.findall(r"--[a-z-]+|\[\[\w+\]\]|\b[a-z]+_\w+|\w+\.cmd", text)),
        lambda text: set(re.findall(r"`(ethanol-is [a-z ]*[a-z]|\w+(?=`))", text)),
    ],
    ids=["placeholders", "leading signs", "options and keys", "commands"],
)
def test_a_translation_keeps(kept, russian):
    changed = [english for english, text in russian.items() if kept(english) != kept(text)]
    # The sample sheet has Russian headings too.
    assert [english for english in changed if "“strength_pct”" not in english] == []


def test_every_template_is_a_literal_that_can_be_extracted():
    made_at_run_time = [
        f"{path.name}: {ast.unparse(node)}"
        for path in translations.python_files()
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "Message"
        if not (isinstance(node.func, ast.Name) and isinstance(node.args[0], ast.Constant))
    ]
    # That one is `_` of the pages, whose own calls the extraction holds to literals.
    assert made_at_run_time == ["html.py: Message(template, **values)"]


def test_numbers_with_decimal_commas_are_listed_with_semicolons():
    message = Message("{names}", names=[2.5, 10.25])
    assert wording_for("ru").say(message) == "2,5; 10,25"
    assert wording_for("en").say(message) == "2.5, 10.25"
