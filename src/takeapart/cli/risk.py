"""`takeapart risk`: how likely a plan is to deliver."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from takeapart.cli import console, inputs
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.ledger.saved import check_plan
from takeapart.planner import GAP, TIME_LIMIT, check_options, solve
from takeapart.report import words
from takeapart.report.targets import PLAN_ENDINGS, check_target
from takeapart.risk.estimates import RUNS, check_sampling, with_risk


def risk(
    paths: inputs.Paths,
    saved: Annotated[
        Path | None,
        typer.Option("--plan", metavar="FILE", help="Judge this saved plan (.json) instead of making one."),
    ] = None,
    runs: Annotated[int, typer.Option(metavar="N", help="Four times the runs halve the sampling error.")] = RUNS,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same runs.")] = 0,
    supply: inputs.SupplyOption = None,
    demand: inputs.DemandOption = None,
    outputs: Annotated[
        list[Path] | None,
        inputs.output_option("Also write the plan with its risk: .html, .xlsx, .json or a CSV folder."),
    ] = None,
    as_json: console.AsJson = False,
    gap: inputs.Gap = GAP,
    time_limit: inputs.TimeLimit = TIME_LIMIT,
    max_operations: inputs.MaxOperations = MAX_OPERATIONS,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
) -> None:
    """Show how likely a plan is to meet each order, and the spread of its profit or cost.

    In each run, outputs are good or bad by their yield, and between at_least and quantity returns arrive.
    """
    from takeapart.report.files import write_plan

    check_options("exact", gap, time_limit)
    check_sampling(runs, seed)
    problem = inputs.load(paths, supply, demand, column, encoding)
    read = (*problem.files, str(saved)) if saved else problem.files
    for target in outputs or ():
        check_target(target, PLAN_ENDINGS, read)
    with console.progress_line() as tell:
        if saved:
            plan = check_plan(problem, saved)
        else:
            plan = solve(
                problem,
                gap=gap,
                time_limit=time_limit,
                max_operations=max_operations,
                progress=lambda report: tell(words.progress(report, problem.currency)),
            )
        tell(f"Simulating {runs:,} runs")
        plan = replace(with_risk(problem, plan, runs, seed), files=read)
    console.warn(plan.warnings, problem.warnings)

    if as_json:
        console.print_json(plan.to_dict())
    elif plan.risk:
        from takeapart.report.terminal.risk import risk_report

        console.show(risk_report(plan, plan.risk))
    for target in outputs or ():
        write_plan(plan, target, inputs.report_name(paths))
        console.note(f"Wrote {target}")
    if plan.status == "short":
        raise typer.Exit(3)
