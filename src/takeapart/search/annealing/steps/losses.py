"""What a plan loses against the linear solution, split between its steps and the rows that products share.

At the linear program's prices a step that is used loses nothing, and nor does a row that is met exactly. So a large
loss shows where a plan can be improved, and by how much at the most.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats, Indices, Ints, offsets, sums
from takeapart.model.matrix import Column, Row
from takeapart.model.program import Program
from takeapart.model.solver.standard_form import LinearSolution, Model

RADIUS = 10  # How far a count may go from the linear solution.
ELASTIC = 0.3  # The share of its price that a unit loses where other work must make up for it.


class Shared(NamedTuple):
    """Stock rows, and then hours rows, by what they `need`. Each has tiers: the ways to meet a need, cheapest first."""

    price: Floats
    resale: Floats  # What a unit too many saves.
    least: Floats  # Of the tiers' cost, less the need at its price.
    low: Floats  # Between these two needs, the tier that is used costs about the price.
    high: Floats
    first_tier: Indices
    tier_price: Floats
    tier_size: Floats
    tier_whole: Flags

    def eased(self, most: float) -> "Shared":
        """As if any need could be bought, at no more than so much above its price."""
        limit = self.price[: len(self.resale)].repeat(np.diff(self.first_tier)) + most
        is_dear = (self.tier_price > limit) & np.isfinite(self.tier_size)
        return self._replace(tier_price=np.where(is_dear, limit, self.tier_price), tier_whole=self.tier_whole | is_dear)


@dataclass(frozen=True, eq=False)
class Losses:
    """Its model has just the counts of opened units and of steps. Other work stays as the linear solution has it."""

    model: Model
    columns: Ints  # In the program.
    owner: Ints
    linear: Floats
    reduced_costs: Floats  # At the prices of the shared rows alone.
    stock: Ints  # These are rows.
    hours: Ints
    order: Ints
    shared: Shared

    @classmethod
    def of(cls, program: Program, model: Model, linear: LinearSolution) -> "Losses":
        kind, row_kind, x = program.kind.values, program.row_kind.values, program.padded(linear.x)
        counted, on_stock = counted_steps(program), (row_kind == Row.STOCK)[model.row]
        is_tier = np.isin(kind, (Column.BUY, Column.SHORT, Column.CLEAR))
        is_tier &= np.bincount(model.column[on_stock], minlength=model.columns) == 1
        fixed = np.where(counted | is_tier, 0.0, x)
        lower, upper = np.maximum(0.0, x.round() - RADIUS), np.minimum(model.upper, x.round() + RADIUS)
        box, columns = model.within(fixed, np.where(counted, np.inf, fixed))
        rows = model.rows_with(counted)
        box = replace(box, lower=np.minimum(lower, upper)[counted], upper=upper[counted])
        binding = box.can_bind()
        stock, hours, order = (
            np.flatnonzero(binding & (row_kind[rows] == own)) for own in (Row.STOCK, Row.HOURS, Row.ORDER)
        )
        duals = np.append(linear.duals, np.zeros(model.rows - len(linear.duals)))
        prices = np.zeros(box.rows)
        prices[stock], prices[hours] = duals[rows[stock]], duals[rows[hours]]
        reduced_costs = box.cost - np.bincount(box.column, box.value * prices[box.row], box.columns)
        shared = _shared(model, rows[stock], prices[stock], is_tier, fixed)
        shared = shared._replace(price=np.append(shared.price, -prices[hours]))
        return cls(box, columns, program.owner.values[columns], x[columns], reduced_costs, stock, hours, order, shared)


def counted_steps(program: Program) -> Flags:
    """The columns of the teardown sheets that are planned by counts, for products that come in whole units."""
    counted = np.zeros(program.cost.size, np.bool_)
    for counts in program.step_counts:
        counted[counts.steps] = counted[counts.opened] = True
    counted[program.divisible[program.owner.values]] = False
    return counted


def _shared(model: Model, rows: Ints, prices: Floats, is_tier: Flags, fixed: Floats) -> Shared:
    """Each row ends with a tier of any size, at a price that is steep unless other work can give way."""
    place = np.full(model.rows, -1)
    place[rows] = np.arange(len(rows))
    entries = place[model.row] >= 0
    at, column, value = place[model.row[entries]], model.column[entries], model.value[entries]
    usable = is_tier[column] & (model.upper[column] > 0)
    steep = 100 * max(np.abs(prices).max(initial=1), np.abs(model.cost[column]).max(initial=1))
    gives_way = sums(at, np.minimum(0.0, value * fixed[column]), len(rows)) <= -1
    resale = np.where(np.isfinite(model.row_upper[rows]), -steep, 0.0)
    resale[at[usable & (value < 0)]] = -model.cost[column[usable & (value < 0)]]
    resale = np.where(gives_way, np.maximum(resale, prices - ELASTIC * np.abs(prices)), np.minimum(resale, prices))
    last = np.where(gives_way, prices + ELASTIC * np.abs(prices), steep)

    adding = usable & (value > 0)
    at, column = np.append(at[adding], np.arange(len(rows))), column[adding]
    price, size = np.append(model.cost[column], last), np.append(model.upper[column], np.full(len(rows), np.inf))
    whole = np.append(model.whole[column], np.zeros(len(rows), np.bool_))
    order = np.lexsort((price, at))
    size_used = np.minimum(size, 1e9)
    least = sums(at, (price - prices[at]) * size_used * (price < prices[at]) * np.isfinite(size), len(rows))
    low, high = (sums(at, size_used * (price < share * prices[at]), len(rows)) for share in (0.99, 1.25))
    first = offsets(np.bincount(at, minlength=len(rows))).astype(np.uint32)
    return Shared(prices, resale, least, low, high, first, price[order], size[order], whole[order])
