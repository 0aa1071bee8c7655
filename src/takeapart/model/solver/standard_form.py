"""A mixed integer program in standard form, as plain arrays."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats, Ints, sums


class LinearSolution(NamedTuple):
    objective: float
    x: Floats
    duals: Floats
    reduced_costs: Floats


@dataclass(frozen=True, eq=False)
class Model:
    """Minimise `offset + cost x`. The matrix is triples of `row`, `column` and `value`, each pair once."""

    offset: float
    cost: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    row_lower: Floats
    row_upper: Floats
    row: Ints
    column: Ints
    value: Floats
    wide: bool = False  # Its numbers are beyond the solver's tolerances.

    @property
    def columns(self) -> int:
        return len(self.cost)

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    def objective(self, x: Floats) -> float:
        return self.offset + float((self.cost * x).sum())

    def activity(self, x: Floats) -> Floats:
        return sums(self.row, self.value * x[self.column], self.rows)

    def broken(self, x: Floats, tolerance: float = 5e-10, moved: Floats | None = None) -> Flags:
        """The rows that x breaks by more than a tolerance, by default what the ledger lets pass.

        That grows with the units that are `moved`, which is all of x unless some of it is only a difference.
        """
        activity = self.activity(x)
        allowed = tolerance + 1e-15 * self.turnover(x) + 2e-13 * self.turnover(x if moved is None else moved)
        return (activity < self.row_lower - allowed) | (activity > self.row_upper + allowed)

    def turnover(self, x: Floats) -> Floats:
        return sums(self.row, np.abs(self.value * x[self.column]), self.rows)

    def can_bind(self) -> Flags:
        """The rows that some x within its bounds would break."""
        rising = self.value > 0
        least, most = (
            np.bincount(self.row, self.value * np.where(rising, low[self.column], high[self.column]), self.rows)
            for low, high in ((self.lower, self.upper), (self.upper, self.lower))
        )
        return (least < self.row_lower) | (most > self.row_upper)

    def around(self, origin: Floats, radius: float) -> "Model":
        """The program in the distance from `origin`, which is at most `radius` for a whole column."""
        used, reach = self.activity(origin), np.where(self.whole, radius, np.inf)
        return replace(
            self,
            offset=self.objective(origin),
            lower=np.maximum(self.lower - origin, -reach),
            upper=np.minimum(self.upper - origin, reach),
            row_lower=self.row_lower - used,
            row_upper=self.row_upper - used,
        )

    def proven_by(self, duals: Floats, x: Floats) -> tuple[float, Floats, Floats]:
        """The bound that any duals prove, less its own rounding error; the duals that count, and the reduced costs.

        A column whose reduced cost is only rounding error is taken where x has it.
        """
        side = np.where(duals > 0, self.row_lower, self.row_upper)
        duals, side = (np.where(np.isfinite(side), values, 0.0) for values in (duals, side))
        terms = self.value * duals[self.row]
        reduced = self.cost - np.bincount(self.column, terms, self.columns)
        size = np.abs(self.cost) + np.bincount(self.column, np.abs(terms), self.columns)
        at = np.where(np.abs(reduced) <= 1e-13 * size, x, np.where(reduced < 0, self.upper, self.lower))
        error = 2e-15 * (abs(self.offset) + np.abs(duals * side).sum() + (size * np.abs(at)).sum())
        return self.offset + float((duals * side).sum() + (reduced * at).sum() - error), duals, reduced

    def within(self, lower: Floats, upper: Floats) -> tuple["Model", Ints]:
        """The program in a box, and the columns it still has: those that the box does not fix."""
        free = lower < upper
        fixed = np.where(free, 0.0, lower)
        used = self.activity(fixed)
        entries = np.flatnonzero(free[self.column])
        rows = np.zeros(self.rows, np.bool_)
        rows[self.rows_with(free)] = True
        entries = entries[rows[self.row[entries]]]
        smaller = Model(
            self.objective(fixed),
            self.cost[free],
            lower[free],
            upper[free],
            self.whole[free],
            (self.row_lower - used)[rows],
            (self.row_upper - used)[rows],
            (np.cumsum(rows) - 1)[self.row[entries]],
            (np.cumsum(free) - 1)[self.column[entries]],
            self.value[entries],
            self.wide,
        )
        return smaller, np.flatnonzero(free)

    def lowest(self, upper: Floats) -> Floats:
        """Lower bounds that follow from the rows one at a time, where the columns have these upper ones."""
        lower = self.lower.copy()
        for _ in range(30):
            before = lower.copy()
            for value, side in (self.value, self.row_lower), (-self.value, -self.row_upper):
                most = np.bincount(
                    self.row, value * np.where(value > 0, upper[self.column], lower[self.column]), self.rows
                )
                room = (most - side)[self.row]
                at = np.flatnonzero((value > 0) & (room < value * upper[self.column]))
                np.maximum.at(lower, self.column[at], upper[self.column[at]] - room[at] / value[at])
            lower = np.where(self.whole, np.ceil(lower - 1e-6), self.lower).clip(max=upper)
            if (lower == before).all():
                break
        return lower

    def lowered_to_fit(self, x: Floats, rows: Ints) -> Floats:
        """For rows that hold one column to at most some others: that column is lowered, until none is broken."""
        held = np.isin(self.row, rows) & (self.value > 0)
        rows, columns, x = self.row[held], self.column[held], x.copy()
        while (excess := (self.activity(x) - self.row_upper)[rows]).max(initial=0) > 0.5:
            np.minimum.at(x, columns, x[columns] - np.maximum(excess, 0.0))
        return x

    def rows_with(self, columns: Flags) -> Ints:
        """Those that have an entry in one of these columns, and a limit."""
        rows = np.zeros(self.rows, np.bool_)
        rows[self.row[columns[self.column]]] = True
        return np.flatnonzero(rows & (np.isfinite(self.row_lower) | np.isfinite(self.row_upper)))

    def without(self, rows: Ints | Flags) -> "Model":
        """The same with these rows left open."""
        lower, upper = self.row_lower.copy(), self.row_upper.copy()
        lower[rows], upper[rows] = -np.inf, np.inf
        return replace(self, row_lower=lower, row_upper=upper)

    def with_row(self, values: Floats, upper: float) -> "Model":
        columns = np.flatnonzero(values)
        return replace(
            self,
            row_lower=np.append(self.row_lower, -np.inf),
            row_upper=np.append(self.row_upper, upper),
            row=np.append(self.row, np.full(len(columns), self.rows)),
            column=np.append(self.column, columns),
            value=np.append(self.value, values[columns]),
        )
