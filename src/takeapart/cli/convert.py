"""`takeapart convert`: the same problem in another kind of file."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from takeapart.cli import console, inputs
from takeapart.errors import InputError
from takeapart.report.program_file import write_program
from takeapart.report.targets import PROGRAM_ENDINGS, ending
from takeapart.tables.cad_matrices import read_cad
from takeapart.writer import write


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
    kind = ending(target, (".xlsx", ".json", *PROGRAM_ENDINGS))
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
    else:
        write(problem, target)
    console.note(f"Wrote {target}")
    if cad is not None:
        console.note("The joints have no cost yet. Add a cost or minutes to each, and then supply and demand.")
