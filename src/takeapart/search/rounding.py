"""Whole-unit plans from a linear solution."""

from dataclasses import replace

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.model.matrix import Column, Row
from takeapart.model.program import Program
from takeapart.model.solutions import feasible_solution
from takeapart.model.solver.highs import LinearProgram, solve_box, solve_first_order
from takeapart.model.solver.standard_form import Model

NEARLY = 1e-3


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
    found = feasible_solution(program, _in_order(program, plain, model))
    if found is None:
        most_work = replace(model, offset=0.0, cost=-counts.astype(float)).without(np.array([program.short_row]))
        found = solve_box(most_work, lower, upper, clock, gap=0.02, nodes=1).x
    return None if found is None else with_best_deliveries(program, found, model, clock)


def _in_order(program: Program, x: Floats, model: Model) -> Floats:
    """Lower each step's count to that of the steps before it, where a first-order solution has it a little above."""
    later = (program.row_kind.values[model.row] == Row.ORDER) & (model.value > 0)
    rows, columns = model.row[later], model.column[later]
    while (excess := model.activity(x)[rows]).max(initial=0) > 0.5:
        np.minimum.at(x, columns, x[columns] - np.maximum(excess, 0.0))
    return x


def with_best_deliveries(program: Program, x: Floats, model: Model, clock: Clock) -> Floats | None:
    """The same work, with what to buy, deliver and carry chosen anew."""
    x, fixed = np.maximum(0.0, program.rounded(x)), program.work & model.whole
    x[program.setup] = x[program.opened] > 1e-10
    return solve_box(model, np.where(fixed, x, 0.0), np.where(fixed, x, model.upper), clock, gap=1e-4, nodes=1).x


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


def rounded_nearby(
    program: Program, x: Floats, model: Model, lower: Floats, upper: Floats, clock: Clock
) -> Floats | None:
    """The best rounding up or down of a solution whose set-ups are whole already."""
    near_lower, near_upper = box_around(program, x, model, 0)
    near_lower[program.setup] = near_upper[program.setup] = x[program.setup].round()
    return solve_box(
        model, np.clip(near_lower, lower, upper), np.clip(near_upper, lower, upper), clock, gap=1e-4, nodes=5
    ).x


def with_whole_setups(program: Program, x: Floats, model: Model, clock: Clock, first_order: bool) -> Floats:
    """Dive: make the likeliest set-ups, drop the least likely, and solve again, until none is left open."""
    lower, upper, setups = model.lower.copy(), model.upper.copy(), program.setup.ravel()
    each_turn = 1 + int((x[setups] > NEARLY).sum()) // (15 if first_order else 50)
    while len(undecided := setups[lower[setups] < upper[setups]]):
        undecided = undecided[np.argsort(-x[undecided], kind="stable")]
        sure, likely = undecided[x[undecided] > 0.9], undecided[(x[undecided] <= 0.9) & (x[undecided] > 0.3)]
        # One set-up makes its item's others less likely, so each item gets one at a time.
        firsts = np.sort(np.unique(program.owner.values[likely], return_index=True)[1])
        lower[sure] = lower[likely[firsts[:each_turn]]] = 1.0
        upper[undecided[x[undecided] <= NEARLY]] = 0.0
        upper[undecided[(x[undecided] > NEARLY) & (x[undecided] <= 0.3)][-each_turn:]] = 0.0
        smaller, columns = model.within(lower, upper)
        x = lower.copy()
        x[columns] = (
            solve_first_order(smaller, clock, 1e-3) if first_order else LinearProgram(smaller, clock).solve()
        ).x
    return x
