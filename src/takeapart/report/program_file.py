"""The whole integer program as a file, for another solver or a reader who wants to see it."""

import re
from os import PathLike
from pathlib import Path

from takeapart.clock import Clock
from takeapart.errors import Fault, Place
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.model.bounds import StockBounds
from takeapart.model.matrix import Column, Row
from takeapart.model.objective import Objective
from takeapart.model.precision import has_wide_entries
from takeapart.model.program import Program
from takeapart.model.solver.program_files import lp_lines, mps_lines
from takeapart.model.whole_program import whole_program
from takeapart.problem import Problem
from takeapart.search.large_limits import with_large_limits_lifted
from takeapart.tables.files.whole_writes import whole_file


def write_program(
    problem: Problem, path: str | PathLike[str], max_operations: int = MAX_OPERATIONS
) -> tuple[Fault, ...]:
    """As MPS or LP, by the ending. Its objective is the net cost, and required demand must be met.

    Returns its warnings.
    """
    network = GraphCache(max_operations).network(with_half_done_items(problem), listed=True)
    # The file keeps a limit that does not bind, but no set-up's bound may grow with it.
    bounds = StockBounds(with_large_limits_lifted(network, Clock()))
    program = whole_program(network, None if bounds.assumed else bounds)
    model = Objective(program.money.unit, most_short=0).model(program)
    lines = lp_lines if Path(path).suffix.lower() == ".lp" else mps_lines
    with whole_file(Path(path), problem.files) as scratch, scratch.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in lines(model, _column_names(program), _row_names(program)))
    message = (
        "its numbers span more than a solver's tolerances do. Check another solver's answer against `takeapart plan`."
    )
    return (Fault(message, Place(str(path))),) * (program.wide or has_wide_entries(model.value))


def _name(kind: str, number: int, subject: str, period: str = "") -> str:
    """Unique by its number, and in the few characters that both formats allow."""
    words = re.sub(r"[^A-Za-z0-9]+", "_", f"{subject[:60]} {period}").strip("_")
    return f"{kind.lower()}{number}_{words}".rstrip("_")


def _column_names(program: Program) -> list[str]:
    problem, network = program.problem, program.network
    subjects = [problem.items[item].name for item in program.owner.values]
    for columns in program.columns_of:
        for operation, column in columns.items():
            subjects[column] = " ".join(network.operation_names(operation)) or subjects[column]
    for column, whole in program.whole_column.items():
        subjects[column] = subjects[whole]
    for counts in program.step_counts:
        for step, column in zip(counts.sheet.steps, counts.steps, strict=True):
            subjects[column] += f" {step.name}"
    described = zip(program.kind.values, subjects, program.period.values, strict=True)
    return [_name(Column(kind).name, k, subject, problem.periods[t]) for k, (kind, subject, t) in enumerate(described)]


def _row_names(program: Program) -> list[str]:
    problem = program.problem
    names = [_name(Row(kind).name, row, "") for row, kind in enumerate(program.row_kind.values)]
    items, resources = list(problem.index), [resource.name for resource in problem.resources]
    for period, stock, hours in zip(problem.periods, program.stock_row, program.hours_row, strict=True):
        for kind, subjects, rows in ("stock", items, stock), ("hours", resources, hours):
            for subject, row in zip(subjects, rows, strict=False):
                if row >= 0:
                    names[row] = _name(kind, row, subject, period)
    return names
