"""Branch and bound for numbers beyond the solver's tolerances: every bound is worked out again from the duals."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.clock import OutOfTime
from takeapart.model.solver.highs import IntegerSolution, LinearProgram, Unsolved
from takeapart.search.incumbent import Incumbent


@dataclass(order=True, frozen=True)
class _Node:
    """Its parent's plans, with one column moved `distance` or more: `up` to at least `limit`, or down to it."""

    bound: float
    height: int = 0  # Of two nodes with one bound, the deeper is nearer to a plan.
    parent: "_Node | None" = field(default=None, compare=False)
    column: int = field(default=0, compare=False)
    up: bool = field(default=False, compare=False)
    limit: float = field(default=0.0, compare=False)
    distance: float = field(default=1.0, compare=False)


def branch_and_bound(best: Incumbent, nodes: int | None, enough: Callable[[float, float], bool]) -> IntegerSolution:
    """Best bound first, on the working set. The plans that it meets are offered to `best`."""
    tree, waiting, solved = _Tree(best), [_Node(-math.inf)], 0
    try:
        while waiting and waiting[0].bound < best.value - 0.9 * best.slack:
            if solved == nodes or enough(best.value, min(waiting[0].bound, tree.unbranched)):
                return IntegerSolution(best.x, min(waiting[0].bound, tree.unbranched), False, solved)
            children = tree.children(waiting[0])
            heapq.heappop(waiting)
            for child in children:
                heapq.heappush(waiting, child)
            solved += 1
    except OutOfTime:
        return IntegerSolution(best.x, min(waiting[0].bound, tree.unbranched), False, solved)
    return IntegerSolution(
        best.x, min(waiting[0].bound if waiting else math.inf, tree.unbranched, best.value), True, solved
    )


class _Tree:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.model = best, best.relaxation.model()
        model = self.model
        self.linear = LinearProgram(model, best.relaxation.clock, 1e-9)
        self.most = best.program.most_counts()
        self.unbranched = math.inf  # The least bound of the nodes that cannot be split further.
        # Beside an entry of a billion, a billionth of a set-up is a whole unit.
        self.leverage = np.maximum(1.0, np.abs(model.cost))
        np.maximum.at(self.leverage, model.column, np.abs(model.value))
        self.gains, self.tries = np.zeros((2, 2, model.columns))  # Pseudo-costs, down and up.

    def children(self, node: _Node) -> list[_Node]:
        lower, upper = self._bounds(node)
        model = replace(self.model, lower=lower, upper=upper)
        bounded = replace(model, upper=np.clip(self.most, lower, upper))
        self.linear.follow(model)
        try:
            solution = self.linear.solve(may_be_infeasible=True)
        except Unsolved:
            if not self.linear.is_proven_infeasible(bounded):
                self.unbranched = min(self.unbranched, node.bound)
            return []
        x = solution.x.clip(lower, upper)
        bound = max(node.bound, bounded.proven_by(solution.duals, x)[0])
        if node.parent:
            self.gains[int(node.up), node.column] += (
                (bound - node.bound) / node.distance if node.bound > -math.inf else 0
            )
            self.tries[int(node.up), node.column] += 1
        off = np.abs(x - x.round())
        fractional = model.whole & (off * self.leverage > 1e-10) & (off > 4e-16 * np.abs(x))
        if not (model.whole & (off > 1e-6)).any():
            self.best.offer(x)
        if not fractional.any() or bound >= self.best.value - 0.9 * self.best.slack:
            self.unbranched = min(self.unbranched, bound)
            return []
        column = self._branching_column(np.flatnonzero(fractional), x)
        below = math.floor(x[column])
        return [
            _Node(bound, node.height - 1, node, column, up, below + up, max(abs(below + up - x[column]), 1e-3))
            for up in (False, True)
        ]

    def _bounds(self, node: _Node) -> tuple[Floats, Floats]:
        lower, upper = self.model.lower.copy(), self.model.upper.copy()
        while node.parent:
            if node.up:
                lower[node.column] = max(lower[node.column], node.limit)
            else:
                upper[node.column] = min(upper[node.column], node.limit)
            node = node.parent
        return lower, upper

    def _branching_column(self, columns: Ints, x: Floats) -> int:
        """Each column is tried once, the 0/1 ones first. Then the one that has raised both sides the most."""
        tries, part = self.tries[:, columns], x[columns] % 1
        if (untried := tries.sum(axis=0) == 0).any():
            score = (self.model.upper[columns] == 1) + np.minimum(part, 1 - part)
            return int(columns[np.where(untried, score, -1).argmax()])
        gains = self.gains[:, columns] / np.maximum(tries, 1) * np.maximum([part, 1 - part], 1e-3)
        floor = np.maximum(1e-6 * gains.max(), 1e-12) / (1 + tries)
        return int(columns[np.maximum(gains, floor).prod(axis=0).argmax()])
