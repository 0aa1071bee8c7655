"""From the linear bound to a whole-unit plan and its proof."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.model.matrix import Column
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.operations import add_operations
from takeapart.model.program import Program
from takeapart.model.solver.highs import LinearSolution, Unsolved, solve_box, solve_integer
from takeapart.search.branch_and_bound import branch_and_bound
from takeapart.search.cuts.cut import add_cuts
from takeapart.search.cuts.lot_sizing import LotSizing
from takeapart.search.cuts.mixed_integer_rounding import MixedIntegerRounding
from takeapart.search.incumbent import Incumbent
from takeapart.search.neighbourhoods import NeighbourhoodSearch
from takeapart.search.relaxation import Relaxation
from takeapart.search.rounding import box_around, rounded_down, rounded_nearby, with_whole_setups

SMALL_PROGRAM = 150  # Columns. A short branch and bound usually proves so few before anything else could help.
LARGEST_BOX = 1500  # Fractional counts that one solve can round together.
MORE_TREES = 40  # Of a product in a period, each time that the working set is widened.
MOST_CHOICES = 200  # The same for the work of batches that take the rest.


class Search:
    linear: LinearSolution  # The latest linear solution, once there is one.

    def __init__(
        self, program: Program, objective: Objective, gap: float, clock: Clock, start: Floats, thorough: bool = True
    ) -> None:
        """Unless it is `thorough`, it gives up where a short branch and bound finds no proof."""
        self.program, self.clock, self.thorough = program, clock, thorough
        self.relaxation = Relaxation(program, objective, clock)
        self.best = Incumbent(self.relaxation, gap, start)
        self.root: LinearSolution | None = None
        self.stalled = False

    @property
    def _fractional(self) -> Floats:
        return self.program.padded(self.linear.x)

    @cached_property
    def _reduced_costs(self) -> list[Floats]:
        """Asked for only once the cuts are done, so they belong to the last linear solution."""
        return [] if self.program.complete else self.relaxation.reduced_costs(self.linear)

    def relax(self) -> LinearSolution:
        self.clock.phase("bounding")
        linear = self.relaxation.solve()
        if self.root and self.relaxation.first_order and linear.objective < self.linear.objective:
            return self.linear  # A first-order solve can go astray.
        self.linear, self.root = linear, self.root or linear
        self.best.offer(self.linear.x)
        self.best.raise_bound(max(self.linear.objective, self.relaxation.bound))
        return self.linear

    def run(self) -> None:
        """Where the solver fails on wide numbers, the plan and the bound so far stand."""
        with suppress(OutOfTime, *[Unsolved] * self.program.wide):
            if not self.root:
                self.relax()
            stages = [self._round, self._cut, self._improve, self._prove] if self.thorough else []
            if self.program.wide:
                stages = [self._round_widely, partial(self._prove, nodes=200), *stages]
            elif self.program.complete and self.program.cost.size <= SMALL_PROGRAM:
                stages.insert(0, partial(self._prove, nodes=50))
            for stage in stages:
                if not self.best.proven:
                    self.clock.watch()
                    with suppress(*[Unsolved] * self.program.wide):
                        stage()

    def _round_widely(self) -> None:
        model = self.relaxation.model()
        if self.program.cost.size <= LARGEST_BOX:
            self.best.offer(solve_box(model, model.lower, model.upper, self.clock, gap=self.best.gap / 2, nodes=50).x)

    def _round(self) -> None:
        self.clock.phase("rounding")
        program, best, x = self.program, self.best, self._fractional
        fractional = int((np.abs(x - x.round()) > 1e-3)[program.work].sum())
        model, found, gap = self.relaxation.model(), None, best.gap / 2
        if not len(program.setup_items) and fractional <= LARGEST_BOX:
            lower, upper = box_around(program, x, model, 0)
            if upper[program.kind.values == Column.CHOICE].sum() > MOST_CHOICES:
                upper[program.rest] = 0.0  # The neighbourhoods add the fractions, a few products at a time.
            found = solve_box(model, lower, upper, self.clock, gap=gap, nodes=20).x
        best.offer(rounded_down(program, x, model, self.clock) if found is None else found)
        if found is not None and not best.proven and best.value - best.bound < 20 * best.slack:
            # The proof is near, and a plan within the gap uses no column whose reduced cost is above it.
            upper = np.where(program.padded(self.linear.reduced_costs) > best.slack, 0.0, model.upper)
            best.offer(solve_box(model, model.lower, upper, self.clock, gap=0.9 * best.gap, nodes=200).x)

    def _cut(self) -> None:
        """Rounds of cuts, for as long as each adds a fair share of what those before it did."""
        program, first = self.program, self.linear.objective
        self.clock.phase("bounding")
        finders = MixedIntegerRounding(program, not self.relaxation.objective.most_short), LotSizing(program)
        until = self.clock.elapsed + 0.4 * self.clock.left  # The rest is for the plan.
        while not self.best.proven and self.clock.elapsed < until:
            x, before = self._fractional, self.linear.objective
            cuts = [cut for finder in finders for cut in finder.broken_by(x)]
            if cuts:
                model = self.relaxation.model()
                self.relaxation.drop_cuts(program.cuts & (model.activity(x) > model.row_lower + 1e-3))
                add_cuts(program, cuts)
            elif not self.relaxation.first_order:
                break
            rise = self.relax().objective - before
            # Rounding cuts are not worth a third first-order solve.
            once = self.relaxation.first_order and not len(program.setup_items)
            if once or rise <= 0.005 * (before - first) + 1e-9:
                break
        if self.best.proven:
            return
        if len(program.setup_items):
            self._dive()
        else:
            self._round()

    def _dive(self) -> None:
        self.clock.phase("rounding")
        program, clock, first_order = self.program, self.clock, self.relaxation.first_order
        # Shortage is left open, so that a set-up dropped too soon costs a price and does not end the dive.
        open_ended = replace(self.relaxation.objective, most_short=math.inf, penalty=shortage_penalty(program))
        with suppress(Unsolved):
            x = with_whole_setups(program, self._fractional, open_ended.model(program), clock, first_order)
            model = self.relaxation.model().without(program.cuts)
            if first_order or not self.best.offer(rounded_nearby(program, x, model, model.lower, model.upper, clock)):
                self.best.offer(rounded_down(program, x, model, clock))

    def _improve(self) -> None:
        self.clock.phase("improving")
        NeighbourhoodSearch(self.best, self._fractional).improve()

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

    def _prove(self, nodes: int | None = None) -> None:
        """Branch and bound on the working set, widened until no operation outside it can be in a better plan."""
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
                found = solve_integer(
                    model, clock, gap=gap, start=best.x, nodes=nodes, quick=bool(nodes), watch=stalled
                )
            clock.iterations += found.iterations
            best.offer(found.x)
            best.raise_bound(min(found.bound, beyond) if found.x is not None else -math.inf)
            if best.proven or not found.finished or beyond >= best.value - best.slack:
                self.stalled = not (best.proven or nodes) and bool(clock.left)
                return
            known = self.program.cost.size, beyond
            self._widen(3 * self.program.cost.size)
            if self.program.unlisted and (
                known == (self.program.cost.size, self._beyond) or stalled(best.value, best.bound)
            ):
                self.stalled = bool(clock.left)
                return
