"""`takeapart graph`: count, list or draw how the products come apart."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from takeapart.cli import console, inputs
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.planner import solve
from takeapart.problem.precedence import Precedence
from takeapart.report.pictures.font_warnings import without_font_warnings
from takeapart.report.targets import check_target


class Mark(StrEnum):
    plan = "plan"
    labels = "labels"


def graph(
    paths: inputs.Paths,
    product: Annotated[
        str | None, typer.Option(metavar="ITEM", help="Only this product, and what it releases.")
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        inputs.output_option("Write a picture (.svg, .png, .pdf, .dot) or a table (.csv, .xlsx, .json)."),
    ] = None,
    view: Annotated[
        Literal["and-or", "matrix", "joints", "steps"] | None,
        typer.Option(help="What -o shows. By default the AND/OR graph, or a steps product's order of steps."),
    ] = None,
    mark: Annotated[
        list[Mark] | None,
        typer.Option(help="Mark the best plan's work, or each node's least cost. Repeatable."),
    ] = None,
    as_json: console.AsJson = False,
    supply: inputs.SupplyOption = None,
    demand: inputs.DemandOption = None,
    max_operations: inputs.MaxOperations = MAX_OPERATIONS,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
) -> None:
    """Count, list or draw the AND/OR graph."""
    from takeapart.report.graph_files import ENDINGS, GraphFiles

    if (view or mark) and not outputs:
        raise typer.BadParameter("--view and --mark shape a file. Name one, such as -o graph.svg")
    problem = inputs.load(paths, supply, demand, column, encoding)
    marks = mark or []
    plan = partial(solve, problem, max_operations=max_operations)
    source = GraphFiles(problem, plan, product, view, Mark.plan in marks, Mark.labels in marks, max_operations)
    for target in outputs or ():
        check_target(target, ENDINGS, problem.files)
    notes = []
    with console.progress_line() as tell:
        tell("Building the graph")
        counted = source.graph
        for target in outputs or ():
            tell(f"Making {target}")
            with without_font_warnings():
                notes.append(" ".join([f"Wrote {target}.", *source.write(target)]))
    console.warn(counted.warnings)

    if as_json:
        orders = {sheet.product: [sheet.steps[k].name for k in Precedence.of(sheet).order()] for sheet in source.sheets}
        console.print_json(
            {
                "subassemblies": counted.subassemblies,
                "operations": counted.operations,
                "builds": len(problem.builds),
                "steps": orders,
            }
        )
    else:
        from takeapart.report.terminal.listings import graph_report

        console.show(graph_report(counted, source.sheets, len(problem.builds)))
    for note in notes:
        console.note(note)
