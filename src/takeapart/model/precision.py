"""Which numbers the solver's tolerances can handle, and the unit of money in which it sees them."""

import math
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats
from takeapart.problem import Problem
from takeapart.problem.products import Build, Joint, Step
from takeapart.problem.stock import Demand

# HiGHS takes anything within 1e-6 for whole or for feasible. Its proofs are relied on within these ranges.
LARGEST_COUNT = 1e6
SMALLEST_ENTRY, LARGEST_ENTRY = 1e-5, 1e6
CHEAPEST, DEAREST = 1e-2, 1e5  # In the solver's unit of money, where the figures fit.
WIDEST_MONEY = 1e8  # The largest figure over the smallest.
LARGE_ORDER = 1e5


class Money(NamedTuple):
    """The least and the most that one unit or one piece of work costs or earns, of the figures that are not 0."""

    least: float
    most: float

    @property
    def unit(self) -> float:
        """A power of two, so that dividing by it loses nothing."""
        low, high = self.most / DEAREST, self.least / CHEAPEST
        unit = min(max(1.0, low), high) if low <= high else max(math.sqrt(low * high), low / 100)
        return float(2.0 ** round(math.log2(unit)))

    @property
    def is_wide(self) -> bool:
        return self.most > WIDEST_MONEY * self.least


def money_range(problem: Problem) -> Money:
    table = problem.operations
    work: list[Step | Joint | Build] = [*problem.builds, *(step for sheet in problem.sheets for step in sheet.steps)]
    work += [joint for assembly in problem.assemblies for joint in assembly.joints]
    costs, minutes, resources = np.array([(w.cost, w.minutes, w.resource) for w in work]).reshape(-1, 3).T
    rates = np.array([max(resource.rate) / 60 for resource in problem.resources])
    each = np.array([abs(item.value) for item in problem.items])
    for order in problem.demand:
        each[problem.index[order.item]] = max(each[problem.index[order.item]], order.price)
    figures = np.concatenate(
        [
            table.cost + table.minutes * rates[table.resource],
            costs + minutes * rates[resources.astype(int)],
            table.quantity * each[table.output],
            [output.quantity * each[problem.index[output.item]] for _, output in problem.releases()],
            [f for item in problem.items for f in (item.value, item.remains_value, item.holding_cost, item.setup_cost)],
            [row.cost or 0.0 for row in problem.supply],
            [figure for row in problem.demand for figure in (row.price, row.penalty or 0.0)],
        ]
    )
    return Money(*_span(figures))


def has_wide_entries(values: Floats) -> bool:
    """A yield of 0.999999 counts too: the solver takes it from 1, and is left with an entry that is too small."""
    least, most = _span(values)
    off = np.abs(values[np.isfinite(values)] - values[np.isfinite(values)].round())
    return least < SMALLEST_ENTRY or most > LARGEST_ENTRY or bool(((off > 1e-9) & (off < 0.99 * SMALLEST_ENTRY)).any())


def is_large(order: Demand, money: Money) -> bool:
    """Whether counting down from its quantity would drown a small delivery in rounding errors."""
    return order.quantity >= LARGE_ORDER or order.quantity * order.price > 1e8 * min(1.0, money.unit)


def _span(figures: Floats) -> tuple[float, float]:
    sizes = np.abs(figures[figures != 0])
    return (float(sizes.min()), float(sizes.max())) if len(sizes) else (1.0, 1.0)
