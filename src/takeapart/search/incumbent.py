"""The best solution and the best proven bound for one objective."""

import math
from dataclasses import replace

from takeapart.arrays import Floats
from takeapart.model.solutions import feasible_solution
from takeapart.search.relaxation import Relaxation


class Incumbent:
    def __init__(self, relaxation: Relaxation, gap: float, start: Floats) -> None:
        self.relaxation, self.program, self.gap = relaxation, relaxation.program, gap
        self.bound, self.value = -math.inf, math.inf
        self._x = start
        self.offer(start)

    @property
    def x(self) -> Floats:
        return self.program.padded(self._x)

    @property
    def short(self) -> float:
        return self.program.shortage(self._x)

    @property
    def slack(self) -> float:
        """How far below the solution a bound may lie and still prove it."""
        if not self.relaxation.objective.weight:
            return max(1e-13 * abs(self.value), 1e-6)
        floor = min(1.0, 1 / self.program.money.unit)
        return max(self.gap * max(abs(self.value), floor), 1e-9 * abs(self.value), 1e-6 * floor)

    @property
    def proven(self) -> bool:
        return self.value - self.bound <= self.slack

    def offer(self, x: Floats | None) -> bool:
        """Keep a solution if it holds and is better."""
        feasible = None if x is None else feasible_solution(self.program, x)
        if feasible is None:
            return False
        objective, short = self.relaxation.objective, self.program.shortage(feasible)
        value = self.relaxation.model().objective(feasible)
        met_at_last = bool(objective.weight and objective.penalty and objective.most_short and not short)
        if short > objective.most_short * (1 + 2e-15) + (1e-9 if objective.most_short else 0) or not (
            met_at_last or value < self.value - 1e-14 * abs(value)
        ):
            return False
        self._x, self.value = feasible, value
        if met_at_last:
            self.relaxation.objective = replace(objective, most_short=0)
        self.report()
        return True

    def raise_bound(self, bound: float) -> None:
        if bound > self.value + 1e-5 + 1e-7 * abs(self.value):
            return  # A solution in hand refutes it, so the solver has lost its precision.
        if math.isfinite(bound) and not (self.relaxation.objective.weight or self.program.short_in_fractions):
            bound = max(bound, math.ceil(bound - 1e-4 - 1e-13 * abs(bound)))  # Units short are whole.
        self.bound = max(self.bound, min(bound, self.value))
        self.report()

    def report(self, value: float = math.inf, bound: float = -math.inf) -> None:
        """Tell the clock, with what a running solver has found since. Prices on shortage are not net costs."""
        objective = self.relaxation.objective
        if objective.weight and not (objective.penalty and self.short):
            unit, bound = self.program.money.unit, max(bound, self.bound)
            self.relaxation.clock.report(unit * min(value, self.value), unit * bound if math.isfinite(bound) else None)
