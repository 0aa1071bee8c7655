"""A tree is one column, so a part that only some of its units need takes a second tree without that part."""

import math
from collections import defaultdict
from contextlib import suppress
from functools import cache

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.graph.joints.unlisted import Tree
from takeapart.model.program import Program
from takeapart.model.trees import add_tree
from takeapart.search.trees.best_first import BestFirst
from takeapart.search.trees.pricing import FEW_NODES, leanest
from takeapart.search.trees.unit_program import UnitProgram

MOST_SPARE = 12  # Pieces of one tree that are tried one by one.


def with_lesser_trees(program: Program, x: Floats, clock: Clock) -> Floats:
    """Adds trees that give less than x's own of what is left over. Gives the most that each column may now have."""
    used = [(key, own) for key, own in program.trees.items() if x[own.whole] or x[own.choice or own.whole]]
    if not used:
        return x
    is_left, is_taken = _uses(program, x)
    more: defaultdict[int, float] = defaultdict(float)
    unit_of = cache(lambda product: UnitProgram(product, clock))
    with suppress(OutOfTime):
        for (product, period, tree), columns in used:
            spare = tree.kept & is_left[period, product.items]
            needed = tree.kept & ~spare & (product.good > 0)
            for pieces in _selections(needed, spare & is_taken[period, product.items]):
                if lesser := _cheapest_with(program, unit_of(product), period, pieces):
                    add_tree(program, product, period, lesser)
                    own = program.trees[product, period, lesser]
                    more[own.whole] += x[columns.whole]
                    if own.choice and columns.choice:
                        more[own.choice] += x[columns.choice]
    room = program.padded(x)
    room[list(more)] += list(more.values())
    return room.clip(max=program.upper.values)


def _uses(program: Program, x: Floats) -> tuple[Flags, Flags]:
    """By period and item: some is left over, and some is delivered, opened, built in or carried."""
    model, rows = program.model(), program.stock_row[:, : len(program.problem.items)]
    cleared = np.where(program.clear >= 0, x[program.clear], 0.0)
    left = (model.activity(x) - model.row_lower)[rows] + cleared
    taken = -np.bincount(model.row, np.minimum(0.0, model.value * x[model.column]), model.rows)[rows] - cleared
    return left > 1e-9, (program.wanted > 0) | (taken > 1e-9)


def _selections(needed: Flags, partly: Flags) -> list[Flags]:
    """The pieces that every unit must give, with none, one, all but one, or all of those that only some must."""
    each = [np.arange(len(needed)) == piece for piece in np.flatnonzero(partly)[:MOST_SPARE]]
    added = [needed, partly, *each, *(partly & ~one for one in each)]
    return list({(needed | one).tobytes(): needed | one for one in added}.values())


def _cheapest_with(program: Program, unit: UnitProgram, period: int, pieces: Flags) -> Tree | None:
    product = unit.product
    leftover = product.good * program.network.leftover_value[product.items] - product.fees
    cost = np.append(product.cost + product.minutes @ program.rates[period], -leftover)
    cost[product.links :] -= pieces * (1 + np.abs(cost).sum())
    search = BestFirst(unit, cost)
    tree = search.next(math.inf, FEW_NODES)
    return tree and leanest(search, tree)
