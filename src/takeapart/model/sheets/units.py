"""From step counts to the sets of steps that units get."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.model.matrix import Row
from takeapart.model.program import Program, StepCounts
from takeapart.model.solver.highs import solve_box
from takeapart.model.solver.standard_form import Model

StepSet = tuple[list[int], int]  # With the units that get it.
Group = tuple[int, int]  # A step, and the place of a group of alternatives in its `after`.


def step_sets(program: Program, counts: StepCounts, x: Floats) -> list[StepSet]:
    """Each inside the one before where that keeps to the order of work. If no sets do, these break it."""
    nested = list(_nested_sets(counts, x))
    if not counts.is_summed or not any(_unmet(counts, nested)):
        return nested
    peeling, peeled = Peeling(program, counts, x), []
    while peeling.units:
        if not (found := peeling.take()):
            return nested
        peeled.append(found)
    return nested if any(_unmet(counts, peeled)) else peeled


def unmet_groups(program: Program, x: Floats) -> Iterator[tuple[StepCounts, Group]]:
    """The step counts that give a unit a step with no way in, and that step's unmet group."""
    for counts in (counts for counts in program.step_counts if not counts.exact):
        yield from ((counts, group) for group in _unmet(counts, step_sets(program, counts, x)))


def _nested_sets(counts: StepCounts, x: Floats) -> Iterator[StepSet]:
    if not x[counts.opened]:
        return
    done, below = x[counts.steps], 0
    for level in sorted({*done[done > 0].tolist(), x[counts.opened]}):
        yield np.flatnonzero(done >= level).tolist(), int(level) - below
        below = int(level)


def _unmet(counts: StepCounts, sets: list[StepSet]) -> Iterator[Group]:
    for steps, _ in () if counts.exact else sets:
        done = set(counts.precedence.order(steps))
        for step in sorted(set(steps) - done):
            for number, group in enumerate(counts.precedence.after[step]):
                if len(group) > 1 and done.isdisjoint(group):
                    yield step, number


class Peeling:
    """Takes one set of steps at a time off the counts, so that what is left still keeps to the order of work.

    The columns of its model are the opened units, the steps, and the arcs of any diagrams.
    """

    def __init__(self, program: Program, counts: StepCounts, x: Floats) -> None:
        own = np.zeros(program.cost.size)
        own[counts.columns] = 1.0
        order = program.model().without(~np.isin(program.row_kind.values, (Row.ORDER, Row.DIAGRAM)))
        self.model, self.columns = replace(order, wide=False).within(0 * own, own)
        self.left, self.steps = x[self.columns], len(counts.steps)
        self.ignored = np.zeros(self.model.rows, np.bool_)

    @property
    def units(self) -> int:
        return int(self.left[0])

    def one_unit(self) -> Model:
        """It may use no more of a row's slack than is left. To get the steps that most units get makes few sets."""
        share = self.left / self.units
        model = replace(self.model, offset=0.0, cost=0.5 - share, lower=np.floor(share), upper=np.ceil(share))
        return replace(model, row_lower=model.activity(self.left)).without(self.ignored)

    def take(self) -> StepSet | None:
        model = self.one_unit()
        if (found := solve_box(model, model.lower, model.upper, Clock(), nodes=50, gap=0.01).x) is None:
            return None
        unit = found.round()
        used = model.activity(unit) * ~self.ignored
        room = np.where(unit, self.left, self.units - self.left), model.row_lower[used < 0] // used[used < 0]
        units = int(np.concatenate(room).min())
        self.left = self.left - units * unit
        return np.flatnonzero(unit[1 : 1 + self.steps]).tolist(), units
