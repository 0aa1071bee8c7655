"""Which programs are annealed, and how the result becomes a plan."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.model.solver.standard_form import LinearSolution
from takeapart.search.annealing.lots.lots import has_simple_lots, lots_of
from takeapart.search.annealing.lots.schedule import annealed_lots
from takeapart.search.annealing.steps.losses import Losses, counted_steps
from takeapart.search.annealing.steps.schedule import annealed_counts
from takeapart.search.incumbent import Incumbent
from takeapart.search.rounding import between, with_counts
from takeapart.search.setups import offer_setups

# Branch and bound does as well on fewer, and has nothing to compile.
MANY_STEPS, MANY_SETUPS = 2000, 300


class Annealing(NamedTuple):
    run: Callable[[Clock], Any]  # It does not touch the program, and so may run on another thread.
    offer: Callable[[Any, LinearSolution], None]  # Takes its result, and the linear solution by then.


def annealing_for(best: Incumbent, linear: LinearSolution) -> Annealing | None:
    program, relaxation = best.program, best.relaxation
    if program.wide or best.proven or not relaxation.objective.weight:
        return None
    x = program.padded(linear.x)
    if program.setup.size >= MANY_SETUPS and has_simple_lots(program):
        available = np.array([resource.minutes for resource in program.problem.resources]).T
        lots = lots_of(program, relaxation.with_shortage_open(), x)
        run = partial(annealed_lots, lots, available)
        return Annealing(run, lambda opened, _: offer_setups(best, opened[program.setup_items].T))
    if program.setup.size or counted_steps(program).sum() < MANY_STEPS:
        return None
    losses = Losses.of(program, relaxation.with_shortage_open(), linear)

    def offer(counts: Floats, latest: LinearSolution) -> None:
        model, clock = relaxation.model().without(program.cuts), relaxation.clock.share_of_rest(1.0)
        best.offer(with_counts(program, program.padded(x), losses.columns, counts, model, clock))
        if not best.proven and relaxation.clock.left:
            gap = max(best.gap / 2, (best.value - best.bound) / max(1.0, abs(best.value)) / 5)
            best.offer(between(program, best.x, program.padded(latest.x), model, gap, relaxation.clock))

    return Annealing(partial(annealed_counts, losses), offer)
