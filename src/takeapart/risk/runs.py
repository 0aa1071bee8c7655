"""The ledger's bookkeeping, for many random runs at once."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from takeapart.arrays import Floats
from takeapart.plan.lines import Batch, Delivery, Leftover, rounded_up, taken_for
from takeapart.problem import Problem
from takeapart.problem.products import Output
from takeapart.problem.stock import Supply

Amount = Floats | float  # One figure for each run, or a single one where chance has no part in it.

ItemPeriod = tuple[str, int]  # An item and a period.

_TOLERANCE = 1e-7


class Trials(NamedTuple):
    """Pieces of `size` units that are good or bad one by one."""

    item: str
    size: float
    yield_: float


@dataclass
class Sample:
    """What some runs gave. `spare` is the stock beyond the required orders, below zero where they lack."""

    runs: int
    delivered: list[Amount]  # By demand row.
    net_cost: Amount = 0.0
    spare: dict[ItemPeriod, Amount] = field(default_factory=dict)


@dataclass
class BatchWork:
    """A batch, for each of its units."""

    batch: Batch
    cost: float
    opens: list[str]
    sure: dict[str, float]
    trials: dict[Trials, int]  # How many pieces.
    grades: tuple[Output, ...]  # Of a test whose result is left to chance.


@dataclass
class PeriodPlan:
    arrivals: list[tuple[Supply, float]] = field(default_factory=list)
    work: list[BatchWork] = field(default_factory=list)
    orders: list[tuple[int, Delivery]] = field(default_factory=list)
    leftovers: dict[str, Leftover] = field(default_factory=dict)


class Runs:
    """Nothing is changed in place, since amounts may be shared.

    With `pooling`, like pieces from all batches are drawn together, when their item is next needed. The chances are the
    same, since binomial counts with one yield add up to another.
    """

    def __init__(self, problem: Problem, sample: Sample, random: "np.random.Generator", pooling: bool = False) -> None:
        self.problem, self.sample, self.random, self.pooling = problem, sample, random, pooling
        self.stock: defaultdict[str, Amount] = defaultdict(float)
        self.pooled: defaultdict[str, dict[Trials, Any]] = defaultdict(dict)  # By item, how many pieces.

    def add(self, item: str, quantity: Amount) -> None:
        self.stock[item] = self.stock[item] + quantity

    def take(self, item: str, wanted: Amount, kept: float = 0.0) -> Amount:
        """As much as there is beyond `kept`."""
        there = np.maximum(0.0, self.stock[item] - kept)
        taken: Amount = np.where(there + _TOLERANCE >= wanted, wanted, there)[()]
        self.add(item, -taken)
        return taken

    def is_counted(self, item: str) -> bool:
        """Whether the runs have whole pieces of an item where the plan may expect a fraction."""
        there = self.stock[item]
        return bool(np.ndim(there)) and not np.any(there % 1)

    def pay(self, price: float, quantity: Amount) -> None:
        if price:
            self.sample.net_cost = self.sample.net_cost + price * quantity

    def receive(self, period: PeriodPlan) -> None:
        for row, quantity in period.arrivals:
            arrived: Amount = quantity
            if row.at_least is not None and may_lack(row, quantity):
                most = row.quantity if math.isfinite(row.quantity) else quantity
                missing = self.random.integers(math.floor(most - row.at_least + _TOLERANCE) + 1, size=self.sample.runs)
                arrived = np.minimum(quantity, float(most) - missing)
            self.add(row.item, arrived)
            self.pay(row.cost or 0.0, arrived)

    def open(self, period: PeriodPlan) -> None:
        opened: defaultdict[str, Amount] = defaultdict(float)
        for number, work in enumerate(period.work):
            batch = work.batch
            self.draw_pooled([batch.stock, *(item for part, _ in batch.parts for item in self.problem.stand_ins(part))])
            if batch.form == "builds":
                units = self.take_parts(batch)
            elif batch.takes_rest:
                units = self.take(batch.stock, np.inf, self.set_aside(batch.stock, period, number))
            else:
                units = self.take(batch.stock, np.minimum(batch.amount, np.floor(self.stock[batch.stock] + _TOLERANCE)))
            self.pay(work.cost, units)
            for item in work.opens:
                opened[item] = opened[item] + units
            self.give_outputs(work, units)
        self.draw_pooled(list(self.pooled))
        for item, units in opened.items():
            self.pay(self.problem.item(item).setup_cost, np.greater(units, _TOLERANCE) * 1.0)

    def set_aside(self, item: str, period: PeriodPlan, number: int) -> float:
        """What the period's later batches and its orders take of an item, before a batch takes the rest."""
        needed = sum(work.batch.inputs.get(item, 0.0) for work in period.work[number + 1 :])
        wanted = 0.0
        for _, order in period.orders:
            amount = dict(order.taken).get(item, 0.0)
            needed, wanted = needed + amount * order.required, wanted + amount * (not order.required)
        return rounded_up(needed) + round(wanted) if self.is_counted(item) else needed + wanted

    def take_parts(self, batch: Batch) -> Amount:
        """As many of the planned builds as there are parts for."""
        needs = [(part, each, self.problem.stand_ins(part)) for part, each in batch.parts]
        units: Amount = batch.amount
        for _, each, items in needs:
            units = np.minimum(units, np.floor(sum(self.stock[item] for item in items) / each + _TOLERANCE))
        before = {item: self.stock[item] for _, _, items in needs for item in items}
        while True:  # Two parts may count on the same substitute.
            lacking = {part: each * units for part, each, _ in needs}
            for part, each, _ in needs:
                lacking[part] = lacking[part] - self.take_planned(
                    taken_for(part, each * batch.amount, batch.substitutions), lacking[part]
                )
            for part, _, items in needs:
                for item in items:
                    lacking[part] = lacking[part] - self.take(item, lacking[part])
            too_many = sum(lacking.values()) > _TOLERANCE * len(needs)
            if not np.any(too_many):
                return units
            self.stock.update(before)
            units = units - np.asarray(too_many, np.float64)

    def take_planned(self, taken: Iterable[tuple[str, float]], needed: Amount) -> Amount:
        """What the plan takes for a need, up to `needed`. A piece is not split to match an expected amount."""
        total: Amount = 0.0
        for item, amount in taken:
            planned = math.floor(amount + _TOLERANCE) if amount % 1 and self.is_counted(item) else amount
            total = total + self.take(item, np.minimum(max(planned, 0.0), needed - total))
        return total

    def give_outputs(self, work: BatchWork, units: Amount) -> None:
        """A fraction of a unit fares as one piece."""
        for item, quantity in work.sure.items():
            self.add(item, quantity * units)
        whole = np.floor(units + _TOLERANCE).astype(np.int64)
        fraction: Amount = np.subtract(units, whole)
        has_fraction = np.any(fraction > _TOLERANCE)
        for trials, count in work.trials.items():
            if self.pooling:
                pool = self.pooled[trials.item]
                pool[trials] = pool.get(trials, 0) + whole * count
            else:
                self.draw(trials, whole * count)
            if has_fraction:
                self.draw(trials, count, fraction)
        if work.grades:
            self.grade(work.grades, whole)
            if has_fraction:
                self.grade(work.grades, 1, fraction)

    def draw(self, trials: Trials, pieces: Any, fraction: Amount = 1.0) -> None:
        """The good pieces go into stock, and the others are disposed of."""
        good: Any = self.random.binomial(pieces, trials.yield_, self.sample.runs)
        size = trials.size * fraction
        self.add(trials.item, size * good)
        if fee := self.problem.item(trials.item).disposal_fee:
            self.pay(fee, size * (pieces - good))

    def draw_pooled(self, items: Iterable[str]) -> None:
        for item in items:
            for trials, pieces in self.pooled.pop(item, {}).items():
                self.draw(trials, pieces)

    def grade(self, grades: Sequence[Output], pieces: Any, fraction: Amount = 1.0) -> None:
        shares = np.array([grade.quantity for grade in grades])
        results = self.random.multinomial(pieces, shares / shares.sum(), self.sample.runs)
        for grade, found in zip(grades, results.T, strict=True):
            self.add(grade.item, fraction * found)

    def deliver(self, period: PeriodPlan, when: int) -> None:
        """First what the plan promises; then what luck has left goes to the orders that are still short."""
        delivered, spare = self.sample.delivered, self.sample.spare
        for required in True, False:
            orders = [(number, order) for number, order in period.orders if order.required == required]
            for number, order in orders:
                delivered[number] = self.take_planned(order.taken, order.amount)
            for number, order in orders if required else ():
                if order.wanted:
                    key = order.item, when
                    if key not in spare:
                        spare[key] = sum(self.stock[item] for item in self.problem.stand_ins(order.item))
                    spare[key] = spare[key] + delivered[number] - order.amount_wanted
            for number, order in orders if required else ():
                delivered[number] = self.topped_up(order, delivered[number], order.amount, {})
        for number, order in period.orders:
            delivered[number] = self.topped_up(order, delivered[number], order.limit, period.leftovers)
            self.pay(-order.price, delivered[number])
            self.pay(order.penalty, order.amount_wanted - delivered[number])

    def topped_up(self, order: Delivery, delivered: Amount, most: float, leftovers: Mapping[str, Leftover]) -> Amount:
        """With more from stock that chance has a part in, but not from what the plan carries."""
        items = self.problem.stand_ins(order.item)
        if not (order.short or order.unlimited or order.amount % 1 or len(items) > 1) or not any(
            np.ndim(self.stock[i]) for i in items
        ):
            return delivered
        for item in items:
            kept, wanted = leftovers[item].carried if item in leftovers else 0.0, most
            if not order.required and order.price + order.penalty <= self.problem.item(item).value:
                wanted = min(most, order.amount)  # It fetches as much left over.
            if self.is_counted(item):
                kept = round(kept) if order.amount % 1 else rounded_up(kept)
                wanted = wanted if wanted == math.inf else min(rounded_up(wanted), order.limit)
            delivered = delivered + self.take(item, np.maximum(0.0, wanted - delivered), kept)
        return delivered

    def close(self, period: PeriodPlan) -> None:
        """Where the plan carries an item, bad luck is taken from what it clears, and good luck is carried."""
        stock, self.stock = self.stock, defaultdict(float)
        for name, there in stock.items():
            item, leftover = self.problem.item(name), period.leftovers.get(name)
            carried: Amount = 0.0
            if leftover and leftover.carried:
                cleared = np.minimum(leftover.cleared, np.maximum(0.0, there - leftover.carried))
                self.stock[name] = carried = there - (np.floor(cleared + _TOLERANCE) if np.ndim(there) else cleared)
                self.pay(item.holding_cost, carried)
            self.pay(-item.value, there - carried)


def may_lack(row: Supply, quantity: float) -> bool:
    return row.at_least is not None and row.at_least < quantity
