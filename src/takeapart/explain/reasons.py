"""Why an order is short or a unit stays unopened: what would have to give for that to change."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.errors import PlanError
from takeapart.explain.obtainable import held, recovered, supplied
from takeapart.explain.what_if import WhatIf, plan_amounts
from takeapart.model.constraints import build_program
from takeapart.model.operations import add_operations
from takeapart.model.program import Program
from takeapart.model.trees import add_tree
from takeapart.plan import Plan
from takeapart.plan.lines import Reason
from takeapart.problem.stock import Supply

MORE_RETURNS = 100  # At the least. A larger lot is doubled.

# In the order asked: whether there are more returns, any hours, and any price. An order that is required has any price.
QUESTIONS: dict[tuple[bool, bool, bool], Reason] = {
    (False, True, False): "no hours left",
    (False, False, True): "not worth its cost",
    (True, False, False): "too few returns",
    (True, True, False): "too few returns and no hours left",
    (False, True, True): "no hours left and not worth its cost",
    (True, False, True): "too few returns and not worth its cost",
    (True, True, True): "too few returns, no hours left and not worth its cost",
}


def with_reasons(plan: Plan, program: Program, x: Floats, is_best: bool, clock: Clock) -> Plan:
    """Each reason is given only once it is shown. `is_best` says that no cheaper plan is left to find."""
    if not (plan.shortages or plan.unopened):
        return plan
    inquiry = _Inquiry(plan, program, x, is_best, clock)
    with suppress(OutOfTime, PlanError):
        inquiry.ask()
    orders, index = len(plan.deliveries), program.problem.index
    unopened = dict(zip(program.unopened.tolist(), inquiry.reasons[orders:], strict=True))
    periods = {name: number for number, name in enumerate(plan.periods)}
    return replace(
        plan,
        deliveries=tuple(replace(row, reason=why) for row, why in zip(plan.deliveries, inquiry.reasons, strict=False)),
        leftovers=tuple(
            replace(one, reason=unopened[int(program.clear[periods[one.period], index[one.stock]])])
            if one.must_open
            else one
            for one in plan.leftovers
        ),
    )


class _Inquiry:
    """It asks about each order, and then each item that must be opened. None is helped at another's expense."""

    def __init__(self, plan: Plan, program: Program, x: Floats, is_best: bool, clock: Clock) -> None:
        self.program, self.x, self.is_best, self.clock = program, x, is_best, clock
        unopened = x[program.unopened]
        self.short = np.append([row.amount_short for row in plan.deliveries], np.where(unopened > 1e-9, unopened, 0))
        self.required = np.append([row.required for row in plan.deliveries], np.ones(len(unopened))).astype(bool)
        self.is_order = np.arange(len(self.short)) < len(plan.deliveries)
        self.reasons: list[Reason | None] = [None] * len(self.short)
        self.waiting = self.short > 0

    def ask(self) -> None:
        network = self.program.network
        self.recovered = recovered(network, self.clock)
        if (lacking := self.waiting & ~self._orders_for(supplied(network) | self.recovered)).any():
            self._settle(lacking & ~self._orders_for(held(network)), "no return holds the item")
            self._settle(lacking, "cannot be reached")
        limited = bool((self.program.hours_row >= 0).any())
        for (returns, hours, price), reason in QUESTIONS.items():
            if not self.waiting.any() or (hours and not limited) or (returns and not self._more_supply):
                continue
            asked = self.waiting & (self.is_order | (not returns)) & (~self.required | (not price))
            if not asked.any():
                continue
            what_if = self._with_more_returns if returns else self._as_it_is
            if not price and (optional := asked & ~self.required).any():
                gains = what_if.at_least_cost(self.x[self.program.setup], any_hours=hours) - self._enough
                if (optional & (gains >= 0)).any():
                    self._settle(optional & (gains >= self._gains_at_least_cost), reason)
            if (asked := asked & (self.required | price)).any():
                enough = self._enough + (self._gains_at_least_cost if price else self._gains_at_any_cost)
                enough[~asked | (enough > self.short)] = np.inf
                self._settle(what_if.at_any_cost(enough, any_hours=hours), reason)
        if (self.waiting & ~self.is_order).any():
            self._settle(~self.is_order & (self._gains_at_any_cost == 0), "cannot be opened")

    def _orders_for(self, nodes: Flags) -> Flags:
        problem = self.program.problem
        found = [any(nodes[problem.index[name]] for name in problem.stand_ins(row.item)) for row in problem.demand]
        return np.append(found, np.ones((~self.is_order).sum())).astype(bool)

    def _settle(self, rows: Flags, reason: Reason) -> None:
        for row in np.flatnonzero(rows & self.waiting).tolist():
            self.reasons[row] = reason
        self.waiting &= ~rows

    @cached_property
    def _as_it_is(self) -> WhatIf:
        return WhatIf(self.program, plan_amounts(self.program, self.x), self.clock)

    @property
    def _enough(self) -> Floats:
        """In whole units any gain counts. A relaxation must gain most of a unit, or of what is short."""
        enough: Floats = np.minimum(1e-4 if self._as_it_is.in_whole_units else 0.9, 0.9 * self.short)
        return enough

    @cached_property
    def _gains_at_least_cost(self) -> Floats:
        """What splitting units, or a longer search, gains with nothing relaxed must not be put down to a reason."""
        if self.is_best and self._as_it_is.in_whole_units:
            return np.zeros(len(self.short))
        return np.maximum(0.0, self._as_it_is.at_least_cost(self.x[self.program.setup]))

    @cached_property
    def _gains_at_any_cost(self) -> Floats:
        """The same for required rows. Any one of those that can gain might get all that is gained."""
        asked, what_if = self.required & self.waiting, self._as_it_is
        if what_if.in_whole_units:
            return np.zeros(len(self.short))
        gaining = what_if.at_any_cost(np.where(asked, self._enough, np.inf))
        return np.where(gaining, what_if.most(self.short * gaining).sum() if gaining.any() else 0.0, 0.0)

    @cached_property
    def _more_supply(self) -> tuple[Supply, ...]:
        """More of each row on its own terms, and from the start if it comes later.

        What comes out of other returns is left as it is: more of it would help whatever the reason.
        """
        problem, extra = self.program.problem, []
        from_the_start = {row.item for row in problem.supply if row.period == 0}
        for row in (row for row in problem.supply if not self.recovered[problem.index[row.item]]):
            cost = problem.item(row.item).value if row.cost is None else row.cost
            count = max(MORE_RETURNS, math.ceil(row.quantity) if row.quantity < math.inf else 0)
            periods = {row.period} if row.quantity < math.inf else set()
            periods |= set() if row.item in from_the_start else {0}
            extra += [Supply(row.item, count, cost, period) for period in sorted(periods)]
        return tuple(extra)

    @cached_property
    def _with_more_returns(self) -> WhatIf:
        network, problem = self.program.network, self.program.problem
        more = replace(network, problem=replace(problem, supply=(*problem.supply, *self._more_supply)))
        program = build_program(more, watch=self.clock.watch)
        program.wide |= self.program.wide
        for period in range(program.periods):
            add_operations(program, period, self.program.working_set(period)[0])
        for product, period, tree in self.program.trees:
            add_tree(program, product, period, tree)
        return WhatIf(program, plan_amounts(self.program, self.x, program), self.clock)
