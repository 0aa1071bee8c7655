"""`takeapart check`: check the tables, or replay a plan against them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from takeapart.cli import console, inputs
from takeapart.errors import Fault, InputError, PlanError
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.ledger.saved import check_plan
from takeapart.planner import screen
from takeapart.problem import Problem
from takeapart.report import words
from takeapart.tables.findings import Findings, Reading


def check(
    paths: inputs.Paths,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Replay this saved plan (.json) against the tables.")
    ] = None,
    supply: inputs.SupplyOption = None,
    demand: inputs.DemandOption = None,
    as_json: console.AsJson = False,
    max_operations: inputs.MaxOperations = MAX_OPERATIONS,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
) -> None:
    """Show how the tables are understood and all that is wrong with them, or check a saved plan against them."""
    findings, problem = Findings(), None
    result: dict[str, Any] = {"ok": False, "errors": [], "warnings": []}
    try:
        problem = inputs.load(paths, supply, demand, column, encoding, findings)
        result["warnings"] = _entries(problem.warnings)
        if plan is None:
            warnings = screen(problem, max_operations)
            console.warn(warnings)
            result["warnings"] += _entries(warnings)
            verdict = f"The tables can be planned: {_contents(problem)}."
        else:
            replayed = check_plan(problem, plan)
            result |= {"net_cost": replayed.net_cost, "units_short": replayed.units_short}
            short = words.counted(replayed.units_short, "unit")
            verdict = f"The plan holds: {words.result(replayed.net_cost, problem.currency)}, {short} short."
    except (InputError, PlanError) as error:
        if as_json:
            faults = error.faults if isinstance(error, InputError) else [Fault(str(error))]
            console.print_json(result | {"errors": _entries(faults), "tables": _tables(findings.readings)})
        elif plan is None:
            _show_understood(findings.readings, problem)
        raise
    if as_json:
        console.print_json(result | {"ok": True, "tables": _tables(findings.readings)})
    else:
        if plan is None:
            _show_understood(findings.readings, problem)
        console.say(verdict)


def _entries(faults: Iterable[Fault]) -> list[dict[str, Any]]:
    return [fault.to_dict() for fault in faults]


def _tables(readings: Iterable[Reading]) -> list[dict[str, Any]]:
    return [
        {
            "file": one.place.file,
            "sheet": one.place.sheet,
            "table": one.table or None,
            "rows": one.rows,
            "columns": {name: header for header, name in one.columns},
            "unused": list(one.unused),
        }
        for one in readings
    ]


def _show_understood(readings: Sequence[Reading], problem: Problem | None) -> None:
    from takeapart.report.terminal.product_trees import product_trees
    from takeapart.report.terminal.understood import readings_report

    for part in [readings_report(readings), *([product_trees(problem)] if problem else [])]:
        if part.renderables:
            console.show(part)
            console.say("")


def _contents(problem: Problem) -> str:
    tests = int(problem.operations.is_test.sum())
    counts = {
        "item": len(problem.items),
        "operation": len(problem.operations) - tests,
        "test": tests,
        "build": len(problem.builds),
        "substitute": len(problem.substitutes),
        "step": sum(len(sheet.steps) for sheet in problem.sheets),
        "joint": sum(len(assembly.joints) for assembly in problem.assemblies),
        "supply row": len(problem.supply),
        "demand row": len(problem.demand),
        "period": len(problem.periods) if len(problem.periods) > 1 else 0,
    }
    return ", ".join(words.counted(count, noun) for noun, count in counts.items() if count)
