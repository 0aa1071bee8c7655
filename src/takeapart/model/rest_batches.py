"""The one batch of a divisible item that may take all that is left, a fraction included.

Its whole units are in the usual counts. Its fraction has a 0/1 `choice` of work and a `fraction` for each piece of
work. Both `fraction` and `choice - fraction` obey the product's order of work, so all that is chosen gets the same
fraction.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from takeapart.arrays import Floats, Ints, segments
from takeapart.model.matrix import Column, Row
from takeapart.model.program import Choices, Program, StepCounts
from takeapart.model.sheets.counts import add_step_columns, at_most, order_of_work, possible_steps
from takeapart.model.stock_rows import most_left
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet


def divisible_sheets(program: Program) -> list[TeardownSheet]:
    return [sheet for sheet in program.problem.sheets if program.has_rest[program.problem.index[sheet.product]]]


def add_rest_steps(program: Program, branches: Mapping[str, Sequence[Choices]]) -> None:
    """For each teardown sheet, whether its whole units are counted by step or follow a diagram."""
    counted = {(c.sheet.product, c.period, *c.choices.items()): c for c in program.step_counts}
    for sheet in divisible_sheets(program):
        for period in range(program.periods):
            for choices in branches.get(sheet.product) or [{}]:
                _add_rest_steps(program, sheet, period, choices, counted.get((sheet.product, period, *choices.items())))


def _add_rest_steps(
    program: Program, sheet: TeardownSheet, period: int, choices: Choices, whole: StepCounts | None
) -> None:
    product, precedence = program.problem.index[sheet.product], Precedence.of(sheet).choosing(choices)
    upper = possible_steps(precedence, 1.0)
    fraction = add_step_columns(program, sheet, period, Column.FRACTION, upper, whole=False)
    choice = _add_choices(program, period, np.full(len(upper), product), fraction, upper)
    exact = not precedence.has_alternatives or precedence.is_acyclic(precedence.order())
    counts = StepCounts(sheet, period, choices, precedence, int(choice[0]), choice[1:], exact, int(fraction[0]))
    program.step_counts.append(counts)

    limits = order_of_work(counts, program.hazardous)
    for terms in [(fraction, 1.0)], [(choice, 1.0), (fraction, -1.0)]:
        entries = at_most(program, Row.REST, limits)
        program.add_entries(
            *(
                (rows, columns[np.asarray(at, int) - choice[0]], np.multiply(sign, value))
                for rows, at, value in entries
                for columns, sign in terms
            )
        )
    _leave_nothing(program, period, np.array([product]), choice[:1])
    if whole and not precedence.has_alternatives:
        for columns in choice, fraction:
            program.whole_column.update(zip(columns.tolist(), [whole.opened, *whole.steps.tolist()], strict=True))


def add_rest_operations(program: Program, period: int, operations: Ints, whole: Ints, fraction: Ints) -> None:
    """For listed operations and for splits, as they join the working set."""
    network, items = program.network, len(program.problem.items)
    choice = _add_choices(program, period, network.owners(operations), fraction, 1.0)
    program.rest_of[period].update(
        zip(operations.tolist(), zip(choice.tolist(), fraction.tolist(), strict=True), strict=True)
    )
    for columns in choice, fraction:
        program.whole_column.update(zip(columns.tolist(), whole.tolist(), strict=True))
    inputs = network.input[operations]
    _leave_nothing(program, period, inputs[inputs < items], choice[inputs < items])

    positions, maker = segments(network.first_output, operations)
    nodes = np.concatenate([inputs, network.output[positions]])
    at = np.concatenate([np.arange(len(operations)), maker])[nodes >= items]
    signs = np.repeat([-1.0, 1.0], [len(operations), len(maker)])[nodes >= items]
    nodes = nodes[nodes >= items]
    new = np.unique(nodes[program.fraction_row[period, nodes] < 0])
    upper = np.where(np.isfinite(network.leftover_value[new]), np.inf, 0.0).repeat(2)
    program.fraction_row[period, new] = program.add_rows(Row.REST, len(upper), 0.0, upper)[::2]
    rows = program.fraction_row[period, nodes]
    program.add_entries((rows, fraction[at], signs), (rows + 1, choice[at], signs), (rows + 1, fraction[at], -signs))


def add_rest_tree(program: Program, period: int, product: int, whole: int, fraction: int) -> int:
    """Gives the column of its choice."""
    choice = _add_choices(program, period, np.array([product]), np.array([fraction]), 1.0)
    _leave_nothing(program, period, np.array([product]), choice)
    program.whole_column |= {int(choice[0]): whole, fraction: whole}
    return int(choice[0])


def _add_choices(program: Program, period: int, owners: Ints, fraction: Ints, upper: Floats | float) -> Ints:
    """Only work that is chosen is done on the fraction."""
    choice = program.add_columns(Column.CHOICE, len(fraction), owners, period, upper=upper)
    rows = program.add_rows(Row.REST, len(fraction), -np.inf, 0.0)
    program.add_entries((rows, fraction, 1.0), (rows, choice, -1.0))
    return choice


def _leave_nothing(program: Program, period: int, items: Ints, choice: Ints) -> None:
    """An item has one such batch at most, and then none of it is cleared or carried."""
    program.add_entries((program.rest_row[period, items], choice, most_left(program, period, items)))
