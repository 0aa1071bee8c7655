"""From the linear bound to a whole-unit plan and its proof."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from takeapart.arrays import Flags, Floats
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
from takeapart.search.rounding import NEARLY, box_around, rounded_down, rounded_with_margins
from takeapart.search.setups import dive

if TYPE_CHECKING:
    from takeapart.search.annealing.choice import Annealing

SMALL_PROGRAM = 150  # Columns. A short branch and bound usually proves so few before anything else could help.
LARGEST_BOX = 1500  # Fractional counts that one solve can round together.
FEW_PRODUCTS = 5  # Those of so few are mostly tied to each other, and can be rounded in any number.
MOST_CHOICES = 200  # Of work for the batches that take the rest, in one solve.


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
        products = list(set(program.owner.values[fractional].tolist()))
        are_few = len(products) <= FEW_PRODUCTS and not self.relaxation.first_order
        if len(program.setup_items) or not (are_few or fractional.sum() <= LARGEST_BOX):
            self._round_down(x)
            return
        found = self._in_box(x, 0)
        best.offer(found)
        if found is None:
            self._round_down(x)
        if are_few and best.short and program.shortage(x) < 1e-6:
            self._make_up_shortage()
        if found is None and are_few and not best.proven:
            best.offer(self._in_box(x, 3))
        whole = program.work & ~np.isin(program.owner.values, products)
        if whole.sum() > program.work.sum() / 2:
            self._close_small_gap(x, whole)
        self._close_small_gap(x, np.zeros_like(whole))

    def _in_box(self, x: Floats, radius: int) -> Floats | None:
        program, model = self.program, self.relaxation.model()
        lower, upper = box_around(program, x, model, radius)
        if upper[program.kind.values == Column.CHOICE].sum() > MOST_CHOICES:
            upper[program.rest] = 0.0  # The neighbourhoods add the fractions, a few products at a time.
        return solve_box(model, lower, upper, self.clock.share_of_rest(0.5), gap=self.best.gap / 2, nodes=20).x

    def _make_up_shortage(self) -> None:
        model = self.relaxation.with_shortage_open().without(self.program.cuts)
        with suppress(Unsolved):
            for plan in rounded_with_margins(self.program, model, self.clock):
                if self.best.offer(plan) and not self.best.short:
                    return

    def _close_small_gap(self, x: Floats, fixed: Flags) -> None:
        """A plan within the gap uses no column whose reduced cost is above it."""
        best, model = self.best, self.relaxation.model()
        if not best.proven and best.value - best.bound < 20 * best.slack and self.clock.left:
            upper = np.where(self.program.padded(self.linear.reduced_costs) > best.slack, 0.0, model.upper)
            box = np.where(fixed, x.round(), model.lower), np.where(fixed, x.round(), upper)
            best.offer(solve_box(model, *box, self.clock.share_of_rest(0.2), gap=0.9 * best.gap, nodes=200).x)

    def _tighten(self) -> None:
        """A better bound, and a better plan from the linear solution that comes with it."""
        from takeapart.search.annealing.choice import annealing_for

        best, rounded = self.best, self.linear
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
        elif self.linear is not rounded:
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
