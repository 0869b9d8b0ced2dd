"""`reprocess` and `demo`: one pass over an archive."""

import os
from collections import Counter
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, Config, Folders, Out, settings_from
from ethanol_is.cli.output import say, speak, warn
from ethanol_is.cli.validate import validate_archive
from gc_exports.errors import InputError
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.pipeline import Outcome
    from ethanol_is.settings.model import Settings

_MOST_LISTED = 10


def reprocess(
    folders: Folders = None,
    config: Config = DEFAULT_CONFIG,
    out: Out = None,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Processes to use. [default: the cores, up to 3]"),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Read and report everything again. History stays.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 3 if a verdict failed.")
    ] = False,
) -> None:
    """Report the runs in data folders, skipping what has not changed."""
    overview = _pass_over(settings_from(config, folders, out), jobs, force).overview
    if strict and any(batch["verdict_failed"] for batch in overview.batches):
        raise typer.Exit(3)
    if overview.problems:
        raise typer.Exit(1)


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the reports go.")] = Path(
        "ethanol-is-demo"
    ),
    language: Annotated[str, typer.Option(metavar="en|ru", help="The reports' language.")] = "en",
) -> None:
    """Report the simulated archive that comes with the program."""
    from ethanol_is.config import load_settings
    from ethanol_is.reports.translation import wording_of

    if language not in ("en", "ru"):
        raise typer.BadParameter("Choose en or ru.", param_hint="--language")
    config = Path(str(files("ethanol_is.sample_exports"))) / "ethanol-is.toml"
    settings = load_settings(config, out=out).model_copy(update={"language": language})
    speak(wording_of(settings))
    name = wording_of(settings).say(Message("Demonstration laboratory (simulated data)"))
    settings = settings.model_copy(update={"lab": settings.lab.model_copy(update={"name": name})})
    _refuse_a_labs_ledger(settings)
    say(Message("These runs are simulated, and their certificate is an example."))
    outcome = _pass_over(settings)
    validate_archive(settings)
    if outcome.overview.problems:
        raise typer.Exit(1)


def _refuse_a_labs_ledger(settings: "Settings") -> None:
    """Simulated runs would stay in it for ever, and its results be redone on the example."""
    from ethanol_is.ledger import database
    from ethanol_is.ledger.overview import read_overview

    if os.path.exists(settings.ledger_file):
        with database.reading(settings.ledger_file) as ledger:
            batches = read_overview(ledger).batches
        # Not the whole path: an earlier demo may have run from another installation.
        folders = (Path(folder) for each in batches for folder in each["folders"])
        is_a_labs = any("sample_exports" not in folder.parts for folder in folders)
    else:  # a lab may keep its ledger elsewhere
        is_a_labs = any(settings.out_folder.glob("*/*/results.csv"))
    if is_a_labs:
        message = Message("This folder holds reports of your own runs. Give the demo another.")
        raise InputError(message, settings.out_folder)


def _pass_over(settings: "Settings", jobs: int | None = None, force: bool = False) -> "Outcome":
    from ethanol_is import pipeline
    from ethanol_is.cli.progress import progress_bars
    from ethanol_is.publishing.workers import collect_garbage_seldom, default_jobs

    collect_garbage_seldom()
    with progress_bars() as progress:
        outcome = pipeline.reprocess(settings, jobs or default_jobs(), force, progress)
    _sum_up(outcome)
    say(Message("The reports are in {journal}", journal=str(settings.out_folder / "index.html")))
    return outcome


def _sum_up(outcome: "Outcome") -> None:
    from ethanol_is.analysis.trust import PASSED_ON_AN_EXAMPLE

    batches, problems = outcome.overview.batches, outcome.overview.problems
    trust = Counter(batch["trust"] for batch in batches)
    say(
        Message(
            "Runs: {runs}. Batches: {batches}, updated now: {redone}.",
            runs=sum(batch["runs"] for batch in batches),
            batches=len(batches),
            redone=outcome.batches_redone,
        )
    )
    if not batches:
        say(Message("No export was found. `ethanol-is doctor` looks for the cause."))
    if len(batches) > trust[None]:
        say(
            Message(
                "Can be trusted: {trusted}. To check: {check}. Failed: {failed}.",
                trusted=trust["trusted"],
                check=trust["check"],
                failed=trust["failed"],
            )
        )
    if examples := sum(batch["verdict"] == PASSED_ON_AN_EXAMPLE.to_json() for batch in batches):
        say(
            Message(
                "Passed only on an example certificate, and not to be signed: {count}.",
                count=examples,
            )
        )
    if others := sum(batch["kind"] == "other" for batch in batches):
        say(Message("Other analyses, listed but not quantified: {count}.", count=others))
    doubtful = [batch for batch in batches if batch["trust"] in ("check", "failed")]
    for batch in doubtful[-_MOST_LISTED:]:
        verdict = Message.from_json(batch["verdict"] or {})
        say(Message("  {batch}: {verdict}", batch=batch["id"], verdict=verdict))
    if len(doubtful) > _MOST_LISTED:
        say(
            Message(
                "  The journal has the {count} earlier ones.", count=len(doubtful) - _MOST_LISTED
            )
        )
    if problems:
        say(Message("Files that need attention: {count}.", count=len(problems)))
    for problem in problems:
        warn(problem)
