"""`takeapart convert`: the same problem in another kind of file."""

import os
from pathlib import Path
from typing import Annotated, Literal

import typer

from takeapart.cli import console, inputs
from takeapart.errors import Fault, InputError, Place
from takeapart.problem import Problem
from takeapart.report.targets import PROGRAM_ENDINGS, TABLE_ENDINGS, ending
from takeapart.tables.forms.written import Record


def convert(
    paths: inputs.Paths,
    target: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="TARGET",
            help="A folder, .xlsx or .json for the tables; .mps or .lp for the whole integer program.",
        ),
    ],
    supply: inputs.SupplyOption = None,
    demand: inputs.DemandOption = None,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
    cad: Annotated[
        str | None,
        typer.Option(metavar="PRODUCT", help="The paths hold this product's contact and interference matrices."),
    ] = None,
    ones: Annotated[
        Literal["blocked", "free"] | None, typer.Option(help="What 1 means in those interference matrices.")
    ] = None,
) -> None:
    """Write the tables in another form, or the whole integer program for another solver."""
    from takeapart.report.program_file import write_program
    from takeapart.tables.cad.matrices import read_cad
    from takeapart.writer import write

    kind = ending(target, (*TABLE_ENDINGS, *PROGRAM_ENDINGS))
    if cad is None:
        if ones:
            raise InputError("--ones is for matrices from CAD. Add --cad PRODUCT.")
        problem = inputs.load(paths, supply, demand, column, encoding)
    else:
        if supply or demand or column:
            raise InputError("--cad writes joints and blocks alone. Give supply and demand when you plan.")
        problem = read_cad(paths, cad, ones, encoding)
        console.warn(problem.warnings)
    if kind in PROGRAM_ENDINGS:
        console.warn(write_program(problem, target))
    elif models := {os.path.realpath(one.model) for one in problem.assemblies if one.model} & {*problem.files}:
        _write_to_fill_in(problem, target, Path(min(models)).name)
    else:
        write(problem, target)
    console.note(f"Wrote {target}")
    if cad is not None:
        console.note("The joints have no cost yet. Add a cost or minutes to each, and then supply and demand.")


def _write_to_fill_in(problem: Problem, target: Path, model: str) -> None:
    """A model's tables are there to be corrected and priced, and a new revision must not undo that."""
    from takeapart.tables.write import problem_to_tables, write_tables

    if target.is_file() or (target.is_dir() and any(target.glob("*.csv"))):
        message = f"it may hold your corrections to the tables of {model}. Choose another name, or delete it first."
        raise InputError(Fault(message, Place(str(target))))
    blank: dict[str, list[Record]] = {"supply": [], "demand": [], "items": [], "resources": []}
    tables = blank | problem_to_tables(problem)
    named = {row["item"] for row in tables["items"]}
    tables["items"] += [{"item": item.name} for item in problem.items if item.name not in named]
    write_tables(tables, target, problem.files)
