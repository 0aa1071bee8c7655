"""The constraints of teardown sheets that are planned with a count for each step."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from takeapart.arrays import Floats, Ints
from takeapart.graph.hazards import hazardous_steps
from takeapart.graph.network import disposal_fees
from takeapart.model.matrix import Column, Entries, Row
from takeapart.model.program import Choices, Program, StepCounts
from takeapart.model.stock_rows import add_missing_stock_rows
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet

UNIT_STEPS = 20_000  # The most counts that a sheet may have when each unit gets its own.


def add_teardown_sheet(program: Program, sheet: TeardownSheet, branches: Sequence[Choices] | None) -> None:
    """In each period: counts for each branch, or for each of a few units, or else for all units together."""
    units = None if branches else few_units(program, sheet)
    for period in range(program.periods):
        for choices in branches or [{}] * (units or 1):
            add_step_counts(program, sheet, period, choices, units is not None)


def few_units(program: Program, sheet: TeardownSheet) -> int | None:
    """With a count of 0 or 1 for each unit and step, alternatives are exact unless they form a cycle."""
    precedence = Precedence.of(sheet)
    if not precedence.has_alternatives or program.bounds.assumed or not precedence.is_acyclic(precedence.order()):
        return None
    # One to spare, so that it is the supply that sets a return's price.
    units = int(program.bounds.in_stock[-1, program.problem.index[sheet.product]] + 1e-6) + 1
    return units if units * len(sheet.steps) * program.periods <= UNIT_STEPS else None


def add_step_counts(
    program: Program, sheet: TeardownSheet, period: int, choices: Choices, single: bool = False
) -> StepCounts:
    """How many units are opened, and on how many each step is done. `single` allows one unit at most."""
    precedence = Precedence.of(sheet).choosing(choices) if choices else Precedence.of(sheet)
    kinds = [Column.OPEN] + [Column.STEP] * len(sheet.steps)
    columns = add_step_columns(program, sheet, period, kinds, possible_steps(precedence, 1.0 if single else np.inf))
    exact = single or not precedence.has_alternatives
    counts = StepCounts(sheet, period, choices, precedence, int(columns[0]), columns[1:], exact)
    program.add_entries(*at_most(program, Row.ORDER, order_of_work(counts, program.hazardous)))
    program.step_counts.append(counts)
    return counts


def possible_steps(precedence: Precedence, most: float) -> Floats:
    """Upper bounds on the opened units and on each step."""
    upper = np.zeros(len(precedence.after))
    upper[precedence.order()] = most
    return np.append(most, upper)


def add_step_columns(
    program: Program, sheet: TeardownSheet, period: int, kinds: ArrayLike, upper: Floats, whole: bool = True
) -> Ints:
    """A column for opening a unit and one for each step, with what they cost, take and give."""
    problem, steps, product = program.problem, sheet.steps, program.problem.index[sheet.product]
    resources, minutes = np.array([step.resource for step in steps]), np.array([step.minutes for step in steps])
    work = [step.cost + disposal_fees(problem, step.releases) for step in steps] + minutes * program.rates[
        period, resources
    ]
    cost = np.append(-problem.items[product].remains_value, work)
    columns = program.add_columns(kinds, len(cost), product, period, cost, upper, whole)
    outputs = [(columns[k], problem.index[o.item], o.good) for k, step in enumerate(steps, 1) for o in step.releases]
    makers, items, good = np.array(outputs).reshape(-1, 3).T
    add_missing_stock_rows(program, period, items.astype(int))
    hours = program.hours_row[period, resources]
    program.add_entries(
        (program.opening_row[period, product], columns[0], -1.0),
        (program.stock_row[period, items.astype(int)], makers, good),
        (hours[hours >= 0], columns[1:][hours >= 0], minutes[hours >= 0]),
    )
    return columns


AtMost = tuple[int, Sequence[int]]  # A column, and the columns whose sum it does not pass.


def order_of_work(counts: StepCounts, hazardous: frozenset[str]) -> list[AtMost]:
    return [*step_order(counts), *hazard_removal(counts, hazardous)]


def step_order(counts: StepCounts) -> Iterator[AtMost]:
    """No step is done more often than what must come first. This is exact once no group has two alternatives."""
    precedence, column = counts.precedence, counts.steps.tolist()
    for step, groups in enumerate(precedence.after):
        yield from ((column[step], [column[earlier] for earlier in group]) for group in groups)
        if not any(len(group) == 1 for group in groups):
            yield column[step], [counts.opened]
    if precedence.has_alternatives:
        yield from ((column[step], [column[e]]) for step, last in enumerate(precedence.unavoidable) for e in last)


def hazard_removal(counts: StepCounts, hazardous: frozenset[str]) -> Iterator[AtMost]:
    """A step that releases something hazardous is done on every opened unit."""
    return ((counts.opened, [int(counts.steps[step])]) for step in sorted(hazardous_steps(counts.sheet, hazardous)))


def at_most(program: Program, kind: Row, limits: Sequence[AtMost]) -> list[Entries]:
    rows = program.add_rows(kind, len(limits), -np.inf, 0.0)
    return [
        (rows, [column for column, _ in limits], 1.0),
        (rows.repeat([len(by) for _, by in limits]), [column for _, by in limits for column in by], -1.0),
    ]
