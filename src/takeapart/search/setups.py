"""Whole set-ups, and whole-unit plans that keep to them."""

from contextlib import suppress

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock
from takeapart.model.program import Program
from takeapart.model.solver.first_order import CLOSE, FirstOrder
from takeapart.model.solver.highs import LinearProgram, Unsolved, solve_box
from takeapart.model.solver.standard_form import Model
from takeapart.search.incumbent import Incumbent
from takeapart.search.rounding import NEARLY, box_around, rounded_down


def offer_setups(best: Incumbent, setups: Flags) -> None:
    """The best plan that is found with just these."""
    program, model = best.program, best.relaxation.with_shortage_open().without(best.program.cuts)
    x, upper = model.lower.copy(), np.minimum(model.upper, program.most_counts())
    x[program.setup] = upper[program.setup] = setups
    upper[program.opened] *= setups
    smaller, columns = model.within(x, upper)
    clock = best.relaxation.clock.share_of_rest(1.0)  # A search that is stopped should not lose them.
    with suppress(Unsolved):
        x[columns] = LinearProgram(smaller, clock).solve().x
        _offer_rounded(best, x, clock)


def dive(best: Incumbent, x: Floats) -> None:
    clock, first_order = best.relaxation.clock, best.relaxation.first_order
    clock.phase("rounding")
    with suppress(Unsolved):
        _offer_rounded(
            best, _with_whole_setups(best.program, x, best.relaxation.with_shortage_open(), clock, first_order), clock
        )


def _offer_rounded(best: Incumbent, x: Floats, clock: Clock) -> None:
    program, model = best.program, best.relaxation.model().without(best.program.cuts)
    if not best.offer(rounded_nearby(program, x, model, model.lower, model.upper, clock)):
        best.offer(rounded_down(program, x, model, clock.share_of_rest(1.0)))


def rounded_nearby(
    program: Program, x: Floats, model: Model, lower: Floats, upper: Floats, clock: Clock
) -> Floats | None:
    """The best rounding up or down of a solution whose set-ups are whole already."""
    near_lower, near_upper = box_around(program, x, model, 0)
    near_lower[program.setup] = near_upper[program.setup] = x[program.setup].round()
    return solve_box(
        model, np.clip(near_lower, lower, upper), np.clip(near_upper, lower, upper), clock, gap=1e-4, nodes=5
    ).x


def _with_whole_setups(program: Program, x: Floats, model: Model, clock: Clock, first_order: bool) -> Floats:
    """Make the likeliest set-ups, drop the least likely, and solve again, until none is left open."""
    lower, upper, setups = model.lower.copy(), model.upper.copy(), program.setup.ravel()
    each_turn = 1 + int((x[setups] > NEARLY).sum()) // (15 if first_order else 50)
    while len(undecided := setups[lower[setups] < upper[setups]]):
        undecided = undecided[np.argsort(-x[undecided], kind="stable")]
        sure, likely = undecided[x[undecided] > 0.9], undecided[(x[undecided] <= 0.9) & (x[undecided] > 0.3)]
        # One set-up makes its item's others less likely, so each item gets one at a time.
        firsts = np.sort(np.unique(program.owner.values[likely], return_index=True)[1])
        lower[sure] = lower[likely[firsts[:each_turn]]] = 1.0
        upper[undecided[x[undecided] <= NEARLY]] = 0.0
        upper[undecided[(x[undecided] > NEARLY) & (x[undecided] <= 0.3)][-each_turn:]] = 0.0
        smaller, columns = model.within(lower, upper)
        x = lower.copy()
        x[columns] = (
            FirstOrder(clock).solve(smaller, CLOSE) if first_order else LinearProgram(smaller, clock).solve()
        ).x
    return x
