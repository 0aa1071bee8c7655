"""The exact method: the fewest required units short, and then the least net cost."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from takeapart.arrays import Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.program import Program
from takeapart.model.solutions import open_nothing
from takeapart.model.solver.highs import Unsolved
from takeapart.model.solver.standard_form import LinearSolution
from takeapart.plan.lines import rounded_up
from takeapart.plan.progress import within_gap
from takeapart.search.stages import Search
from takeapart.search.unlimited_offers import bound_beyond_stock_bounds, has_unlimited_returns, refuse_endless_profit

FRACTION_SCALE = 1e4


@dataclass(frozen=True, eq=False)
class SearchResult:
    program: Program
    x: Floats
    least_short: float  # Proven: no plan is short by less.
    bound: float  # Proven for every plan that is short by no more than x.
    prices: LinearSolution | None  # Of the relaxation, before any cut.
    shortage_prices: LinearSolution | None = None  # The same in units short, where demand cannot be met.
    stalled: bool = False
    bound_if_met: float = -math.inf  # Proven for every plan that meets all required demand.

    @property
    def short(self) -> float:
        return self.program.shortage(self.x)

    @property
    def cost(self) -> float:
        return self.program.model().objective(self.program.padded(self.x))

    @property
    def shortage_proven(self) -> bool:
        """To the solver's precision, which must not decide the whole units that it rounds up to."""
        near = self.short <= self.least_short + 1e-5 + 1e-13 * self.short
        return near and rounded_up(self.short) <= rounded_up(self.least_short)

    def proven(self, gap: float) -> bool:
        return self.shortage_proven and within_gap(self.cost, self.bound, gap, self.program.money.unit)


def least_cost(program: Program, gap: float, clock: Clock, thorough: bool) -> SearchResult:
    try:
        result = _within_stock_bounds(program, gap, clock, thorough)
    except Unsolved:  # The numbers are wider than they looked.
        program.wide = True
        program.drop_rows(program.cuts)
        result = _within_stock_bounds(program, gap, clock, thorough)
    if program.is_cut_off:
        return replace(result, least_short=0, bound=-math.inf, bound_if_met=-math.inf)
    if not (has_unlimited_returns(program) and program.bounds.assumed):
        return result
    beyond = program.money.unit * bound_beyond_stock_bounds(program, result.short, clock.share_of_rest(1.0))
    return replace(result, bound=min(result.bound, beyond), bound_if_met=min(result.bound_if_met, beyond), stalled=True)


def _within_stock_bounds(program: Program, gap: float, clock: Clock, thorough: bool) -> SearchResult:
    """A high penalty on shortage usually finds a plan with none. If not, shortage gets a search of its own."""
    start = open_nothing(program)
    # A fraction of a unit short must weigh as much as a whole one does elsewhere.
    scale = FRACTION_SCALE if program.short_in_fractions else 1.0
    penalty = shortage_penalty(program) * (math.sqrt(scale) if program.shortage(start) else 1.0)
    search = Search(program, Objective(1.0, penalty), gap, clock, start, thorough)
    try:
        if len(program.setup_items) or search.relaxation.first_order:
            refuse_endless_profit(program, clock)
        exact = program.short_in_fractions and not search.relaxation.first_order
        short = program.shortage(search.relax().x) >= (1e-7 if exact else 0.5)
        if short and not search.best.short:
            search.root = None  # The penalty was not high enough, but shortage is now ruled out.
        if not (short and search.best.short):
            search.run()
    except OutOfTime:
        pass
    except Unsolved:
        with suppress(Unsolved, OutOfTime):
            refuse_endless_profit(program, clock)
        if not program.wide:
            raise
    if_met = program.money.unit * search.best.bound
    if not search.best.short or not clock.left:
        bound = -math.inf if search.best.short else if_met
        return SearchResult(program, search.best.x, 0, bound, search.root, None, search.stalled, if_met)

    program.drop_rows(program.cuts)
    with clock.reserving(clock.left / 2):
        shortage = Search(program, Objective(0.0, scale), 0.0, clock, search.best.x, thorough)
        shortage.run()
    least = max(0.0, shortage.best.bound) / scale
    least = least if program.short_in_fractions else math.ceil(least - 1e-6)
    program.drop_rows(program.cuts)
    search = Search(program, Objective(1.0, 0.0, shortage.best.short), gap, clock, shortage.best.x, thorough)
    search.run()
    prices = shortage.root if search.best.short else None
    bound = program.money.unit * search.best.bound
    return SearchResult(
        program, search.best.x, least, bound, search.root, prices, search.stalled or shortage.stalled, if_met
    )
