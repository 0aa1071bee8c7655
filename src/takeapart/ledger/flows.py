"""Where each unit comes from and goes to. Units of one item are alike, so the first in is the first out."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from takeapart.plan import Plan
from takeapart.plan.lines import Delivery, Leftover, Receipt

Line = TypeVar("Line", Receipt, Delivery, Leftover)
Queues = defaultdict[str, deque[tuple["Receipt | Work", float]]]
TOLERANCE = 1e-7


class Work(NamedTuple):
    """Indices into Plan.batches and its tasks. Task 0 takes in the batch's own units."""

    batch: int
    task: int


class Flow(NamedTuple):
    """Good units. Stock that is carried flows straight to its use in a later period."""

    item: str
    quantity: float
    source: Receipt | Work
    target: Work | Delivery | Leftover


def flows(plan: Plan) -> list[Flow]:
    found: list[Flow] = []
    stock: Queues = defaultdict(deque)

    def take(queues: Queues, item: str, wanted: float, target: Work | Delivery | Leftover) -> None:
        queue = queues[item]
        while wanted > TOLERANCE and queue:
            source, there = queue.popleft()
            found.append(Flow(item, min(wanted, there), source, target))
            if there - wanted > TOLERANCE:
                queue.appendleft((source, there - wanted))
            wanted -= there

    receipts, deliveries, leftovers = _dated(plan.receipts), _dated(plan.deliveries), _dated(plan.leftovers)
    batches = defaultdict(list)
    for number, batch in enumerate(plan.batches):
        batches[batch.period].append((number, batch))
    for period in plan.periods:
        for receipt in receipts[period]:
            stock[receipt.stock].append((receipt, receipt.quantity))
        for number, batch in batches[period]:
            for item, amount in batch.inputs.items():
                take(stock, item, amount, Work(number, 0))
            bench: Queues = defaultdict(deque)
            inner = batch.inner_inputs
            for step, task in enumerate(batch.tasks):
                times = task.times * batch.amount
                if step in inner:
                    take(bench, task.input, times, Work(number, step))
                for output in task.outputs:
                    if output.good:
                        bench[output.item].append((Work(number, step), output.good * times))
            for item, made in bench.items():
                stock[item] += made
        for delivery in deliveries[period]:
            for item, amount in delivery.taken:
                take(stock, item, amount, delivery)
        for leftover in leftovers[period]:
            take(stock, leftover.stock, leftover.cleared, leftover)
    return found


def _dated(lines: Iterable[Line]) -> defaultdict[str, list[Line]]:
    dated = defaultdict(list)
    for line in lines:
        dated[line.period].append(line)
    return dated
