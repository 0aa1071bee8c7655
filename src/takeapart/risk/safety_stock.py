"""Plans that end with stock to spare, found by planning a problem that asks for it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import NormalDist

from takeapart.decisions import Decisions, Move, Teardown
from takeapart.errors import PlanError
from takeapart.ledger.replay import replay
from takeapart.plan import Plan
from takeapart.problem import Problem
from takeapart.problem.stock import Demand, Supply
from takeapart.risk.runs import ItemPeriod
from takeapart.risk.yields import with_yields

SafetyStocks = Mapping[ItemPeriod, float]  # The expected stock to have beyond an item's required orders in a period.


@dataclass(frozen=True)
class Assumptions:
    """What the solver is told to count on: the user's problem, or the same rows with less coming of them."""

    problem: Problem
    carry: bool = True  # A safety stock serves the item's later orders too. Otherwise each period makes its own.


@dataclass(frozen=True)
class SafePlan:
    plan: Plan  # Of the user's own problem.
    spare: dict[ItemPeriod, float]  # What the solver saw beyond the required orders: the safety stock, or more.
    capped: frozenset[ItemPeriod]  # Where it could not make all of the safety stock.


def with_fewer_arrivals(problem: Problem, confidence: float) -> Problem:
    """Each supply row gives what arrives with that chance."""

    def likely(row: Supply) -> Supply:
        if row.at_least is None:
            return row
        if math.isinf(row.quantity):
            return replace(row, quantity=math.floor(row.at_least))
        most_missing = math.floor(row.quantity - row.at_least)
        return replace(row, quantity=row.quantity - min(most_missing, math.floor(confidence * (most_missing + 1))))

    return replace(problem, supply=tuple(map(likely, problem.supply)))


def with_lower_yields(problem: Problem, plan: Plan, confidence: float) -> Problem:
    """Each yield is lowered by its share of this plan's safety stock, so that a surer source may win."""
    variance: defaultdict[str, float] = defaultdict(float)
    for batch in plan.batches:
        for task in batch.tasks:
            for output in task.outputs:
                variance[output.item] += batch.amount * task.times * output.good * (1 - output.yield_)
    needed = {row.item for row in problem.demand if row.required} | {
        item for batch in plan.batches for item in batch.inputs
    }
    needed |= {row.substitute for row in problem.substitutes}
    z = max(0.0, NormalDist().inv_cdf(confidence))

    def lower(item: str, share: float) -> float:
        if item not in needed or not variance[item]:
            return share
        return round(share * max(0.1, 1 - z * (1 - share) / math.sqrt(variance[item])), 6)

    return with_yields(problem, lower)


def safety_stock_penalty(problem: Problem, plan: Plan) -> float:
    """Far more than one more unit of any part can cost."""
    figures = [
        *(abs(row.cost or 0.0) for row in problem.supply),
        *(row.price + (row.penalty or 0.0) for row in problem.demand),
        *(abs(item.value) + item.setup_cost + item.holding_cost * len(plan.periods) for item in problem.items),
        *(batch.cost / batch.amount for batch in plan.batches),
        *(build.cost for build in problem.builds),
        float(problem.operations.cost.max(initial=1.0)),
        *(sum(step.cost for step in sheet.steps) for sheet in problem.sheets),
        *(sum(joint.cost for joint in assembly.joints) for assembly in problem.assemblies),
    ]
    return float(math.ceil(500 * max(figures)))


def plan_with_safety_stocks(
    problem: Problem, assumptions: Assumptions, stocks: SafetyStocks, penalty: float, solve: Callable[[Problem], Plan]
) -> SafePlan:
    """The least-cost plan with these safety stocks, or with as much of them as can be had. May raise PlanError."""
    capped: set[ItemPeriod] = set()
    for _ in range(len(problem.periods) + 2):
        extended = _WithSafetyStocks(assumptions, stocks, penalty)
        found = solve(extended.problem)
        if not (reached := extended.shortfalls(found)):
            return SafePlan(extended.as_own_plan(problem, found), extended.spare(found), frozenset(capped))
        capped |= reached.keys()
        stocks = {**stocks, **reached}
    raise PlanError("No plan holds these safety stocks.")


