"""Mixed integer rounding cuts on demand: 7 parts at a yield of 0.8 take 9 units, not 8.75."""

import math

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.model.program import Program
from takeapart.search.cuts.cut import Cut, Inflows


class MixedIntegerRounding:
    def __init__(self, program: Program, none_short: bool = False) -> None:
        """With `none_short`, the cuts need only hold for plans that meet all required demand."""
        network, model = program.network, program.model()
        uneven = np.zeros(network.nodes, np.bool_)
        uneven[network.output[network.good != 1]] = True
        rows = np.zeros(model.rows, np.bool_)
        rows[model.row[(model.value > 0) & (model.value != 1)]] = True
        needed = program.wanted - program.supplied
        items = len(program.problem.items)
        wanted = (needed > 0) & (uneven[:items] | rows[program.stock_row[:, :items]])
        self.program, self.none_short = program, none_short
        inflows = Inflows(program, np.flatnonzero(wanted.any(axis=0)).tolist())
        self.rows = [
            [Cut(*inflows.of(item, period), needed[period, item])]
            for period, item in np.argwhere(wanted).tolist()
            if item in inflows.items
        ]
        # The relaxation has no fractions of its own, so a cut could not tell them from whole units.
        rest = program.rest
        self.rows = [rows for rows in self.rows if not rest[rows[0].columns].any()]
        self.most = program.most_counts() if self.rows else np.zeros(0)

    def broken_by(self, x: Floats) -> list[Cut]:
        """The deepest cut for each demand, from its own row or from the cuts made of it before."""
        whole = self.program.whole.values.copy()
        whole[self.program.required] |= self.none_short
        cuts = []
        for family in self.rows:
            columns = family[0].columns
            at = x[columns]
            if np.abs(at - at.round()).max() < 1e-4:
                continue
            tight = [row for row in family if row.values @ at - row.lower < 0.5 * row.values.max()]
            tried = [_rounded(row, at, self.most[columns], whole[columns]) for row in tight[:1] + tight[1:][-3:]]
            depth, cut = max(tried, key=lambda pair: pair[0], default=(0.0, None))
            if cut and depth > 2e-3:
                cuts.append(cut)
                family.append(cut)
        return cuts


def _rounded(row: Cut, x: Floats, most: Floats, whole: Flags) -> tuple[float, Cut | None]:
    """The deepest rounding of a row, over its divisors and the columns counted down from their most."""
    inside = whole & (x > 1e-6) & (x < most - 1e-6) & (row.values > 1e-6)
    divisors = np.unique(row.values[inside])[:8]
    if not len(divisors):
        return 0.0, None
    divisors = (divisors[:, None] / np.array([1, 2, 3, 4])).reshape(-1, 1, 1)
    down = whole & (x > most / 2) & (most < 1e6)
    flipped = down ^ (np.arange(len(x)) == np.append(-1, np.flatnonzero(inside & (most < 1e6))[:6])[:, None])
    # From here on, arrays are by divisor, flip and column.
    sign, shift = np.where(flipped, -1.0, 1.0), np.where(flipped, most, 0.0)
    values, lower = sign * row.values / divisors, (row.lower - shift @ row.values)[:, None] / divisors
    part = lower - np.floor(lower)
    usable = (part > 0.01) & (part < 0.999)
    part, floors = np.where(usable, part, 1.0), np.floor(values)
    rounded = sign * np.where(whole, floors + np.minimum((values - floors) / part, 1.0), values / part)
    needs = np.ceil(lower[..., 0]) + (rounded * shift).sum(axis=2)
    # HiGHS drops tiny values; raising them only weakens the cut.
    rounded = np.where(np.abs(rounded) < 1e-7, 1e-7 * (rounded > 0), rounded)
    depths = usable[..., 0] * (needs - rounded @ x) / np.sqrt(1e-9 + rounded**2 @ (0.01 + (x > 1e-6)))
    flip, divisor = divmod(int(np.where(np.isfinite(needs), depths, 0.0).T.argmax()), len(divisors))
    if not (depths[divisor, flip] > 0 and math.isfinite(needs[divisor, flip])):
        return 0.0, None
    return float(depths[divisor, flip]), Cut(row.columns, rounded[divisor, flip].copy(), float(needs[divisor, flip]))
