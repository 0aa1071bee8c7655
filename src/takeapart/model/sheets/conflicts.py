"""Where step counts cannot be shared out among units: the few steps whose counts contradict each other."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.clock import Clock
from takeapart.model.program import Program, StepCounts
from takeapart.model.sheets.units import Peeling
from takeapart.model.solver.highs import solve_box
from takeapart.model.solver.standard_form import Model


def conflicts(program: Program, counts: StepCounts, x: Floats, clock: Clock) -> Iterator[set[int]]:
    """The rows of each are ignored from then on, so that one peeling finds many."""
    peeling = Peeling(program, counts, x)
    model, rule = peeling.model, np.arange(peeling.model.rows)
    for arcs in counts.diagrams:  # The rows of a diagram stand or fall together.
        rows = model.rows_with(np.isin(peeling.columns, arcs))
        rule[rows] = rows[0]
    while peeling.units and clock.left:
        if peeling.take():
            continue
        unit = peeling.one_unit()
        candidates = np.unique(rule[unit.rows_with(unit.lower < unit.upper)]).tolist()
        if not candidates:
            return
        conflict = np.isin(rule, _fewest(partial(_holds, unit, rule, clock), [], candidates))
        peeling.ignored |= conflict
        yield {column - 1 for column in model.column[conflict[model.row]].tolist() if 0 < column <= peeling.steps}


def _holds(unit: Model, rule: Ints, clock: Clock, rules: list[int]) -> bool:
    model = replace(unit, cost=0 * unit.cost).without(~np.isin(rule, rules))
    return solve_box(model, model.lower, model.upper, clock, nodes=50).x is not None


def _fewest(holds: Callable[[list[int]], bool], given: list[int], candidates: list[int]) -> list[int]:
    """Candidates that cannot hold together with those given, though any fewer can (QuickXplain; Junker, 2004)."""
    if len(candidates) == 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    for half in first, second:
        if not holds(given + half):
            return _fewest(holds, given, half)
    needed = _fewest(holds, given + first, second)
    return _fewest(holds, given + needed, first) + needed
