"""`takeapart plan`: the main job."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from takeapart.batching.few_batches import with_batch_limit
from takeapart.cli import console, inputs
from takeapart.errors import InputError
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.planner import GAP, TIME_LIMIT, check_options, solve
from takeapart.report import words
from takeapart.report.targets import PLAN_ENDINGS, check_target
from takeapart.risk.confidence import read_confidence, solve_safely
from takeapart.risk.estimates import with_quick_risk

Method = Annotated[
    Literal["exact", "heuristic", "labels"],
    typer.Option(help="exact proves its plan. The other two are the methods of Tsai (2012), and prove nothing."),
]

REST = "The whole plan is in -o plan.html, -o plan.xlsx or --json."


def plan(
    paths: inputs.Paths,
    supply: inputs.SupplyOption = None,
    demand: inputs.DemandOption = None,
    outputs: Annotated[
        list[Path] | None,
        inputs.output_option("Also write .html (report, work instructions), .xlsx, .json or a CSV folder."),
    ] = None,
    as_json: console.AsJson = False,
    full: Annotated[bool, typer.Option("--full", help="Print the batches, orders and parts too.")] = False,
    confidence: Annotated[
        str | None,
        typer.Option(
            metavar="CHANCE", help="Open or buy enough to meet each required order with this chance: 95%, 95 or 0.95."
        ),
    ] = None,
    max_batches: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Open each product in at most N ways, and say what that costs."),
    ] = None,
    method: Method = "exact",
    gap: inputs.Gap = GAP,
    time_limit: inputs.TimeLimit = TIME_LIMIT,
    trace: Annotated[bool, typer.Option("--trace", help="Show each round of --method heuristic.")] = False,
    max_operations: inputs.MaxOperations = MAX_OPERATIONS,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
) -> None:
    """Plan what to open, how far and in what order.

    Ctrl-C ends the search and gives the best plan so far.
    """
    check_options(method, gap, time_limit)
    if trace and method != "heuristic":
        raise InputError("--trace shows the rounds of the heuristic. Add --method heuristic.")
    if confidence is not None:
        read_confidence(confidence)
        if method != "exact":
            raise InputError(f"--confidence needs the exact method. Leave out --method {method}.")
    problem = inputs.load(paths, supply, demand, column, encoding)
    problem = with_batch_limit(problem, max_batches)
    outputs = outputs or []
    for target in outputs:
        check_target(target, PLAN_ENDINGS, problem.files)
    with console.progress_line() as tell:
        planning = partial(solve, problem, method) if confidence is None else partial(solve_safely, problem, confidence)
        best = planning(
            gap,
            time_limit,
            max_operations=max_operations,
            progress=lambda report: tell(words.progress(report, problem.currency)),
        )
        best = with_quick_risk(problem, best)
    console.warn(best.warnings, problem.warnings)

    if as_json:
        console.print_json(best.to_dict())
    else:
        from takeapart.report.terminal.layout import spaced
        from takeapart.report.terminal.plan import plan_report, trace_report
        from takeapart.report.terminal.screen import plan_screen

        rest = f"The whole plan is in {' and '.join(map(str, outputs))}." if outputs else REST
        console.show(spaced([*[trace_report(best)] * trace, plan_report(best, rest) if full else plan_screen(best)]))
    for target in outputs:
        from takeapart.report.files import write_plan

        with console.progress_line() as tell:
            tell(f"Writing {target}")
            write_plan(best, target, inputs.report_name(paths))
        console.note(f"Wrote {target}")
    if best.status == "short" or (best.risk and best.risk.safety and best.risk.safety.missed):
        raise typer.Exit(3)
