"""The example files and the manual say what the code does."""

import re
import tomllib
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

from ethanol_is.config import load_settings
from ethanol_is.settings.model import Settings
from ethanol_is.settings.recipe import Recipe
from ethanol_is.settings.toml_file import check

ROOT = Path(__file__).parents[2]
BLOCKS = {
    f"{page.name}-{number}": block
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    for number, block in enumerate(re.findall(r"(?s)```toml\n(.*?)```", page.read_text("utf-8")), 1)
}


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def switched_on(text):
    return re.sub(r"(?m)^#(?=\S)", "", text)


def tables_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
        for field in annotation.model_fields.values():
            yield from tables_in(field.annotation)
    for inner in get_args(annotation):
        yield from tables_in(inner)


def keys_given(value):
    if isinstance(value, BaseModel):
        yield from ((type(value), key) for key in value.model_fields_set)
        value = dict(value)
    if isinstance(value, dict | tuple):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from keys_given(inner)


def test_the_example_is_the_text_that_init_writes():
    assert read("config.example.toml") == read("ethanol_is/data/settings.en.toml")


def test_the_russian_example_differs_in_comments_and_language_alone():
    english, russian = (
        tomllib.loads(switched_on(read(f"ethanol_is/data/settings.{language}.toml")))
        for language in ("en", "ru")
    )
    assert russian == english | {"language": "ru"}


def test_the_examples_certificate_is_the_simulated_one():
    example = load_settings(ROOT / "config.example.toml").certificates
    assert example == load_settings(ROOT / "sample_exports" / "ethanol-is.toml").certificates
    assert [certificate.example for certificate in example] == [True]


def test_the_example_shows_every_key_and_the_true_defaults():
    settings = check(Settings, tomllib.loads(switched_on(read("config.example.toml"))))
    every_key = {(table, key) for table in tables_in(Settings) for key in table.model_fields}
    assert every_key - set(keys_given(settings)) == set()
    defaults = check(Settings, {})
    assert dict(settings.method) == dict(defaults.method)
    assert dict(settings.watch) == dict(defaults.watch)


@pytest.mark.parametrize(("model", "page"), [(Settings, "settings"), (Recipe, "mixture")])
def test_the_manual_names_every_key(model, page):
    named = " ".join(re.findall(r"`[^`\n]+`", read(f"docs/{page}.md")))
    tables = set(tables_in(model)) - (set(tables_in(Settings)) if model is Recipe else set())
    keys = {key for table in tables for key in table.model_fields}
    assert keys - set(re.findall(r"\w+", named)) == set()


def test_the_manual_gives_the_true_defaults():
    rows = dict(re.findall(r"(?m)^\| `(\w+)` \| `(.+?)` \|", read("docs/settings.md")))
    defaults = check(Settings, {})
    for table in (defaults.method, defaults.watch):
        stated = tomllib.loads("\n".join(f"{key} = {rows[key]}" for key, _ in table))
        assert dict(check(type(table), stated)) == dict(table)


@pytest.mark.parametrize("block", BLOCKS.values(), ids=BLOCKS)
def test_every_toml_block_of_the_manual_loads(block):
    table = tomllib.loads(block)
    model = Recipe if "solution" in table else Settings
    if model is Settings:
        (whole,) = tomllib.loads(read("config.example.toml"))["certificate"]
        parts = table.get("certificate", {})
        table["certificate"] = [
            whole | part | {"solutions": whole["solutions"] | part.get("solutions", {})}
            for part in (parts if isinstance(parts, list) else [parts])
        ]
    assert check(model, table).model_fields_set == set(table)
