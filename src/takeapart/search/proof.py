"""Branch and bound on the working set, widened until no operation outside it can be in a better plan."""

import math

import numpy as np

from takeapart.arrays import Floats
from takeapart.model.operations import add_operations
from takeapart.model.solver.highs import LONG_SEARCH, solve_integer
from takeapart.model.solver.standard_form import LinearSolution
from takeapart.search.branch_and_bound import branch_and_bound
from takeapart.search.incumbent import Incumbent

MORE_TREES = 40  # Of a product in a period, each time that the working set is widened.


class Proof:
    def __init__(self, best: Incumbent, linear: LinearSolution) -> None:
        self.best, self.linear = best, linear
        self.program, self.relaxation, self.clock = best.program, best.relaxation, best.relaxation.clock
        self._reduced_costs = [] if self.program.complete else self.relaxation.reduced_costs(linear)

    def _widen(self, room: int) -> None:
        """Bring in the operations of least reduced cost. One with a reduced cost above `plan - bound` cannot help."""
        for period, reduced_cost in enumerate(self._reduced_costs):
            useful = np.flatnonzero(
                self._least_loss(reduced_cost) < self.best.value - self.best.slack / 2 - self.linear.objective
            )
            useful = useful[np.argsort(reduced_cost[useful], kind="stable")[:room]]
            add_operations(self.program, period, useful)
            reduced_cost[useful] = np.inf
        for quote in self.relaxation.quotes:
            quote.widen(self.best.value - self.best.slack / 2 - self.linear.objective, min(room, MORE_TREES))

    def _least_loss(self, reduced_cost: Floats) -> Floats:
        """An operation that can be done on a fraction of a unit may lose next to nothing, whatever its reduced cost."""
        return np.where(self.program.on_fractions & np.isfinite(reduced_cost), 0.0, reduced_cost)

    @property
    def _beyond(self) -> float:
        """The bound on plans that use anything outside the working set."""
        losses = [float(self._least_loss(costs).min(initial=math.inf)) for costs in self._reduced_costs]
        least = min([math.inf, *losses, *(quote.least_loss for quote in self.relaxation.quotes)])
        return least if least == math.inf else self.linear.objective + least

    def run(self, nodes: int | None = None) -> bool:
        """Says whether it gave up with time left."""
        self.clock.phase("proving")
        best, clock = self.best, self.clock
        mark, since = best.value - best.bound, clock.elapsed

        def stalled(value: float, bound: float) -> bool:
            nonlocal mark, since
            best.report(value, min(bound, beyond))
            left = min(value, best.value) - max(min(bound, beyond), best.bound)
            if left < 0.97 * mark:
                mark, since = left, clock.elapsed
            return clock.elapsed - since > clock.stall_limit

        while True:
            beyond = self._beyond
            model, gap = (
                self.relaxation.model(),
                0.9 * best.gap / max(1.0, self.program.money.unit * (abs(best.value) < 1)),
            )
            if self.program.wide:
                found = branch_and_bound(best, nodes, stalled)
            else:
                without = LONG_SEARCH if nodes else ()
                found = solve_integer(model, clock, gap=gap, start=best.x, nodes=nodes, without=without, watch=stalled)
            clock.iterations += found.iterations
            best.offer(found.x)
            best.raise_bound(min(found.bound, beyond) if found.x is not None else -math.inf)
            if best.proven or not found.finished or beyond >= best.value - best.slack:
                return not (best.proven or nodes) and bool(clock.left)
            known = self.program.cost.size, beyond
            self._widen(3 * self.program.cost.size)
            if self.program.unlisted and (
                known == (self.program.cost.size, self._beyond) or stalled(best.value, best.bound)
            ):
                return bool(clock.left)
