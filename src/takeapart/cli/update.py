"""`takeapart update`: the tables after the work that was really done."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from takeapart.cli import console, inputs
from takeapart.errors import InputError
from takeapart.report.targets import TABLE_ENDINGS, check_target


def update(
    paths: inputs.Paths,
    results: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="The plan's workbook with its sheet results filled in, or that sheet as CSV."
        ),
    ],
    target: Annotated[
        Path, typer.Option("--output", "-o", metavar="TARGET", help="A folder, .xlsx or .json for the next tables.")
    ],
    learn: Annotated[
        bool, typer.Option("--learn", help="Revise yields, shares and minutes by all results so far.")
    ] = False,
    movements: Annotated[
        Path | None,
        typer.Option(metavar="TARGET", help="Also write the stock movements for the ERP, as .xlsx or a CSV folder."),
    ] = None,
    as_json: console.AsJson = False,
    supply: inputs.SupplyOption = None,
    demand: inputs.DemandOption = None,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
) -> None:
    """Write the tables as they stand after the work that was really done.

    The tables that are read stay as they are.
    """
    from takeapart.results.update import update as book_results
    from takeapart.writer import write

    done = book_results(inputs.load(paths, supply, demand, column, encoding), results, learn=learn, encoding=encoding)
    console.warn(done.warnings)
    check_target(target, TABLE_ENDINGS, done.problem.files)
    if movements:
        if movements.resolve().is_relative_to(target.resolve()):
            raise InputError(
                f"--movements {movements} would be read as part of the next tables. Give it a place of its own."
            )
        check_target(movements, TABLE_ENDINGS, done.problem.files)
        write(done, movements)
    write(done.problem, target)
    if as_json:
        console.print_json(done.to_dict())
    else:
        from takeapart.report.terminal.update import update_report

        console.show(update_report(done))
    written = f"{movements} and {target}" if movements else target
    console.note(f"Wrote {written}. Next: takeapart plan {shlex.quote(str(target))}")
