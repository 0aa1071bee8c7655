"""No needless work: the least of a plan's own work that costs no more and delivers as much."""

from dataclasses import replace

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.graph.batches import unit_trees
from takeapart.graph.steps.fragment import StateFragment
from takeapart.model.decisions import operation_counts
from takeapart.model.matrix import Column
from takeapart.model.program import Program
from takeapart.model.sheets.counts import add_step_counts
from takeapart.model.sheets.units import step_sets, unmet_groups
from takeapart.model.solutions import feasible_solution, substitute_columns, with_best_amounts
from takeapart.model.solver.highs import solve_box
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet
from takeapart.search.trees.lesser_trees import with_lesser_trees

LARGE = 5000  # Columns.


def without_needless_work(program: Program, x: Floats, clock: Clock) -> Floats:
    x = _exact_amounts(program, _paths_as_counts(program, program.padded(x)))
    less = _least_work(program, x, clock)
    if any(unmet_groups(program, less)):  # Summed counts let one unit's step open the way in another.
        less = _least_work(program, _batches_as_counts(program, program.padded(x)), clock)
    return program.padded(x) if any(unmet_groups(program, less)) else less


def _least_work(program: Program, x: Floats, clock: Clock) -> Floats:
    room = with_lesser_trees(program, x, clock)
    x = program.padded(x)
    model, kind = program.model().without(program.cuts), program.kind.values
    cost, short = model.objective(x), program.shortage(x)
    # These follow from the others, or are settled with the amounts.
    free = (
        ~model.whole
        | np.isin(kind, (Column.CLEAR, Column.ARC))
        | ((kind == Column.TAKE) & ~substitute_columns(program))
    )
    unit = program.money.unit
    allowed = 1e-14 * float(np.abs(model.cost * x).sum()) + 1e-8 * min(1.0, unit)
    model.row_upper[program.short_row] = short if free[program.required].any() else np.inf
    no_dearer = model.with_row(model.cost / unit, (cost - model.offset + allowed) / unit)
    work = np.where(free | (kind == Column.SETUP), 0.0, 1.0)
    for (_, _, tree), columns in program.trees.items():
        work[[columns.whole, columns.choice or columns.whole]] += len(tree.splits)
    least_work = replace(no_dearer, offset=0.0, cost=work)
    upper = np.where(free, model.upper, room)
    lower = model.lower
    if model.columns > LARGE and not program.wide:  # HiGHS takes long to see how little of such a plan can change.
        lower = np.minimum(x, model.lowest(np.where(kind == Column.SHORT, x, upper)))
    found = solve_box(least_work, lower, upper, clock, start=x, nodes=20).x
    less = None if found is None else feasible_solution(program, found)
    if less is None:
        return x
    less = _exact_amounts(program, less)
    return x if model.objective(less) > cost + 10 * allowed or program.shortage(less) > short + 1e-10 else less


def _exact_amounts(program: Program, x: Floats) -> Floats:
    exact = with_best_amounts(program, x) if program.has_amounts else None
    return x if exact is None else exact


def _paths_as_counts(program: Program, x: Floats) -> Floats:
    """Move each path through a diagram to step counts of its own, where a step can be dropped by itself."""
    for period in range(program.periods):
        counts = operation_counts(program, x, period)
        for (fragment, _, first, end), ways in unit_trees(program.network, counts):
            if isinstance(fragment, StateFragment):
                x[[program.columns_of[period][op] for op in counts if first <= op < end]] = 0.0
                for way, units in ways:
                    x = _with_own_counts(program, x, fragment.sheet, period, fragment.steps(way), units)
    return x


def _batches_as_counts(program: Program, x: Floats) -> Floats:
    """The same for each batch of the counts that leave alternatives open."""
    for counts in [counts for counts in program.step_counts if counts.is_summed]:
        batches = step_sets(program, counts, x)
        x[counts.columns] = 0.0
        for steps, units in batches:
            x = _with_own_counts(program, x, counts.sheet, counts.period, steps, units)
    return x


def _with_own_counts(
    program: Program, x: Floats, sheet: TeardownSheet, period: int, steps: list[int], units: int
) -> Floats:
    precedence = Precedence.of(sheet)
    counts = add_step_counts(program, sheet, period, precedence.choices_in(precedence.order(steps)))
    x = program.padded(x)
    x[counts.opened] = x[counts.steps[steps]] = units
    return x
