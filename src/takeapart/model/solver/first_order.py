"""Large linear programs by the restarted Halpern form of the primal-dual hybrid gradient method (Lu and Yang, 2024).

An iteration is one pass over the matrix, so the time grows in line with the program. The simplex method's does not.
HiGHS has such a solver too. This one keeps its weight from one round of cuts to the next, and its duals give a useful
bound wherever it is stopped.
"""

import math
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats, Indices, Ints, offsets, stable_order
from takeapart.clock import Clock
from takeapart.kernel import Kernel
from takeapart.model.solver.standard_form import LinearSolution, Model

BETWEEN_CHECKS = 60  # Iterations.


class Effort(NamedTuple):
    tolerance: float
    iterations: int  # At the most.


PRICES = Effort(1e-3, 240)  # For the prices at which operations join,
ROUGH = Effort(5e-2, 3000)  # for a first plan,
CLOSE = Effort(5e-4, 6000)  # for annealing and rounding,
BRIEF = Effort(2e-4, 1500)  # after a small change,
FINE = Effort(2e-5, 6000)  # and for the last bound.


class FirstOrder:
    """Each solve starts where the last one ended. The model may have gained rows and columns since."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.x, self.duals = clock, np.zeros(0), np.zeros(0)
        self.weight = 3.0  # Of the duals' steps against the columns'. It is learnt on the way.
        self.iterations, self._most_weight = 0, math.inf

    def drop_rows(self, dropped: Flags) -> None:
        self.duals = self.duals[~dropped[: len(self.duals)]]

    def solve(self, model: Model, effort: Effort) -> LinearSolution:
        """The objective given is what the duals prove however inexact they are, which needs bounds on the columns.

        So a solve that the clock cuts short still gives a bound.
        """
        self.clock.watch()
        rows = np.flatnonzero(model.can_bind())
        scaled, by_row, by_column = _scaled(model, rows)
        x = (np.append(self.x, np.zeros(model.columns - len(self.x))) / by_column).clip(scaled.lower, scaled.upper)
        y = np.append(self.duals, np.zeros(model.rows - len(self.duals)))[rows] / by_row
        start, since, first, last, best = (x.copy(), y.copy()), 0, math.inf, math.inf, (-math.inf, y)
        for done in range(BETWEEN_CHECKS, effort.iterations + BETWEEN_CHECKS, BETWEEN_CHECKS):
            step_x, step_y, moved = _iterate.compiled(scaled, x, y, *start, since, self.weight)
            first, since = first if since else moved[0], since + BETWEEN_CHECKS
            self.iterations += BETWEEN_CHECKS
            bound, error = _bound_and_error.compiled(scaled, model.offset, step_x, step_y)
            best = (bound, step_y) if bound > best[0] else best
            if (error <= effort.tolerance and done >= 300) or not self.clock.left:
                break
            if moved[1] <= 0.2 * first or last < moved[1] <= 0.8 * first or since >= 0.36 * done:
                apart_x, apart_y = (
                    math.sqrt(((a - b) ** 2).sum()) for a, b in ((step_x, start[0]), (step_y, start[1]))
                )
                if min(apart_x, apart_y) > 1e-10:
                    self._balance(apart_y / apart_x)
                x, y, start, since, last = step_x.copy(), step_y.copy(), (step_x, step_y), 0, math.inf
            else:
                last = moved[1]
        self.x, self.duals, proving = step_x * by_column, np.zeros(model.rows), np.zeros(model.rows)
        self.duals[rows], proving[rows] = step_y * by_row, best[1] * by_row
        bound, duals, reduced_costs = model.proven_by(proving, self.x)
        return LinearSolution(bound, self.x, duals, reduced_costs)

    def _balance(self, ratio: float) -> None:
        """Once the columns have settled, the ratio of distances runs away, and a high weight would slow the bound."""
        self.weight = min(self.weight**0.2 * ratio**0.8, self._most_weight)
        if self.iterations >= 600 and self._most_weight == math.inf:
            self._most_weight = self.weight
        self.weight = max(self.weight, self._most_weight / 4 if self._most_weight < math.inf else 0.0)


class _Scaled(NamedTuple):
    first: Indices  # The matrix is by rows.
    column: Indices
    value: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats


def _scaled(model: Model, rows: Ints) -> tuple[_Scaled, Floats, Floats]:
    """These rows, scaled so that a step of 1 is safe (Pock and Chambolle, 2011), and the factors by row and column."""
    place = np.full(model.rows, -1)
    place[rows] = np.arange(len(rows))
    entries = np.flatnonzero((place[model.row] >= 0) & (model.upper > 0)[model.column])
    entries = entries[stable_order(place[model.row[entries]])]
    row, column, value = place[model.row[entries]], model.column[entries], model.value[entries]
    # Counts of hundreds and set-ups of 0 or 1 stand side by side, so a column's range sets its first scale.
    reach = np.sqrt(np.where(model.upper > 0, np.minimum(model.upper, 1e4), 1.0))
    size, largest = np.abs(value) * reach[column], np.zeros(len(rows))
    np.maximum.at(largest, row, size)
    size /= largest[row]
    sums = np.bincount(row, size, len(rows)), np.bincount(column, size, model.columns), largest**2
    in_row, in_column, by_largest = (np.where(own > 0, own, 1.0) ** -0.5 for own in sums)
    by_row, by_column = in_row * by_largest, in_column * reach
    scaled = _Scaled(
        *(offsets(np.bincount(row, minlength=len(rows))).astype(np.uint32), column.astype(np.uint32)),
        *(value * by_row[row] * by_column[column], model.cost * by_column),
        *(model.lower / by_column, model.upper / by_column),
        *(model.row_lower[rows] * by_row, model.row_upper[rows] * by_row),
    )
    return scaled, by_row, by_column


@Kernel
def _iterate(
    scaled: _Scaled, x: Floats, y: Floats, start_x: Floats, start_y: Floats, since: int, weight: float
) -> tuple[Floats, Floats, Floats]:
    """Moves x and y on. Gives where the last plain step led, and the lengths of the first and of the last."""
    first, column, value, cost, lower, upper, row_lower, row_upper = scaled
    step_x, step_y, moved = np.empty(len(x)), np.empty(len(y)), np.zeros(2)
    reduced, ahead = cost.copy(), np.empty(len(x))
    for row in range(len(y)):
        for entry in range(first[row], first[row + 1]):
            reduced[column[entry]] -= value[entry] * y[row]
    down, up = 0.99 / weight, 0.99 * weight
    for turn in range(BETWEEN_CHECKS):
        share, is_measured = (since + turn + 1) / (since + turn + 2), turn in (0, BETWEEN_CHECKS - 1)
        distance = 0.0
        if is_measured:
            for at in range(len(x)):
                step_x[at] = min(max(x[at] - down * reduced[at], lower[at]), upper[at])
                distance += weight * (step_x[at] - x[at]) ** 2
        for at in range(len(x)):
            ahead[at] = 2 * min(max(x[at] - down * reduced[at], lower[at]), upper[at]) - x[at]
            x[at], reduced[at] = share * ahead[at] + (1 - share) * start_x[at], cost[at]
        for row in range(len(y)):
            activity, begin, end = 0.0, first[row], first[row + 1]
            for entry in range(begin, end):
                activity += value[entry] * ahead[column[entry]]
            old = y[row]
            new = max(old + up * (row_lower[row] - activity), 0.0) + min(old + up * (row_upper[row] - activity), 0.0)
            if is_measured:
                step_y[row], distance = new, distance + (new - old) ** 2 / weight
            y[row] = new = share * (2 * new - old) + (1 - share) * start_y[row]
            for entry in range(begin, end):
                reduced[column[entry]] -= value[entry] * new
        if is_measured:
            moved[min(turn, 1)] = math.sqrt(distance)
    return step_x, step_y, moved


@Kernel
def _bound_and_error(scaled: _Scaled, offset: float, x: Floats, y: Floats) -> tuple[float, float]:
    """The error is the worse of two shares: how far the bound is from the objective, and how far rows are broken."""
    first, column, value, cost, lower, upper, row_lower, row_upper = scaled
    reduced, objective, bound, doubt, broken, size = cost.copy(), offset, offset, 0.0, 0.0, 1e-6
    for row in range(len(y)):
        activity = 0.0
        for entry in range(first[row], first[row + 1]):
            activity += value[entry] * x[column[entry]]
            size += (value[entry] * x[column[entry]]) ** 2
            reduced[column[entry]] -= value[entry] * y[row]
        excess = max(row_lower[row] - activity, activity - row_upper[row], 0.0)
        broken, doubt = broken + excess**2, doubt + abs(y[row]) * excess
        if y[row]:
            bound += y[row] * (row_lower[row] if y[row] > 0 else row_upper[row])
    for at in range(len(x)):
        objective += cost[at] * x[at]
        if reduced[at] < 0 and upper[at] == np.inf:
            bound, doubt = bound + reduced[at] * x[at], doubt - reduced[at] * (1 + x[at])
        else:
            bound += reduced[at] * (upper[at] if reduced[at] < 0 else lower[at])
    return bound, max((abs(objective - bound) + doubt) / (1 + abs(objective)), 0.1 * math.sqrt(broken / size))
