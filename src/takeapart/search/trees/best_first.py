"""A unit's trees from the cheapest on, by branch and bound, with a true bound on all that are still to come."""

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from takeapart.arrays import Flags, Floats, Ints
from takeapart.graph.joints.sequence import GaveUp
from takeapart.graph.joints.unlisted import Tree
from takeapart.search.trees.unit_program import UnitProgram

ROUNDS = 30  # Of rules for a fractional solution, before branching.


@dataclass(order=True, frozen=True)
class _Node:
    """Within a box, the links in `same` are as `undone` has them, and the link `other` is not."""

    bound: float
    height: int
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    undone: Flags = field(compare=False)
    same: Ints = field(compare=False)
    other: int | None = field(compare=False)

    def box(self) -> tuple[Floats, Floats]:
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[self.same] = upper[self.same] = self.undone[self.same]
        if self.other is not None:
            lower[self.other] = upper[self.other] = not self.undone[self.other]
        return lower, upper


class BestFirst:
    def __init__(self, unit: UnitProgram, cost: Floats) -> None:
        """`cost` is by link, and then by piece."""
        self.unit, self.product, self.cost = unit, unit.product, cost
        self.tolerance = 1e-12 * float(np.abs(cost).sum())
        self.met: dict[Tree, float] = {}  # With their costs. Some are met out of turn.
        self.undecided = math.inf  # The least cost of a solution for which splits were neither found nor ruled out.
        none = np.zeros(0, int)
        self._waiting = [_Node(-math.inf, 0, unit.model.lower, unit.model.upper, none > 0, none, None)]

    @property
    def bound(self) -> float:
        """No tree that `next` has not given costs less."""
        return min(self._waiting[0].bound if self._waiting else math.inf, self.undecided)

    def cost_of(self, tree: Tree) -> float:
        return float(self.cost @ np.append(tree.undone, tree.kept))

    def can_go_on(self, below: float) -> bool:
        return bool(self._waiting) and self._waiting[0].bound < below

    def next(self, below: float, nodes: int) -> Tree | None:
        """None if no other costs less than `below`, or if so many nodes do not settle it."""
        for _ in range(nodes):
            if not self.can_go_on(below):
                break
            # A node waits on until it is dealt with, so that the bound holds if time runs out.
            children, tree = self._children(self._waiting[0], below)
            heapq.heappop(self._waiting)
            for child in children:
                heapq.heappush(self._waiting, child)
            if tree:
                return tree
        return None

    def _children(self, node: _Node, below: float) -> tuple[list[_Node], Tree | None]:
        (lower, upper), links = node.box(), self.product.links
        none, rounds = np.zeros(0, int), 0
        while solution := self.unit.solve(self.cost, lower, upper):
            bound, x, reduced_costs = max(node.bound, solution[0]), solution[1][:links], solution[2][:links]
            undone, off = x > 0.5, np.abs(x - x.round())
            if bound >= below:
                return [_Node(bound, node.height, lower, upper, undone, none, None)], None
            tree, rounds = self.product.trees.get(undone.tobytes()), rounds + 1
            is_whole = off.max() < 1e-6
            if not (is_whole and tree) and (is_whole or rounds < ROUNDS) and (rules := self.unit.broken_rules(x)):
                self.unit.add_rules(rules)
                continue
            stuck = [] if tree else self._split(undone)
            if tree := self.product.trees.get(undone.tobytes()):
                self.met[tree] = self.cost_of(tree)
            if not is_whole:
                link = int((off * (1e-3 * np.abs(self.cost).max() + self.cost[:links] + 1e-9)).argmax())
                link = link if off[link] >= 1e-6 else int(off.argmax())
                sides = np.zeros(links, np.bool_), np.ones(links, np.bool_)
                return [_Node(bound, node.height - 1, lower, upper, side, none, link) for side in sides], None
            if rules := [rule for piece in stuck for rule in self.unit.rules_of_order(undone, piece)]:
                self.unit.add_rules(rules)
                continue
            tree = tree or self._split_thoroughly(undone, bound)
            free = np.flatnonzero(lower[:links] < upper[:links])
            losses = np.maximum(0.0, np.where(undone, -reduced_costs, reduced_costs))
            # Where no splits were found, it is most likely a link in the stuck piece that must change.
            in_stuck = self.product.cores.inside(sum(stuck))
            free = free[np.lexsort((-losses[free], ~undone[free], ~in_stuck[free]))]
            return [
                _Node(bound + losses[link], node.height - 1, lower, upper, undone, free[:place], link)
                for place, link in enumerate(free.tolist())
            ], tree
        return [], None

    def _split(self, undone: Flags) -> list[int]:
        """Gives the pieces in which it gets stuck. The splits up to there are a tree too."""
        splits, stuck = self.product.sequencer(~undone).greedily()
        if tree := self.product.tree(splits):
            self.met[tree] = self.cost_of(tree)
        return stuck

    def _split_thoroughly(self, undone: Flags, bound: float) -> Tree | None:
        with suppress(GaveUp):
            splits = self.product.sequencer(~undone).thoroughly()
            if tree := None if splits is None else self.product.tree(splits):
                self.met[tree] = self.cost_of(tree)
            return tree
        self.undecided = min(self.undecided, bound)
        return None
