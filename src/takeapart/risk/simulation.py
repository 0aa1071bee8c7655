"""Follows a plan in many runs at once, with each output good or bad and each arrival short at random."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from takeapart.errors import InputError
from takeapart.graph.half_done import with_half_done_items
from takeapart.plan import Plan
from takeapart.plan.lines import Batch, Delivery
from takeapart.problem import Problem
from takeapart.risk.runs import BatchWork, PeriodPlan, Runs, Sample, Trials, may_lack

_CELLS = 10_000_000  # Of stock in memory at once.
_MANY_DRAWS = 1000  # With fewer, pooling saves little, and would change the figures that a seed is known to give.


class Simulation:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        problem = with_half_done_items(problem)
        ordered = [(row.item, problem.periods[row.period], row.quantity) for row in problem.demand]
        if (
            ordered != [(row.item, row.period, row.limit) for row in plan.deliveries]
            or plan.periods != problem.periods
            or not plan.items.keys() <= problem.index.keys()
        ):
            raise _other_tables()
        self.problem, self.plan = problem, plan
        periods = {name: PeriodPlan() for name in plan.periods}
        self.periods = list(periods.values())
        for row, quantity in zip(problem.supply, _counted_on(problem, plan), strict=True):
            if quantity:
                self.periods[row.period].arrivals.append((row, quantity))
        for batch in plan.batches:
            periods[batch.period].work.append(batch_work(problem, batch))
        for number, order in sorted(enumerate(plan.deliveries), key=lambda pair: _rank(pair[1])):
            periods[order.period].orders.append((number, order))
        for leftover in plan.leftovers:
            periods[leftover.period].leftovers[leftover.stock] = leftover

    @cached_property
    def draws(self) -> int:
        """The random numbers in one run, before any pooling."""
        return sum(
            sum(len(work.trials) + len(work.grades) for work in period.work)
            + sum(may_lack(*a) for a in period.arrivals)
            for period in self.periods
        )

    def runs_within(self, draws: int, fewest: int, most: int) -> int:
        """As many runs as take about so many draws, in whole hundreds."""
        return max(fewest, min(most, draws // (self.draws + len(self.plan.deliveries) // 4 + 1) // 100 * 100))

    def samples(self, runs: int, seed: int, watch: Callable[[], None] = lambda: None) -> Iterator[Sample]:
        """The runs in lots that fit in memory. `watch` may raise to give up."""
        random = np.random.default_rng(seed)
        lot = max(100, min(50_000, _CELLS // (1 + len(self.plan.items) + 2 * len(self.plan.deliveries))))
        for done in range(0, runs, lot):
            sample = Sample(min(lot, runs - done), [0.0] * len(self.plan.deliveries))
            books = Runs(self.problem, sample, random, pooling=self.draws > _MANY_DRAWS)
            for number, period in enumerate(self.periods):
                watch()
                books.receive(period)
                books.open(period)
                books.deliver(period, number)
                books.close(period)
            yield sample


def _rank(order: Delivery) -> tuple[bool, float]:
    """Who is served first: required orders as the table lists them, then the others by what they bring."""
    return not order.required, 0.0 if order.required else -order.price - order.penalty


def _counted_on(problem: Problem, plan: Plan) -> list[float]:
    """What the plan expects of each supply row. Of offers on the same terms, it takes what is sure first."""
    bought: defaultdict[tuple[str, str, float | None], float] = defaultdict(float)
    for receipt in plan.receipts:
        bought[receipt.stock, receipt.period, receipt.price] += receipt.quantity
    counts = [0.0] * len(problem.supply)
    for only_sure in True, False:
        for number, row in enumerate(problem.supply):
            room = row.at_least if only_sure and row.at_least is not None else row.quantity
            if row.cost is not None and math.isfinite(room):
                room = math.floor(room)
            terms = row.item, problem.periods[row.period], row.cost
            taken = min(bought[terms], room - counts[number])
            counts[number] += taken
            bought[terms] -= taken
    if any(left > 1e-6 for left in bought.values()):
        raise _other_tables()
    return counts


def _other_tables() -> InputError:
    return InputError("This plan was made for other tables. Plan again, or replay it first with check_plan.")


def batch_work(problem: Problem, batch: Batch) -> BatchWork:
    sure: defaultdict[str, float] = defaultdict(float)
    trials: defaultdict[Trials, int] = defaultdict(int)
    for item, each in batch.inner_inputs.values():
        sure[item] -= each
    cost = batch.cost / batch.amount
    if batch.leaves_remains:
        cost -= problem.item(batch.stock).remains_value
    grades = batch.tasks[0].outputs if batch.form == "grades" else ()
    grades = grades if any(0 < grade.quantity < 1 for grade in grades) else ()
    for task in () if grades else batch.tasks:
        for output in task.outputs:
            if output.yield_ in (0, 1):
                sure[output.item] += output.good * task.times
                cost += (output.quantity - output.good) * task.times * problem.item(output.item).disposal_fee
                continue
            pieces, rest = divmod(output.quantity, 1)
            if pieces:
                trials[Trials(output.item, 1.0, output.yield_)] += int(pieces) * task.times
            if rest:
                trials[Trials(output.item, rest, output.yield_)] += task.times
    return BatchWork(
        batch, cost, [item for item, _ in batch.opened if problem.item(item).setup_cost], sure, trials, grades
    )
