"""Trees join the program where they pay at its prices."""

import math
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.graph.joints.unlisted import Tree, UnlistedProduct
from takeapart.model.program import Program
from takeapart.model.trees import add_tree
from takeapart.search.trees.best_first import BestFirst
from takeapart.search.trees.unit_program import UnitProgram

FEW_NODES, MANY_NODES = 8, 300


class Prices(NamedTuple):
    """In one period, in the solver's unit of money."""

    item: Floats  # Of a unit in stock,
    opening: Floats  # and of one on the bench.
    minute: Floats
    weight: float  # Of money.


class Quote:
    """One product's trees in one period, by what each would lose at the prices."""

    def __init__(self, program: Program, unit: UnitProgram, period: int, prices: Prices) -> None:
        self.program, self.product, self.period = program, (product := unit.product), period
        remains = program.problem.items[product.product].remains_value
        self.fixed = float(prices.opening[product.product]) - prices.weight * remains
        work = prices.weight * product.cost + product.minutes @ prices.minute
        cost = np.append(work, prices.weight * product.fees - product.good * prices.item[product.items])
        self.search = BestFirst(unit, cost)
        self.noise = 2e-7 + 1e-9 * abs(self.fixed) + 100 * self.search.tolerance
        self._best: Tree | None = None

    @property
    def gain(self) -> float:
        """The most that one unit can gain."""
        return max(0.0, -self.fixed - min([self.search.bound, *self.search.met.values()]))

    @property
    def least_loss(self) -> float:
        """Of a tree that is not in the program. One that is done on a fraction of a unit may lose next to nothing."""
        bounds = self.program.bounds
        if not (bounds.in_stock[self.period, self.product.product] or bounds.assumed):
            return math.inf
        if self._best and not self._has(self._best):
            return 0.0
        loss = max(0.0, self.fixed + self.search.bound)
        return 0.0 if self.program.has_rest[self.product.product] and loss < math.inf else loss

    def add_best(self, nodes: int) -> int:
        """Says how many trees that gain were new. Those met on the way count too."""
        self._best = self._best or self.search.next(-self.fixed - self.noise, nodes)
        met = sorted(self.search.met.items(), key=lambda pair: pair[1])[:3]
        new = [tree for tree, cost in met if self.fixed + cost < -self.noise and not self._has(tree)]
        return sum(self._add(leanest(self.search, tree)) or self._add(tree) for tree in new)

    def widen(self, loss: float, room: int) -> None:
        """Brings in the trees that lose less than so much."""
        if self._best:
            self._add(self._best)
        below = math.inf if self.program.has_rest[self.product.product] else loss - self.fixed
        for _ in range(room * (self.least_loss < loss)):
            if not (tree := self.search.next(below, MANY_NODES)):
                break
            self._add(tree)

    def _has(self, tree: Tree) -> bool:
        return (self.product, self.period, tree) in self.program.trees

    def _add(self, tree: Tree) -> bool:
        return add_tree(self.program, self.product, self.period, tree)


def leanest(search: BestFirst, tree: Tree) -> Tree:
    """Of the trees that cost no more, one with little work. Where work is free, any of it would be as good."""
    product, cost = search.product, search.cost
    free = np.abs(cost[: product.links]) <= search.tolerance
    if not (free & tree.undone).any():
        return tree
    work = 1 + sum(each / (each.max() or 1) for each in (product.cost, product.minutes.sum(axis=1)))
    least = np.abs(cost[np.abs(cost) > search.tolerance]).min(initial=np.abs(cost).max() or 1)
    other = BestFirst(
        search.unit, cost + np.append(free * work, np.zeros(len(product.items))) * 1e-3 * least / product.links
    )
    other.next(math.inf, FEW_NODES)
    as_good = (one for one in other.met if search.cost_of(one) <= search.cost_of(tree) + search.tolerance)
    return min([tree, *as_good], key=other.cost_of)


class TreePricing:
    def __init__(self, program: Program, clock: Clock) -> None:
        self.program = program
        self.units = {product: UnitProgram(product, clock) for product in program.unlisted}

    def quotes(self, prices: list[Prices]) -> list[Quote]:
        return [
            Quote(self.program, unit, period, own)
            for product, unit in self.units.items()
            for period, own in enumerate(prices)
        ]

    def most_gain(self, quotes: list[Quote]) -> float:
        """What all units together could still gain, and so how far the linear program's optimum may be too high."""
        program, gains = self.program, dict[UnlistedProduct, float]()
        for quote in (quote for quote in quotes if quote.gain > (0.0 if program.wide else 2 * quote.noise)):
            gains[quote.product] = max(gains.get(quote.product, 0.0), quote.gain)
        if gains and (program.bounds.assumed or math.inf in gains.values()):
            return math.inf
        return float(sum(gain * program.bounds.in_stock[-1, product.product] for product, gain in gains.items()))
