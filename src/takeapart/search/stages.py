"""From the linear bound to a whole-unit plan and its proof."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.model.matrix import Column
from takeapart.model.objective import Objective
from takeapart.model.program import Program
from takeapart.model.solver.first_order import BRIEF, CLOSE, FINE, ROUGH, Effort
from takeapart.model.solver.highs import Unsolved, solve_box
from takeapart.model.solver.standard_form import LinearSolution
from takeapart.search.cuts.cut import add_cuts
from takeapart.search.cuts.lot_sizing import LotSizing
from takeapart.search.cuts.mixed_integer_rounding import MixedIntegerRounding
from takeapart.search.incumbent import Incumbent
from takeapart.search.neighbourhoods import NeighbourhoodSearch
from takeapart.search.proof import Proof
from takeapart.search.relaxation import Relaxation
from takeapart.search.rounding import NEARLY, box_around, rounded_down
from takeapart.search.setups import dive

if TYPE_CHECKING:
    from takeapart.search.annealing.choice import Annealing

SMALL_PROGRAM = 150  # Columns. A short branch and bound usually proves so few before anything else could help.
LARGEST_BOX = 1500  # Fractional counts that one solve can round together.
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

    def relax(self, effort: Effort = ROUGH) -> LinearSolution:
        self.clock.phase("bounding")
        self.linear = self.relaxation.solve(effort, self._round_down)
        self.root = self.root if self.root and self.program.cuts.any() else self.linear
        self.best.offer(self.linear.x)
        self.best.raise_bound(max(self.linear.objective, self.relaxation.bound))
        return self.linear

    def run(self) -> None:
        """Where the solver fails on wide numbers, the plan and the bound so far stand."""
        with suppress(OutOfTime, *[Unsolved] * self.program.wide):
            if not self.root:
                self.relax()
            stages = [self._round, self._tighten, self._improve, self._prove] if self.thorough else []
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

    def _round_down(self, x: Floats) -> None:
        self.best.offer(rounded_down(self.program, x, self.relaxation.model(), self.clock))

    def _round(self) -> None:
        self.clock.phase("rounding")
        program, best, x = self.program, self.best, self._fractional
        fractional = program.work & (np.abs(x - x.round()) > NEARLY)
        if len(program.setup_items) or fractional.sum() > LARGEST_BOX:
            self._round_down(x)
            return
        model = self.relaxation.model()
        lower, upper = box_around(program, x, model, 0)
        if upper[program.kind.values == Column.CHOICE].sum() > MOST_CHOICES:
            upper[program.rest] = 0.0  # The neighbourhoods add the fractions, a few products at a time.
        if (found := solve_box(model, lower, upper, self.clock, gap=best.gap / 2, nodes=20).x) is None:
            self._round_down(x)
        best.offer(found)
        # Where the proof is near, plan anew the few products that have fractions, and then all of them.
        whole = program.work & ~np.isin(program.owner.values, program.owner.values[fractional])
        for fixed in [whole] * bool(whole.sum() > program.work.sum() / 2) + [np.zeros_like(whole)]:
            if not best.proven and best.value - best.bound < 20 * best.slack:
                # A plan within the gap uses no column whose reduced cost is above it.
                upper = np.where(program.padded(self.linear.reduced_costs) > best.slack, 0.0, model.upper)
                lower, upper = np.where(fixed, x.round(), model.lower), np.where(fixed, x.round(), upper)
                best.offer(solve_box(model, lower, upper, self.clock, gap=0.9 * best.gap, nodes=200).x)

    def _tighten(self) -> None:
        """A better bound, and a better plan from the linear solution that comes with it."""
        from takeapart.search.annealing.choice import annealing_for

        best = self.best
        if self.relaxation.first_order:
            self.relax(CLOSE)
        if annealing := annealing_for(best, self.linear):
            self._cut_while(annealing)
        else:
            self._cut(self.clock.share_of_rest(0.4))  # The rest is for the plan.
        if best.proven or (annealing and best.value - best.bound < 0.05 * abs(best.value)):
            return
        if self.program.setup.size:
            dive(best, self._fractional)
        else:
            self._round()

    def _cut_while(self, annealing: "Annealing") -> None:
        """It needs no more of the linear program, so the cuts go on meanwhile."""
        clock = self.clock
        # On a program that the simplex method can solve, the later stages are worth their time too.
        share = 0.85 if self.relaxation.first_order else 0.5
        with ThreadPoolExecutor(1) as pool:
            annealed = pool.submit(annealing.run, clock.share_of_rest(share))
            with suppress(OutOfTime), clock.reserving(0.15 * clock.left):
                self._cut(clock.share_of_rest(share - 0.1), 0.001)
        clock.phase("rounding")
        annealing.offer(annealed.result(), self.linear)

    def _cut(self, rounds: Clock, share: float = 0.005) -> None:
        """Rounds of cuts, for as long as each adds this share of what those before it did."""
        program, first_order, first = self.program, self.relaxation.first_order, self._level
        self.clock.phase("bounding")
        finders = MixedIntegerRounding(program, not self.relaxation.objective.most_short), LotSizing(program)
        # Rounding cuts are shallow, so a first-order solve takes long to feel them.
        shallow = first_order and not program.setup.size
        for _ in range(2 if shallow else 1000):
            x, before = self._fractional, self._level
            if self.best.proven or not rounds.left or not (cuts := [c for one in finders for c in one.broken_by(x)]):
                break
            self.relaxation.drop_slack_cuts(x)
            add_cuts(program, cuts)
            self.relax(FINE if shallow else BRIEF)
            if self._level - before <= share * (before - first) + 1e-9:
                break
        if first_order and not self.best.proven:
            self.relax(FINE)

    @property
    def _level(self) -> float:
        """Of the linear optimum. A first-order solve's own cost follows that more steadily than its bound does."""
        first_order = self.relaxation.first_order
        return self.relaxation.model().objective(self._fractional) if first_order else self.linear.objective

    def _improve(self) -> None:
        self.clock.phase("improving")
        NeighbourhoodSearch(self.best, self._fractional).improve()

    def _prove(self, nodes: int | None = None) -> None:
        self.stalled = Proof(self.best, self.linear).run(nodes)
