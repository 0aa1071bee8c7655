"""`takeapart scenarios`: many what-ifs at once."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from takeapart.cli import console, inputs
from takeapart.errors import InputError
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.planner import GAP, TIME_LIMIT
from takeapart.report import words
from takeapart.report.targets import PLAN_ENDINGS, check_target

UNFINISHED = Path(".takeapart-scenarios")


def scenarios(
    paths: inputs.Paths,
    sweep: Annotated[
        str | None,
        typer.Option(
            metavar="FIGURE:NAME=FROM:TO:STEP",
            help='Vary one figure instead: "supply:laptop=20:60:10", or by factors, "demand*=0.8:1.2:0.1".',
        ),
    ] = None,
    supply: inputs.SupplyOption = None,
    demand: inputs.DemandOption = None,
    outputs: Annotated[
        list[Path] | None, inputs.output_option("Also write .html (table and chart), .xlsx, .json or a CSV folder.")
    ] = None,
    as_json: console.AsJson = False,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Local processes. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Plan on the Dask cluster with this scheduler.")
    ] = None,
    keep: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help=f"Save results here for later runs. Default: in {UNFINISHED}, until all are done.",
        ),
    ] = None,
    gap: inputs.Gap = GAP,
    time_limit: inputs.TimeLimit = TIME_LIMIT,
    max_operations: inputs.MaxOperations = MAX_OPERATIONS,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
) -> None:
    """Plan under each scenario of a scenarios table, and compare.

    The table is among the PATHs, with the columns scenario, figure, item, period, and set or factor.
    --gap and --time-limit are for each plan. After an interruption, the same command goes on.
    """
    from takeapart.report.files import write_comparison
    from takeapart.report.terminal.scenarios import comparison_report
    from takeapart.scenarios.cluster import dask_cluster
    from takeapart.scenarios.journal import Journal
    from takeapart.scenarios.study import Study

    if scheduler is not None and workers:
        raise InputError("--workers is for local processes, and --scheduler for a cluster. Give just one.")
    problem = inputs.load(paths, supply, demand, column, encoding)
    study = Study(problem, paths, sweep, gap, time_limit, max_operations, encoding)
    console.warn(study.reader.warnings, problem.warnings)
    for target in outputs or ():
        check_target(target, PLAN_ENDINGS, study.files)
    with ExitStack() as stack:
        cluster = None if scheduler is None else stack.enter_context(dask_cluster(scheduler, console.note))
        journal = Journal(keep or UNFINISHED)
        try:
            with console.progress_line() as tell:
                comparison = study.run(
                    cluster,
                    (cluster.threads or None) if cluster else workers,
                    journal,
                    lambda done, total: tell(f"{done:,} of {total:,} planned"),
                )
        except KeyboardInterrupt:
            console.note(f"Interrupted. What is done is saved in {journal.folder}; the same command goes on.")
            raise
        finally:
            if keep is None:
                journal.clear([])
    if comparison.resumed:
        console.note(f"Took {words.counted(comparison.resumed, 'saved result')} from {journal.folder}")

    if as_json:
        console.print_json(comparison.to_dict())
    else:
        console.show(comparison_report(comparison))
    cut_off = cluster.failure if cluster else ""
    for outcome in comparison.failed:
        if outcome.error and outcome.error != cut_off:
            for line in outcome.error.splitlines():
                console.note(f'Error in scenario "{outcome.scenario}": {line}')
    if cut_off:
        console.note(f"Error: {cut_off}")
        if len(comparison.failed) < len(comparison.outcomes):
            console.note(f"What is done is saved in {journal.folder}; the same command goes on.")
    for target in outputs or ():
        write_comparison(comparison, target, inputs.report_name(paths))
        console.note(f"Wrote {target}")
    if comparison.failed:
        raise typer.Exit(1)
    if keep is None:
        journal.clear(study.keys)
