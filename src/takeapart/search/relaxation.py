"""The linear relaxation of the whole graph: labels price every operation, HiGHS sees the working set."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.graph.pricing import NodeValues, node_values
from takeapart.model.matrix import Column
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.operations import add_all_operations, add_operations
from takeapart.model.precision import LARGEST_COUNT
from takeapart.model.program import Program
from takeapart.model.solver.first_order import FINE, PRICES, Effort, FirstOrder
from takeapart.model.solver.highs import LinearProgram
from takeapart.model.solver.standard_form import LinearSolution, Model
from takeapart.search.trees.pricing import FEW_NODES, MANY_NODES, Prices, Quote, TreePricing

SMALL_GRAPH = 400  # Operations in all periods: so few are solved sooner than priced.
LARGE_PROGRAM = 8000  # Columns before any operation: past this the simplex method is too slow.
MANY_TREES, MANY_OPERATIONS = 50, 2500  # Where a round of pricing adds more of both, the last basis is of little use.
ROUGH_ROUNDS = 8
PRICING = 0.6  # The share of the time left in which trees are looked for.


class Relaxation:
    def __init__(self, program: Program, objective: Objective, clock: Clock, *, exact: bool = False) -> None:
        self.program, self.objective, self.clock = program, objective, clock
        operations = program.network.operations * program.periods
        exact = exact or bool(program.unlisted)
        columns = int(((program.kind.values != Column.ARC) & (program.upper.values > 0)).sum())
        self.first_order = not exact and columns > LARGE_PROGRAM and operations <= 5 * columns
        if self.first_order or operations <= SMALL_GRAPH:
            add_all_operations(program)
        self._lp = None if self.first_order else LinearProgram(self._relaxed(), clock)
        self._first_order = FirstOrder(clock)
        self._trees = TreePricing(program, clock)
        self.quotes: list[Quote] = []  # At the last solution's prices.
        self.bound = -math.inf  # The best of the last solve, which is above its objective if pricing was cut short.

    def model(self) -> Model:
        return self.objective.model(self.program)

    def with_shortage_open(self) -> Model:
        """For heuristics, so that a choice that leaves an order short costs a price and does not end them."""
        return replace(self.objective, most_short=math.inf, penalty=shortage_penalty(self.program)).model(self.program)

    def _relaxed(self) -> Model:
        return self.objective.relaxed(self.program)

    def solve(self, effort: Effort = FINE, rough: Callable[[Floats], None] = lambda x: None) -> LinearSolution:
        """Add the best tree of every node that is worth more opened than its price, until there is none.

        The effort is that of a first-order solve. `rough` is given the solutions on the way that are worth rounding.
        """
        program = self.program
        if self._lp is None:
            return self._first_order.solve(self._within(program.most_counts()), effort)
        self.bound, until, afresh = -math.inf, self.clock.elapsed + PRICING * self.clock.left, False
        while True:
            self._lp.follow(self._relaxed())
            linear = self._lp.solve(afresh=afresh)
            program.wide |= bool(linear.x.max(initial=0) > LARGEST_COUNT)
            if program.complete:
                return self._checked(linear)
            trees, added = self._add_best_trees(linear, 1e-9)
            if afresh := trees >= MANY_TREES and added >= MANY_OPERATIONS and not program.wide:
                rough(self._price_roughly())
            if added:
                continue
            linear = self._checked(linear)
            if not program.unlisted:
                return linear
            columns, gain = program.cost.size, self._price_trees(linear, until)
            self.bound = max(self.bound, linear.objective - gain)
            if program.cost.size == columns or self.clock.elapsed > until:
                more = np.zeros(program.cost.size - columns)
                return LinearSolution(
                    linear.objective - gain,
                    np.append(linear.x, more),
                    linear.duals,
                    np.append(linear.reduced_costs, more),
                )

    def _within(self, most: Floats) -> Model:
        model, required = self._relaxed(), self.program.required
        upper = np.minimum(model.upper, most)
        upper[required] = np.minimum(upper[required], self.objective.most_short)
        return replace(model, upper=upper)

    def _add_best_trees(self, linear: LinearSolution, tolerance: float) -> tuple[int, int]:
        """Says how many gain, and how many of their operations were new."""
        program, trees, added = self.program, 0, 0
        for period in range(program.periods):
            values, price = self.labels(linear, period)
            gaining = np.flatnonzero(program.linking & (values.opened > price + tolerance * (1 + np.abs(price))))
            added += add_operations(program, period, [op for node in gaining.tolist() for op in values.tree(node)])
            trees += len(gaining)
        return trees, added

    def _price_roughly(self) -> Floats:
        """While many operations join at once, rough prices choose them as well as exact ones, and far sooner."""
        solver = FirstOrder(self.clock)
        for _ in range(ROUGH_ROUNDS):
            # A count that reached its bound would take the price from its stock row.
            linear = solver.solve(self._within(1.01 * self.program.most_counts() + 1), PRICES)
            if self._add_best_trees(linear, 1e-3)[1] < 0.04 * self.program.cost.size:
                break
        return self.program.padded(linear.x)

    def _price_trees(self, linear: LinearSolution, until: float) -> float:
        """Gives the most that trees can gain. A long search is made only where no short one finds anything."""
        self.quotes = self._trees.quotes([self._prices(linear, period) for period in range(self.program.periods)])
        for _ in range(MANY_NODES // FEW_NODES):
            if sum(quote.add_best(FEW_NODES) for quote in self.quotes) or self.clock.elapsed > until:
                break
        return self._trees.most_gain(self.quotes)

    def _checked(self, linear: LinearSolution) -> LinearSolution:
        """The solver's objective is a bound only as far as its tolerances go. What the duals prove always is."""
        if not self.program.wide:
            return linear
        model = self._relaxed()
        bounded = replace(model, upper=np.minimum(model.upper, np.maximum(linear.x, self.program.most_counts())))
        return linear._replace(objective=bounded.proven_by(linear.duals, linear.x)[0])

    def drop_slack_cuts(self, x: Floats) -> None:
        model = self._relaxed()
        dropped = self.program.cuts & (model.activity(x) > model.row_lower + 1e-3)
        if self._lp:
            self._lp.follow(model)
        else:  # A first-order solution is not exactly on the rows that hold it.
            dropped[: len(self._first_order.duals)] &= self._first_order.duals == 0
        self.program.drop_rows(dropped)
        if self._lp:
            self._lp.drop_rows(dropped, self._relaxed())
        self._first_order.drop_rows(dropped)

    @cached_property
    def _operation_costs(self) -> Floats:
        network, unit = self.program.network, self.program.money.unit
        return (network.cost + network.fee) / unit if network.fee.any() or unit != 1 else network.cost

    def _prices(self, linear: LinearSolution, period: int) -> Prices:
        program, network, weight = self.program, self.program.network, self.objective.weight / self.program.money.unit
        linking = np.flatnonzero(program.linking)
        price = (
            weight * network.leftover_value if weight else np.where(np.isfinite(network.leftover_value), 0.0, -np.inf)
        )
        opening_price = np.zeros(network.nodes)
        for prices, rows in (
            (price, program.stock_row[period, linking]),
            (opening_price, program.opening_row[period, linking]),
        ):
            prices[linking] = weight * program.row_value.values[rows] + linear.duals[rows]
        hours = program.hours_row[period]
        minute_price = weight * program.rates[period] - np.where(hours >= 0, linear.duals[hours], 0.0)
        return Prices(price, opening_price, minute_price, weight)

    def labels(self, linear: LinearSolution, period: int) -> tuple[NodeValues, Floats]:
        """Each node's worth at a linear solution's prices, and what opening a linking one takes away."""
        program, network = self.program, self.program.network
        price, opening_price, minute_price, weight = self._prices(linear, period)
        cost = self._operation_costs if weight else np.zeros(network.operations)
        cuts = program.cuts[: len(linear.duals)]
        if cuts.any():
            model = program.model()
            duals = np.zeros(model.rows)
            duals[np.flatnonzero(cuts)] = linear.duals[cuts]
            operations, columns = program.working_set(period)
            cost = cost.copy()
            cost[operations] -= np.bincount(model.column, model.value * duals[model.row], model.columns)[columns]
        values = node_values(network, cost, minute_price, program.linking, price, 20 * program.periods)
        return values, opening_price

    def reduced_costs(self, linear: LinearSolution) -> list[Floats]:
        """By period, what each operation outside the working set adds to the bound at the least."""
        reduced_costs = []
        for period in range(self.program.periods):
            values, opening_price = self.labels(linear, period)
            reduced_costs.append(values.reduced_costs(opening_price))
            reduced_costs[-1][self.program.working_set(period)[0]] = np.inf
        return reduced_costs
