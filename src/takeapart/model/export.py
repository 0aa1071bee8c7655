"""The whole integer program, for another solver or a reader who wants to see it."""

import math
import re
from itertools import product
from os import PathLike
from pathlib import Path

from takeapart.errors import Fault, InputError
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.model.constraints import build_program
from takeapart.model.matrix import Column, Row
from takeapart.model.objective import Objective
from takeapart.model.operations import add_all_operations
from takeapart.model.program import Choices, Program
from takeapart.model.solver.program_files import lp_lines, mps_lines
from takeapart.problem import Problem
from takeapart.problem.products import TeardownSheet
from takeapart.tables.files.whole_writes import whole_file

MAX_STEP_COUNTS = 2_000_000


def whole_program(problem: Problem, max_operations: int = MAX_OPERATIONS) -> Program:
    network = GraphCache(max_operations).network(with_half_done_items(problem))
    program = build_program(network)
    if relaxed := [counts.sheet for counts in program.step_counts if not counts.exact]:
        program = build_program(network, {sheet.product: _every_choice(sheet) for sheet in relaxed})
    add_all_operations(program)
    return program


def _every_choice(sheet: TeardownSheet) -> list[Choices]:
    groups = {
        (s, k): group for s, step in enumerate(sheet.steps) for k, group in enumerate(step.after) if len(group) > 1
    }
    if math.prod(map(len, groups.values())) * len(sheet.steps) > MAX_STEP_COUNTS:
        message = (
            f'"{sheet.product}" has too many alternatives in `after` to write out as one program. '
            "Use `takeapart plan`, or settle some of the `|` choices."
        )
        raise InputError(Fault(message, sheet.steps[0].place))
    return [dict(zip(groups, taken, strict=True)) for taken in product(*groups.values())]


def write_program(problem: Problem, path: str | PathLike[str], max_operations: int = MAX_OPERATIONS) -> None:
    """As MPS or LP, by the ending. Its objective is the net cost, and required demand must be met."""
    program = whole_program(problem, max_operations)
    model = Objective(program.money.unit, most_short=0).model(program)
    lines = lp_lines if Path(path).suffix.lower() == ".lp" else mps_lines
    with whole_file(Path(path), problem.files) as scratch, scratch.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in lines(model, _column_names(program), _row_names(program)))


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
