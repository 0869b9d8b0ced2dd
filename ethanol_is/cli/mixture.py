"""`mixture`: certified values for standards made by weighing."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, speak_as_in
from ethanol_is.cli.output import print_json, say
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.method.weighing import WeighedSolution, WeighedValue
    from ethanol_is.settings.recipe import Recipe


def mixture(
    recipe: Annotated[Path, typer.Argument(help="A TOML file of weighings and dilutions.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the certificate to a new file.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print unrounded values and their uncertainty budgets.")
    ] = False,
) -> None:
    """Work out the certificate of standards made by weighing."""
    from ethanol_is.settings.recipe import Recipe
    from ethanol_is.settings.toml_file import read_toml, validate
    from ethanol_is.settings.writing import write_new

    speak_as_in(DEFAULT_CONFIG)
    made = validate(Recipe, read_toml(recipe), recipe)
    if out:
        write_new(out, _certificate(made))
    if as_json:
        head = {"name": made.name, "lot": made.lot, "example": made.example}
        print_json(head | {"solutions": [_as_json(solution) for solution in made.solutions]})
    elif out:
        say(
            Message(
                "The certificate is in {file}. Name that file under `include` in the settings.",
                file=str(out),
            )
        )
    else:
        say(_certificate(made).rstrip())


def _certificate(recipe: "Recipe") -> str:
    from ethanol_is.settings.certificates import CertificateHead
    from ethanol_is.settings.writing import certificate_toml, toml_table

    solutions = {
        solution.name: {
            "strength_pct": round(solution.strength_pct, 3),
            "density_kg_m3": round(solution.density_kg_m3, 2),
            **{name: _stated(value) for name, value in solution.values.items()},
        }
        for solution in recipe.solutions
    }
    head = recipe.model_dump(include=set(CertificateHead.model_fields))
    head["strength_pct"] = solutions[recipe.calibrant_among(list(solutions))]["strength_pct"]
    compounds = (toml_table("[[compound]]", entry.model_dump()) for entry in recipe.compound)
    return "\n".join([*compounds, certificate_toml(head, solutions)])


def _stated(value: "WeighedValue") -> str:
    """With +/-, which survives a console's code page."""
    from ethanol_is.method.rounding import state

    mg_l_aa, uncertainty, decimals = state(value.mg_l_aa, value.uncertainty_mg_l_aa)
    places = max(decimals, 0)
    return f"({mg_l_aa:.{places}f} +/- {uncertainty:.{places}f}) mg/L AA"


def _as_json(solution: "WeighedSolution") -> dict[str, Any]:
    return {
        "name": solution.name,
        "strength_pct": solution.strength_pct,
        "density_kg_m3": solution.density_kg_m3,
        "compounds": [
            {
                "compound": name,
                "mg_l_aa": value.mg_l_aa,
                "uncertainty_mg_l_aa": value.uncertainty_mg_l_aa,
                "contributions_mg_l_aa": value.contributions_mg_l_aa,
            }
            for name, value in solution.values.items()
        ],
    }
