"""Whole-unit plans from a linear solution."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.clock import Clock
from takeapart.model.matrix import Column, Row
from takeapart.model.program import Program
from takeapart.model.solutions import feasible_solution
from takeapart.model.solver.highs import LONG_SEARCH, RENS, LinearProgram, solve_box
from takeapart.model.solver.standard_form import Model
from takeapart.search.flow_rounding import with_rounded_flows

NEARLY = 1e-3
MARGINS = 10  # Tries.
MOST_SINGLE_COUNTS = 15_000  # That one solve can choose together.
MANY_OPERATIONS = 2500  # With more, HiGHS is slow to fit their counts together, and may fit few.


def rounded_down(program: Program, x: Floats, model: Model, clock: Clock) -> Floats | None:
    """As much of the linear solution's work as whole units allow, with the best deliveries for it.

    There always is such a plan, and it is found at once at any size.
    """
    kind, counts = program.kind.values, program.work & model.whole
    upper = np.floor(x + NEARLY)
    for period in range(program.periods):
        operations, columns = program.working_set(period)
        inner = columns[program.network.input[operations] >= len(program.problem.items)]
        upper[inner] = np.ceil(x[inner] - NEARLY)  # A half-opened unit must be able to go on.
    upper = np.where(counts & (kind != Column.SETUP), np.clip(upper, 0.0, model.upper), model.upper)
    lower = np.where(np.isin(kind, (Column.SHORT, Column.SETUP)), model.upper, 0.0)
    upper[program.rest] = 0.0
    plain = np.where(counts | program.rest, upper, np.where(kind == Column.BUY, np.ceil(x), lower))
    # A first-order solution may have a step's count a little above that of the steps before it.
    plain = model.lowered_to_fit(plain, np.flatnonzero(program.row_kind.values == Row.ORDER))
    found = feasible_solution(program, plain)
    if found is None and (kind == Column.OPERATION).sum() > MANY_OPERATIONS:
        found = feasible_solution(program, with_rounded_flows(program, x, plain, model))
    if found is None:
        most_work = replace(model, offset=0.0, cost=-counts.astype(float)).without(np.array([program.short_row]))
        found = solve_box(most_work, lower, upper, clock, gap=0.02, nodes=1).x
    return None if found is None else with_best_deliveries(program, found, model, clock)


def rounded_with_margins(program: Program, model: Model, clock: Clock) -> Iterator[Floats]:
    """Plans for ever higher demand, where rounding leaves required orders short. The model has a price on shortage."""
    orders = program.short[np.isin(program.short, program.required)]
    rows = program.stock_row[program.period.values[orders], program.owner.values[orders]]
    linear, margins = LinearProgram(model, clock), np.zeros(model.rows)
    for _ in range(MARGINS):
        linear.follow(replace(model, row_lower=model.row_lower + margins, row_upper=model.row_upper + margins))
        if (plan := rounded_down(program, linear.solve().x, model, clock)) is None:
            return
        yield plan
        np.add.at(margins, rows, np.where(plan[orders] > 1e-9, np.maximum(plan[orders], 0.5), 0.0))


def with_best_deliveries(program: Program, x: Floats, model: Model, clock: Clock) -> Floats | None:
    """The same work, with what to buy, deliver and carry chosen anew."""
    x, fixed = np.maximum(0.0, program.rounded(x)), program.work & model.whole
    x[program.setup] = x[program.opened] > 1e-10
    return solve_box(model, np.where(fixed, x, 0.0), np.where(fixed, x, model.upper), clock, gap=1e-4, nodes=1).x


def with_counts(
    program: Program, x: Floats, columns: Ints, counts: Floats, model: Model, clock: Clock
) -> Floats | None:
    """A plan with these counts, whose other work is near that of the linear solution."""
    _, upper = box_around(program, x, model, 2)
    lower = np.zeros(model.columns)
    lower[columns] = upper[columns] = counts
    found = solve_box(model, lower, upper, clock, gap=1e-5, nodes=20).x
    if found is not None and feasible_solution(program, found) is not None:
        return found
    x = x.copy()
    x[columns] = counts
    return rounded_down(program, x, model, clock)


def between(program: Program, plan: Floats, x: Floats, model: Model, gap: float, clock: Clock) -> Floats | None:
    """The best plan whose counts lie between those of this one and of the linear solution.

    It is for lots of one. With larger counts HiGHS gains nothing here, and its cuts pass the time limit.
    """
    lower = np.where(program.work, np.minimum(plan, np.floor(x + 0.02)), 0.0).clip(0.0, model.upper)
    upper = np.where(program.work, np.maximum(plan, np.ceil(x - 0.02)), np.inf).clip(0.0, model.upper)
    free = program.work & (lower < upper)
    if not 0.9 * free.sum() < (upper[free] == 1).sum() <= MOST_SINGLE_COUNTS:
        return None
    return solve_box(model, lower, upper, clock, gap=gap, nodes=1, start=plan, without=LONG_SEARCH - {RENS}).x


def box_around(program: Program, x: Floats, model: Model, radius: int) -> tuple[Floats, Floats]:
    """Bounds that keep the work that x uses within the whole numbers near it, and leave out the rest."""
    if program.has_rest.any():
        x = _with_fractions_merged(program, x)
    lower = np.where(program.work & ~program.rest, np.maximum(0.0, np.floor(x + NEARLY) - radius), 0.0)
    upper = np.where(program.work, np.ceil(x - NEARLY) + radius * (x > NEARLY), np.inf)
    upper[program.setup] = upper[program.opened] > 0
    return lower, np.clip(upper, lower, model.upper)


def _with_fractions_merged(program: Program, x: Floats) -> Floats:
    """Each fraction is added to its whole units. Its own columns get 1 where it has work that x uses."""
    rest, whole = (np.fromiter(side, int) for side in (program.whole_column, program.whole_column.values()))
    x, place = x.copy(), program.period.values * len(program.problem.items) + program.owner.values
    np.add.at(x, whole, x[rest] * (program.kind.values[rest] == Column.FRACTION))
    opened = np.bincount(place, x * (program.work & (program.kind.values != Column.CHOICE))) > NEARLY
    x[program.rest] = opened[place[program.rest]]
    x[rest] = x[whole] > NEARLY
    return x
