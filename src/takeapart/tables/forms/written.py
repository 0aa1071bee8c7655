"""Cells that several tables write the same way."""

from typing import Any

from takeapart.problem import Problem
from takeapart.problem.products import Output

Record = dict[str, Any]


def period_cell(problem: Problem, number: int) -> str | int:
    label = problem.periods[number]
    return int(label) if label.isdigit() else label


def work_cells(problem: Problem, cost: float, minutes: float, resource: int) -> Record:
    named = len(problem.resources) > 1 and (minutes or resource)
    return {
        "cost": cost or None,
        "minutes": minutes or None,
        "resource": problem.resources[resource].name if named else None,
    }


def operation_work_cells(problem: Problem, operation: int) -> Record:
    table = problem.operations
    cost, minutes = float(table.cost[operation]), float(table.minutes[operation])
    return work_cells(problem, cost, minutes, int(table.resource[operation]))


def output_cells(output: Output) -> Record:
    return {
        "quantity": None if output.quantity == 1 else output.quantity,
        "yield": None if output.yield_ == 1 else output.yield_,
    }
