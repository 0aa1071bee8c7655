"""Replays a plan's choices period by period, keeping stock, hours and money."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from takeapart.decisions import Decisions, Teardown
from takeapart.errors import PlanError
from takeapart.graph.half_done import name_in_tables, with_half_done_items
from takeapart.ledger.bench import Bench
from takeapart.ledger.book_values import with_book_shares
from takeapart.ledger.lots import with_lots
from takeapart.ledger.money import in_cents
from takeapart.ledger.part_costs import part_costs
from takeapart.ledger.stock import Stock, tolerance
from takeapart.memory import without_garbage_collection
from takeapart.plan import Plan
from takeapart.plan.lines import Batch, Delivery, Leftover, Load, Receipt, rounded_up, taken_for
from takeapart.problem import Problem

KINDS = ("work", "hours", "purchases", "set-ups", "holding", "penalties", "disposal", "sales", "leftovers", "remains")


@without_garbage_collection()
def replay(problem: Problem, decisions: Decisions) -> Plan:
    """The plan that these choices make, with nothing claimed about it. PlanError names the first thing wrong."""
    problem = with_half_done_items(problem)
    ledger = _Ledger(problem, decisions)
    last_period = 0
    by_period: list[list[tuple[int, Teardown]]] = [[] for _ in problem.periods]
    for number, teardown in enumerate(decisions.teardowns, 1):
        if teardown.period < last_period:
            raise PlanError(f"batch {number} is in an earlier period than the batch before it")
        last_period = teardown.period
        by_period[last_period].append((number, teardown))
    for period, teardowns in enumerate(by_period):
        ledger.receive(period)
        ledger.promise(period, [teardown for _, teardown in teardowns])
        for number, teardown in teardowns:
            try:
                ledger.open(teardown)
            except PlanError as fault:
                where = f'batch {number} ({teardown.amount:.12g} of "{teardown.item}"{ledger.during(period)})'
                raise PlanError(f"{where}: {fault}") from None
        ledger.deliver(period)
        ledger.close(period)
    plan = with_lots(ledger.plan())
    return with_book_shares(problem, replace(plan, part_costs=part_costs(problem, plan)))


class _Ledger:
    def __init__(self, problem: Problem, decisions: Decisions) -> None:
        self.problem, self.decisions = problem, decisions
        self.bench, self.stock = Bench(problem), Stock(problem)
        self.minutes: defaultdict[int, float] = defaultdict(float)
        self.guessed_minutes: defaultdict[int, float] = defaultdict(float)
        self.minutes_turnover: defaultdict[int, float] = defaultdict(float)
        self.set_up: set[str] = set()
        self.emptied: set[str] = set()  # By a batch that takes all the rest.
        self.money: dict[str, list[float]] = {kind: [] for kind in KINDS}
        self.batches: list[Batch] = []
        self.receipts: list[Receipt] = []
        self.leftovers: list[Leftover] = []
        self.loads: list[Load] = []
        amounts = [round(amount) if amount % 1 == 0 else amount for amount in decisions.delivered]
        self.deliveries = tuple(
            Delivery(
                *(row.item, problem.periods[row.period], amount if row.quantity == math.inf else row.quantity, amount),
                *(row.price, row.penalty or 0.0, row.required),
                order=row.order,
                substitutions=decisions.substitutions.get(number, ()),
                unlimited=row.quantity == math.inf,
            )
            for number, (row, amount) in enumerate(zip(problem.demand, amounts, strict=True))
        )

    def during(self, period: int) -> str:
        name = self.problem.periods[period]
        return name and f" in period {name}"

    def due(self, period: int) -> Iterator[Delivery]:
        return (delivery for delivery in self.deliveries if delivery.period == self.problem.periods[period])

    def receive(self, period: int) -> None:
        for row, quantity in zip(self.problem.supply, self.decisions.bought, strict=True):
            if row.period != period:
                continue
            if not 0 <= quantity <= (0 if row.cost is None else row.quantity):
                raise PlanError(
                    f'it buys {quantity} of "{row.item}"{self.during(period)}, but {row.quantity:g} are offered'
                )
            if arriving := row.quantity if row.cost is None else quantity:
                item, name = self.problem.item(row.item), self.problem.periods[period]
                self.stock.units[row.item] += arriving
                self.money["purchases"].append(quantity * (row.cost or 0.0))
                terms = row.cost, item.done, row.lot, row.book_value
                self.receipts.append(Receipt(name_in_tables(item), item.name, name, arriving, *terms))

    def promise(self, period: int, teardowns: Iterable[Teardown]) -> None:
        """Set aside what the period's work and orders take, so that a batch knows what the rest is."""
        self.stock.promised.clear()
        for teardown in teardowns:
            for item, needed in () if teardown.takes_rest else self.needs(teardown):
                self.stock.promise(taken_for(item, needed, teardown.substitutions))
        for delivery in self.due(period):
            self.stock.promise(delivery.taken)

    def parts(self, teardown: Teardown) -> tuple[tuple[str, float], ...]:
        build = self.bench.builds.get(teardown.item)
        return build.parts if build and teardown.form == "builds" else ()

    def needs(self, teardown: Teardown) -> list[tuple[str, float]]:
        return [(item, each * teardown.amount) for item, each in self.parts(teardown) or [(teardown.item, 1)]]

    def take_units(self, teardown: Teardown) -> float:
        """Takes a batch's units or parts from stock, and says how many it works on."""
        for one in teardown.substitutions:
            if one.item not in dict(self.parts(teardown)):
                raise PlanError(f'it takes "{one.substitute}" for "{one.item}", but is no build with that part')
        if not teardown.takes_rest:
            if teardown.amount < 1 or teardown.amount % 1:
                raise PlanError("a batch has at least one unit, and whole ones unless it takes all the rest")
            for item, needed in self.needs(teardown):
                self.stock.meet(item, needed, teardown.substitutions, "it")
            return int(teardown.amount)
        if teardown.form == "builds" or teardown.item in self.emptied:
            raise PlanError("one batch in a period may take all the rest of an item, and no build")
        self.emptied.add(teardown.item)
        self.stock.take(teardown.item, amount := self.stock.rest(teardown.item), "it")
        return amount

    def open(self, teardown: Teardown) -> None:
        problem, period = self.problem, teardown.period
        work = self.bench.work(teardown)
        amount, item = self.take_units(teardown), problem.item(teardown.item)
        cost = fees = 0.0
        # The rest is a difference, and so only as exact as the stock that it is left of.
        turnover = 1 + self.stock.turnover[teardown.item] if teardown.takes_rest else 0.0
        for task in work.tasks:
            times = task.times * amount
            cost += task.cost * times
            for output in task.outputs:
                self.stock.units[output.item] += output.good * times
                self.stock.turnover[output.item] += output.good * turnover
                if output.yield_ < 1:
                    fees += (output.quantity - output.good) * times * problem.item(output.item).disposal_fee
        self.money["work"].append(cost)
        self.money["disposal"].append(fees)
        for resource, minutes in work.minutes.items():
            self.minutes_turnover[resource] += minutes * (amount + turnover)
            self.guessed_minutes[resource] += work.guessed_minutes.get(resource, 0.0) * amount
            cost += self.book_minutes(resource, period, minutes * amount)
        batch = Batch(
            *(name_in_tables(item), item.name, amount, problem.periods[period], teardown.form, tuple(work.tasks)),
            cost=round(cost, 9),
            minutes=round(sum(work.minutes.values()) * amount, 9),
            takes_rest=teardown.takes_rest,
            done=item.done,
            parts=self.parts(teardown),
            substitutions=teardown.substitutions,
        )
        self.batches.append(batch)
        if batch.leaves_remains:
            self.money["remains"].append(-amount * item.remains_value)
        for name, units in batch.opened[1:]:
            self.stock.take(name, units, "it")
        for name, _ in batch.opened:
            if name not in self.set_up:
                self.set_up.add(name)
                self.money["set-ups"].append(problem.item(name).setup_cost)

    def book_minutes(self, number: int, period: int, minutes: float) -> float:
        """Returns what they cost."""
        resource = self.problem.resources[number]
        self.minutes[number] += minutes
        if self.minutes[number] > resource.minutes[period] + tolerance(self.minutes_turnover[number]):
            raise PlanError(
                f'it brings "{resource.name}" to {self.minutes[number]:.12g} minutes, '
                f"but {resource.minutes[period]:.12g} are available"
            )
        return minutes * resource.rate[period] / 60

    def deliver(self, period: int) -> None:
        for one in self.due(period):
            if not 0 <= one.amount <= one.amount_wanted + tolerance(one.amount):
                raise PlanError(
                    f'it delivers {one.amount:.12g} of "{one.item}"{self.during(period)}, '
                    f"but {one.amount_wanted:.12g} are wanted"
                )
            self.stock.meet(one.item, one.amount, one.substitutions, f"a delivery{self.during(period)}")
            self.money["sales"].append(-one.amount * one.price)
            self.money["penalties"].append((one.amount_wanted - one.amount) * one.penalty)

    def close(self, period: int) -> None:
        problem, name = self.problem, self.problem.periods[period]
        kept = {item: units for (item, when), units in self.decisions.carried.items() if when == period and units}
        for item_name, units in kept.items():
            if units < 0 or period == len(problem.periods) - 1 or problem.item(item_name).done:
                raise PlanError(f'{units:g} of "{item_name}" cannot be carried{self.during(period)}')
            self.stock.take(item_name, units, f"the stock carried{self.during(period)}")
        for item in map(problem.item, sorted(self.stock.units, key=problem.index.__getitem__)):
            cleared, carried = self.stock.left(item.name), kept.get(item.name, 0.0)
            if not (cleared or carried):
                continue
            if item.name in self.emptied:
                raise PlanError(
                    f'a batch takes all the rest of "{item.name}"{self.during(period)}, yet some is cleared or carried'
                )
            self.money["remains" if item.done else "leftovers" if item.value > 0 else "disposal"].append(
                -cleared * item.value
            )
            self.money["holding"].append(carried * item.holding_cost)
            figures = cleared, carried, item.value, item.holding_cost, item.must_open
            self.leftovers.append(Leftover(name_in_tables(item), item.name, name, *figures, done=item.done))
        for number, resource in enumerate(problem.resources):
            minutes, limit = round(self.minutes[number], 9), resource.minutes[period]
            if minutes or resource.name:
                cost = minutes * resource.rate[period] / 60
                self.money["hours"].append(cost)
                available, guessed = None if limit == math.inf else limit, round(self.guessed_minutes[number], 9)
                self.loads.append(Load(resource.name, name, minutes, available, cost, guessed))
        self.stock.units = defaultdict(float, kept)
        self.minutes.clear()
        self.guessed_minutes.clear()
        self.set_up.clear()
        self.emptied.clear()

    def plan(self) -> Plan:
        problem = self.problem
        short = sum(delivery.amount_short for delivery in self.deliveries if delivery.required)
        short = round(short + sum(leftover.cleared for leftover in self.leftovers if leftover.must_open), 9)
        short = short if rounded_up(short) else 0
        sums = [math.fsum(self.money[kind]) for kind in KINDS]
        net_cost = round(math.fsum(sums), 8) + 0.0
        names = {line.stock for lines in (self.receipts, self.leftovers) for line in lines} | self.stock.turnover.keys()
        names |= {batch.stock for batch in self.batches}
        names |= {output.item for batch in self.batches for task in batch.tasks for output in task.outputs}
        return Plan(
            status="short" if short else "feasible",
            net_cost=net_cost,
            bound=None,
            amount_short=short,
            periods=problem.periods,
            batches=tuple(self.batches),
            receipts=tuple(self.receipts),
            deliveries=self.deliveries,
            leftovers=tuple(self.leftovers),
            costs=dict(zip(KINDS, in_cents(sums, net_cost), strict=True)),
            loads=tuple(self.loads),
            items={name: problem.item(name) for name in sorted(names, key=problem.index.__getitem__)},
            shortage_proven=not short,
            warnings=tuple(warning for warning in problem.warnings if not warning.harmless),
            currency=problem.currency,
            logged=len(problem.log),
            files=problem.files,
        )
