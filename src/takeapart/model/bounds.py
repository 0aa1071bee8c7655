"""How many units there can be, which gives set-ups and cuts their bounds."""

import math
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats
from takeapart.problem import Problem

LARGEST_LOT = 1000
MOST = 1e12  # Every bound is cut off here, so one that reaches it is not known to hold.


class Content(NamedTuple):
    """What one unit of an item gives of a part."""

    least: float  # Above 0.
    most: float
    lot: int  # So many units, opened alike, give a whole number.


class StockBounds:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.contents = _contents(problem)
        self._built = {problem.index[build.product]: number for number, build in enumerate(problem.builds)}

    @cached_property
    def assumed(self) -> bool:
        """Whether `most_needed` may be too low for an unlimited return.

        A build can pay that uses its by-products, and fine yields can take a larger lot than is allowed for.
        """
        problem = self.problem
        returns = {problem.index[row.item] for row in problem.supply if row.quantity == np.inf} & self.contents.keys()
        return any(problem.builds or self._lots[item] > LARGEST_LOT for item in returns)

    @cached_property
    def _lots(self) -> dict[int, int]:
        """By item, so many units give whole lots of all that can be opened further."""
        lots: dict[int, int] = {}
        for item, contents in sorted(self.contents.items(), reverse=True):
            further = (contents[part].lot * lots[part] for part in contents if part in lots)
            lots[item] = min(LARGEST_LOT + 1, math.lcm(*further))
        return lots

    @property
    def in_stock(self) -> Floats:
        """By period and item, the most units that can have come into stock so far in a plan with no waste."""
        return self._bounds[0]

    @property
    def builds(self) -> Floats:
        """The same by period and build."""
        return self._bounds[1]

    @cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        most, builds = self._available(np.full(len(self.problem.items), np.inf))
        if not ((most < 1e9).all() and (builds < 1e9).all()):
            most, builds = self._available(self.most_needed)
        return np.minimum(most, MOST), np.minimum(builds, MOST)

    def _available(self, unlimited: Floats, over_parts: Callable[..., Floats] = np.min) -> tuple[Floats, Floats]:
        problem, index = self.problem, self.problem.index
        most = np.zeros((len(problem.periods), len(problem.items)))
        builds = np.zeros((len(problem.periods), len(problem.builds)))
        for row in problem.supply:
            most[row.period :, index[row.item]] += (
                unlimited[index[row.item]] if row.quantity == np.inf else row.quantity
            )
        with np.errstate(over="ignore"):
            for item in sorted({*self.contents, *self._built}):
                if item in self._built:
                    build = problem.builds[self._built[item]]
                    enough_for = [most[:, self._stand_ins(part)].sum(axis=1) / each for part, each in build.parts]
                    builds[:, self._built[item]] = count = np.floor(over_parts(enough_for, axis=0) + 1e-6)
                    most[:, item] += count * build.yield_ if build.yield_ else 0.0
                if contents := self.contents.get(item):
                    units = most[:, [item]] if problem.divisible[item] else np.floor(most[:, [item]] + 1e-6)
                    most[:, list(contents)] += units * [content.most for content in contents.values()]
        return most, builds

    def _stand_ins(self, item: str) -> list[int]:
        return [self.problem.index[name] for name in self.problem.stand_ins(item)]

    def least_minutes(self) -> dict[tuple[int, int], float]:
        """By (item, resource), the minutes that opening one unit takes at the very least, where above 0."""
        problem, table = self.problem, self.problem.operations
        scrappable = {problem.index[form.product] for form in problem.forms}
        least = {}
        items, starts = np.unique(table.input, return_index=True)
        for item, start, end in zip(items.tolist(), starts, [*starts[1:], len(table)], strict=False):
            minutes, resources = table.minutes[start:end].min(), table.resource[start:end]
            if minutes > 0 and item not in scrappable and (resources == resources[0]).all():
                least[item, int(resources[0])] = float(minutes)
        return least

    @cached_property
    def most_needed(self) -> Floats:
        """By item, the most units that a best plan needs, even where supply is unlimited.

        With no profit without end, a unit is opened to use limited stock, to feed demand, to use limited hours,
        or to make up a fraction to a unit that can be opened, here or further down.
        """
        problem, table = self.problem, self.problem.operations
        # One limited part is reason enough for a build.
        limited, limited_builds = (array[-1] for array in self._available(np.zeros(len(problem.items)), np.sum))
        wanted = np.zeros(len(problem.items))
        for row in problem.demand:
            # An unlimited order is like a leftover's value: it gives no reason to stop, so none to go on.
            wanted[self._stand_ins(row.item)] += math.ceil(row.quantity) if row.quantity < math.inf else 0
        most: Floats = np.ceil(limited)
        work = [*zip(table.input.tolist(), table.resource.tolist(), table.minutes.tolist(), strict=True)]
        work += [(problem.index[s.product], t.resource, t.minutes) for s in problem.sheets for t in s.steps]
        work += [(problem.index[a.product], j.resource, j.minutes) for a in problem.assemblies for j in a.joints]
        for item, resource, minutes in set(work):
            most[item] += self._fitting(resource, minutes)
        for item in sorted({*self.contents, *self._built}, reverse=True):
            if contents := self.contents.get(item):
                most[item] += len(contents) * (self._lots[item] - 1)
                for part, content in contents.items():
                    most[item] += np.ceil((wanted[part] + most[part]) / content.least)
            if item in self._built:
                build = problem.builds[self._built[item]]
                count = (
                    limited_builds[self._built[item]] + self._fitting(build.resource, build.minutes) + len(build.parts)
                )
                count += np.ceil((wanted[item] + most[item]) / build.yield_) if build.yield_ else 0
                for name, each in build.parts:
                    wanted[self._stand_ins(name)] += np.ceil(count * each)
        most += wanted
        return np.minimum(most, MOST, out=most)

    def _fitting(self, resource: int, minutes: float) -> float:
        """How often some work fits in the hours that are limited."""
        limits = self.problem.resources[resource].minutes
        return sum(limit // minutes + 1 for limit in limits if limit < np.inf) if minutes else 0


@cache
def _denominator(good: float) -> int:
    near = Fraction(good).limit_denominator(LARGEST_LOT)
    return near.denominator if math.isclose(near, good, rel_tol=1e-14) else LARGEST_LOT + 1


def _contents(problem: Problem) -> dict[int, dict[int, Content]]:
    """By item, and each part that it can release."""
    contents: defaultdict[int, dict[int, Content]] = defaultdict(dict)

    def one_way(item: int, outputs: list[tuple[int, float]]) -> None:
        amounts = defaultdict(list)
        for part, good in outputs:
            if good:
                amounts[part].append(good)
        for part, goods in amounts.items():
            least, most, lot = contents[item].get(part, (np.inf, 0.0, 1))
            lot = math.lcm(lot, *map(_denominator, goods))
            contents[item][part] = Content(min(least, *goods), max(most, sum(goods)), lot)

    table, index = problem.operations, problem.index
    listed = list(zip(table.output.tolist(), (table.quantity * table.yields).tolist(), strict=True))
    for operation, item in enumerate(table.input.tolist()):
        one_way(item, listed[table.first_output[operation] : table.first_output[operation + 1]])
    for sheet in problem.sheets:
        one_way(index[sheet.product], [(index[o.item], o.good) for step in sheet.steps for o in step.releases])
    for assembly in problem.assemblies:
        one_way(index[assembly.product], [(index[piece.item], piece.yield_) for piece in assembly.pieces])
    return dict(contents)
