"""A simpler problem, in which each item is opened in one way: the average of what the linear solution does with it.

It only has to suggest set-ups. The program itself then settles the work, so a poor likeness costs nothing but time.
"""

from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats, Ints, offsets, sums
from takeapart.model.matrix import Column
from takeapart.model.program import Program
from takeapart.model.solver.standard_form import Model


class Lots(NamedTuple):
    supplied: Floats  # These three are by item and period.
    wanted: Floats
    worth: Floats  # Of delivering one.
    holding: Floats  # These are by item.
    unit_cost: Floats
    setup_cost: Floats
    large_lot: Floats
    minutes: Floats  # By item and resource.
    opened: Ints  # The items that can be.
    first_part: Ints
    part: Ints
    part_each: Floats
    first_holder: Ints
    holder: Ints
    holder_each: Floats


def has_simple_lots(program: Program) -> bool:
    """Builds, substitutes and units that must be opened have no likeness in it."""
    return program.periods > 1 and not (program.problem.builds or program.order_takes or program.must_open.any())


def lots_of(program: Program, model: Model, x: Floats) -> Lots:
    items, owner, period = len(program.problem.items), program.owner.values, program.period.values
    done = np.where(program.work & ~program.rest & (program.kind.values != Column.SETUP), x + 1e-3, 0.0)
    done[program.opened] = 0.0
    by, flow = owner[model.column], model.value * done[model.column]

    def rows_as(rows: Ints) -> Ints:
        """For each entry, its place in the second axis of these rows, or -1."""
        place = np.full(model.rows, -1)
        place[rows[rows >= 0]] = np.nonzero(rows >= 0)[1]
        return place[model.row]

    units = -sums(by, flow * (rows_as(program.opening_row[:, :items]) == by), items)
    each = np.divide(1, units, out=np.zeros(items), where=units > 0)
    unit_cost, setup_cost = sums(owner, model.cost * done, items) * each, np.zeros(items)
    unit_cost[program.setup_items] += model.cost[program.opened[0]]
    setup_cost[program.setup_items] = model.cost[program.setup[0]]
    minutes, resource = np.zeros((items, program.hours_row.shape[1])), rows_as(program.hours_row)
    np.add.at(minutes, (by[resource >= 0], resource[resource >= 0]), (flow * each[by])[resource >= 0])

    given = rows_as(program.stock_row[:, :items])
    gives = (given >= 0) & (given != by) & (flow * each[by] > 0)
    pairs, pair = np.unique(by[gives] * items + given[gives], return_inverse=True)
    amount = sums(pair, (flow * each[by])[gives], len(pairs)).round(6)
    (whole, part), amount = np.divmod(pairs[amount > 0.01], items), amount[amount > 0.01]
    by_part = np.argsort(part, kind="stable")

    supplied, wanted, worth = program.supplied.T.copy(), program.wanted.T.copy(), np.zeros((items, program.periods))
    buy, short = program.buy, program.short
    np.add.at(supplied, (owner[buy], period[buy]), np.ceil(x[buy] - 1e-3) * (units > 0)[owner[buy]])
    np.add.at(worth, (owner[short], period[short]), model.cost[short] * model.upper[short])
    new = np.full((items, program.periods), np.inf)
    np.minimum.at(new, (owner[buy], period[buy]), np.where(np.isinf(model.upper[buy]), model.cost[buy], np.inf))
    worth = np.minimum(worth / np.maximum(wanted, 1e-9), np.minimum.accumulate(new, axis=1))
    large_lot = 2 + 0.7 * np.maximum(units, units.sum() / max(1, (units > 0).sum()))  # The most that a new lot has.
    return Lots(
        *(supplied, wanted, worth, model.cost[program.carry[0]], unit_cost, setup_cost, large_lot, minutes),
        np.flatnonzero(units > 0),
        *(offsets(np.bincount(whole, minlength=items)), part, amount),
        *(offsets(np.bincount(part, minlength=items)), whole[by_part], amount[by_part]),
    )