class _WithSafetyStocks:
    """A safety stock is an order with a high penalty, so that no real required order gives way to it.

    Its units still fill the item's optional orders, which are served last; the others come back as stock in the next
    period. Neither holds for an item with substitutes, whose safety stock may be any of them.
    """

    def __init__(self, assumptions: Assumptions, stocks: SafetyStocks, penalty: float) -> None:
        self.assumptions, problem = assumptions, assumptions.problem
        # A fraction must not make an item divisible that is not.
        self.stocks = {
            key: round(units, 6) if problem.is_divisible(key[0]) else math.ceil(units - 1e-6)
            for key, units in stocks.items()
            if units > 1e-6
        }
        self.sold = [0.0] * len(problem.demand)
        unsold = {key: units for key, units in self.stocks.items() if len(problem.stand_ins(key[0])) == 1}
        for number, row in sorted(enumerate(problem.demand), key=lambda r: -r[1].price - (r[1].penalty or 0)):
            key, pays = (row.item, row.period), row.price + (row.penalty or 0) > problem.item(row.item).value
            if key in unsold and not row.required and pays:
                self.sold[number] = min(row.quantity, unsold[key])
                unsold[key] -= self.sold[number]
        last = {row.item: row.period for row in sorted(problem.demand, key=lambda row: row.period)}
        self.carried = {key: units for key, units in unsold.items() if assumptions.carry and key[1] < last[key[0]]}
        supply = [Supply(item, units, period=when + 1) for (item, when), units in self.carried.items()]
        demand = [replace(row, quantity=row.quantity - n) for row, n in zip(problem.demand, self.sold, strict=True)]
        demand += [Demand(item, units, penalty=penalty, period=when) for (item, when), units in self.stocks.items()]
        self.problem = replace(problem, supply=(*problem.supply, *supply), demand=tuple(demand))
        self.periods = {name: number for number, name in enumerate(problem.periods)}

    def shortfalls(self, found: Plan) -> dict[ItemPeriod, float]:
        """For each safety stock that the plan does not hold, how much it does hold.

        Among many, some are missed by a sliver that costs less than a whole unit would. That says nothing of a limit.
        """
        orders = zip(self.stocks, found.deliveries[len(self.sold) :], strict=True)
        return {key: max(0.0, order.amount - 1e-5) for key, order in orders if order.amount_short > 0.004}

    def spare(self, found: Plan) -> dict[ItemPeriod, float]:
        spare = defaultdict(float, self.stocks)
        for order in found.deliveries[: len(self.sold)]:
            spare[order.item, self.periods[order.period]] += 0 if order.required else order.amount
        left = {
            (one.stock, self.periods[one.period]): one.cleared + one.carried * self.assumptions.carry
            for one in found.leftovers
        }
        for item, when in spare:
            spare[item, when] += sum(left.get((one, when), 0.0) for one in self.problem.stand_ins(item))
        return spare

    def as_own_plan(self, problem: Problem, found: Plan) -> Plan:
        """The same choices, checked and priced against the user's own problem."""
        left: defaultdict[tuple[str, int, float | None, str], float] = defaultdict(float)
        for one in found.purchases:
            left[one.stock, self.periods[one.period], one.price, one.lot] += one.quantity
        bought = []
        for row in problem.supply:
            bought.append(int(min(row.quantity, left[terms := (row.item, row.period, row.cost, row.lot)])))
            left[terms] -= bought[-1]
        carried = defaultdict(float, self.carried)
        for leftover in found.leftovers:
            carried[leftover.stock, self.periods[leftover.period]] += leftover.carried
        orders = found.deliveries[: len(self.sold)]
        delivered = tuple(
            min(order.amount + sold, row.quantity)
            for order, sold, row in zip(orders, self.sold, problem.demand, strict=True)
        )
        substitutions = {number: order.substitutions for number, order in enumerate(orders)}
        decisions = Decisions(tuple(self._teardowns(found)), tuple(bought), delivered, carried, substitutions)
        try:
            plan = replay(problem, decisions)
        except PlanError:  # The rest can be more than was assumed, and too much for the hours.
            whole = (replace(one, amount=one.amount // 1, takes_rest=False) for one in decisions.teardowns)
            decisions = replace(decisions, teardowns=tuple(one for one in whole if one.amount))
            plan = replay(problem, decisions)
        if any(carried.values()):
            with suppress(PlanError):
                plan = replay(problem, replace(decisions, carried=self._clearing_whole_units(plan)))
        reasons = {(one.stock, one.period): one.reason for one in found.unopened}
        return replace(
            plan,
            batch_limit=found.batch_limit,
            deliveries=tuple(
                replace(own, reason=seen.reason) for own, seen in zip(plan.deliveries, orders, strict=True)
            ),
            leftovers=tuple(replace(one, reason=reasons.get((one.stock, one.period))) for one in plan.leftovers),
        )

    def _teardowns(self, found: Plan) -> Iterator[Teardown]:
        """A batch of whole units leaves a safety stock of its item alone."""
        for batch in found.batches:
            period = self.periods[batch.period]
            rest = batch.takes_rest and bool(batch.amount % 1 or (batch.stock, period) not in self.stocks)
            moves = tuple(Move(task.operation, task.times, task.parts, task.input) for task in batch.tasks)
            yield Teardown(batch.stock, batch.amount, period, batch.form, moves, rest, batch.substitutions)

    def _clearing_whole_units(self, plan: Plan) -> dict[ItemPeriod, float]:
        """What to carry so that no fraction of a carried item is cleared, since on the bench it stays."""
        outputs = (output for batch in plan.batches for task in batch.tasks for output in task.outputs)
        uncertain = {output.item for output in outputs if output.good % 1 or output.yield_ < 1}
        uncertain |= {item for item, _ in self.stocks}
        carried: dict[ItemPeriod, float] = {}
        added: defaultdict[ItemPeriod, float] = defaultdict(float)
        for one in plan.leftovers:
            item, when = key = one.stock, self.periods[one.period]
            if item in uncertain and one.carried:
                added[item, when + 1] = round(one.cleared + added[key], 9) % 1
            carried[key] = round(one.carried + added[item, when + 1], 9)
        return carried
