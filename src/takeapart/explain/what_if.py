"""The program solved again, to see which amounts could grow while none of the others shrinks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock
from takeapart.model.matrix import Column, Row
from takeapart.model.objective import Objective
from takeapart.model.operations import add_all_operations
from takeapart.model.program import Program
from takeapart.model.solver.highs import Unsolved, solve_box
from takeapart.model.solver.standard_form import Model
from takeapart.search.relaxation import SMALL_GRAPH, Relaxation

SMALL_PROGRAM = 500  # Columns. A larger program is asked through its relaxation.
MORE_BOUGHT = 1e5  # With more hours, an unlimited offer may pay without end.


class Amount(NamedTuple):
    """`sign` times the sum of some columns, and the least that it must stay at."""

    columns: Sequence[int]
    sign: float
    least: float


def plan_amounts(program: Program, x: Floats, like: Program | None = None) -> list[Amount]:
    """What each order gets in x, and then what is not left unopened. `like` has the columns, if another program."""
    own, other = (_terms(one) for one in (program, like or program))
    return [Amount(at, sign, sign * float(x[here].sum())) for (here, sign), (at, _) in zip(own, other, strict=True)]


def _terms(program: Program) -> list[tuple[list[int], float]]:
    orders = [
        (list(program.order_takes[number].values()), 1.0) if program.large_orders[number] else ([short], -1.0)
        for number, short in enumerate(program.short.tolist())
    ]
    return [*orders, *(([column], -1.0) for column in program.unopened.tolist())]


class WhatIf:
    """Its rows and columns stay in the program, where they bind nothing else. Each question may raise OutOfTime."""

    def __init__(self, program: Program, amounts: Sequence[Amount], clock: Clock) -> None:
        self.program, self.clock, count = program, clock, len(amounts)
        self._relaxation: Relaxation | None = None
        self.least = np.array([amount.least for amount in amounts])
        if program.network.operations * program.periods <= SMALL_GRAPH:
            add_all_operations(program)
        self.rows = program.add_rows(Row.NEED, count, -np.inf, np.inf)
        self.gains = program.add_columns(Column.GAIN, count, 0, 0, whole=False)
        lengths = [len(amount.columns) for amount in amounts]
        self.columns = np.array([column for amount in amounts for column in amount.columns], int)
        self.signs = np.repeat([amount.sign for amount in amounts], lengths)
        program.add_entries((self.rows.repeat(lengths), self.columns, self.signs), (self.rows, self.gains, -1.0))

    @property
    def in_whole_units(self) -> bool:
        return int((~self.program.rest).sum()) <= SMALL_PROGRAM

    def at_least_cost(self, setups: Floats, *, any_hours: bool = False) -> Floats:
        """What each amount gains in the cheapest plan. One that only ties gains nothing.

        A relaxation keeps these `setups`, since it would gain from a fraction of one.
        """

        def what_if(model: Model) -> Model:
            model = self._holding(model, any_hours)
            if not self.in_whole_units:
                model.lower[self.program.setup] = model.upper[self.program.setup] = setups
            cost = model.cost.copy()
            cost[self.columns] += 1e-5 * self.signs
            return replace(model, cost=cost)

        x = self._solve(Objective(1.0, what_if=what_if))
        gains: Floats = self.program.model().activity(x)[self.rows] - self.least
        return gains

    def most(self, limits: Floats, *, any_hours: bool = False) -> Floats:
        """The gains with the largest sum, whatever they cost."""

        def what_if(model: Model) -> Model:
            model = self._holding(model, any_hours)
            cost = np.zeros(model.columns)
            model.upper[self.gains], cost[self.gains] = limits, -1.0
            return replace(model, cost=cost).without(self.program.row_kind.values == Row.SETUP)

        return self._solve(Objective(0.0, what_if=what_if))[self.gains]

    def at_any_cost(self, enough: Floats, *, any_hours: bool = False) -> Flags:
        """Which amounts can gain so much. They may compete, so those that do not are asked again without the others."""
        helped, waiting = np.zeros(len(enough), np.bool_), np.isfinite(enough)
        asked = waiting
        while waiting.any():
            gains = self.most(np.where(asked, np.maximum(1.1 * enough, 1.0), 0.0), any_hours=any_hours)
            reached = asked & (gains >= enough)
            helped |= reached
            if reached.any():
                asked = waiting = waiting & ~reached
            elif asked.sum() == 1 or gains.sum() < enough[asked].min():
                asked = waiting = waiting & ~asked
            else:  # There is enough for one, perhaps, but it is spread over several.
                asked = np.arange(len(gains)) == np.where(asked, gains, -1.0).argmax()
        return helped

    def _holding(self, model: Model, any_hours: bool) -> Model:
        program, upper = self.program, model.upper.copy()
        upper[self.gains] = 0.0
        upper[program.buy] = np.where(np.isinf(upper[program.buy]) & any_hours, MORE_BOUGHT, upper[program.buy])
        model = replace(model, upper=upper).without(program.cuts | (any_hours & (program.row_kind.values == Row.HOURS)))
        model.row_lower[self.rows] = self.least - 1e-15 * np.abs(self.least)
        return model

    def _solve(self, objective: Objective) -> Floats:
        program = self.program
        if not (program.complete and self.in_whole_units):
            relaxation = self._relaxation or Relaxation(program, objective, self.clock, exact=self.in_whole_units)
            self._relaxation, relaxation.objective = relaxation, objective  # It starts from its last basis.
            linear = relaxation.solve().x
            if relaxation.first_order and objective.relaxed(program).broken(linear, 0.05).any():
                linear = Relaxation(program, objective, self.clock, exact=True).solve().x
            if not self.in_whole_units:
                return program.padded(linear)
        model = objective.model(program)
        x = solve_box(model, model.lower, model.upper, self.clock, nodes=500).x
        self.clock.watch()
        if x is None:
            raise Unsolved("no plan in whole units")
        return x
