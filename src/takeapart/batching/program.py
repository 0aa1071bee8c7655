"""The program over a plan's ways, with a 0/1 column for each batch, solved for a few products at a time."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

import numpy as np

from takeapart.arrays import Flags, Floats, Ints, sums
from takeapart.batching.ways import Ways
from takeapart.clock import Clock
from takeapart.decisions import Decisions
from takeapart.graph.reachable import reachable
from takeapart.model.constraints import build_program
from takeapart.model.decisions import decisions
from takeapart.model.matrix import Column, Row
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.operations import add_all_operations
from takeapart.model.solutions import with_best_amounts, with_stock_derived
from takeapart.model.solver.highs import LinearProgram, solve_box
from takeapart.model.solver.standard_form import Model
from takeapart.search.exact import least_cost
from takeapart.search.needless_work import without_needless_work

NODES = 30


class BatchProgram:
    def __init__(self, ways: Ways, chosen: Decisions) -> None:
        self.ways, self.chosen = ways, chosen
        self.program = program = build_program(ways.network)
        add_all_operations(program)
        self.inputs = inputs = ways.network.input
        # These two are columns, by period and way.
        self.units = np.array([program.working_set(period)[1] for period in range(program.periods)])
        self.batch = np.zeros(self.units.shape, int)
        opened = np.bincount(inputs[list(map(ways.number_of, ways.used))], [one.amount for one in ways.used])
        most = np.minimum(np.ceil(program.bounds.in_stock[:, inputs]), 3 * np.ceil(opened[inputs]) + 10) + 1
        for period, rests in enumerate(program.rest_of):
            self.batch[period] = batch = program.add_columns(Column.BATCH, len(inputs), inputs, period, upper=1.0)
            rows = program.add_rows(Row.BATCH, len(inputs), -np.inf, 0.0)
            choices = [choice for choice, _ in rests.values()]
            program.add_entries(
                (rows, self.units[period], 1.0), (rows[list(rests)], choices, 1.0), (rows, batch, -most[period])
            )
        self.limits = np.array([item.max_batches or np.inf for item in program.problem.items])
        rows = program.add_rows(Row.BATCH, program.periods * len(self.limits), -np.inf, np.inf)
        self.limit_row = rows.reshape(program.periods, -1)
        program.add_entries((self.limit_row[:, inputs].ravel(), self.batch.ravel(), 1.0))
        self.tasks = np.zeros(program.cost.size)
        self.tasks[self.units] = [1 + sum(move.times for move in way.moves) for way in ways.ways]
        self.model = Objective(1.0).model(program)

    def start(self, clock: Clock) -> Floats | None:
        """The plan that the ways came from."""
        program, ways, chosen = self.program, self.ways, self.chosen
        x = np.zeros(program.cost.size)
        x[program.buy] = chosen.bought
        for one in ways.used:
            number, whole = ways.number_of(one), np.floor(one.amount + 1e-9)
            x[self.units[one.period, number]] += whole
            if one.amount - whole > 1e-9 and number in program.rest_of[one.period]:
                x[program.rest_of[one.period][number][0]] = 1.0
        builds = {build.product: number for number, build in enumerate(program.problem.builds)}
        for one in (one for one in chosen.teardowns if one.form == "builds"):
            x[program.build[one.period, builds[one.item]]] = one.amount
        fixed = np.isin(program.kind.values, (Column.OPERATION, Column.CHOICE, Column.BUILD, Column.BUY))
        model = self._delivering(np.array(chosen.delivered))
        model.cost[program.unopened] += shortage_penalty(program) * 100
        return self._solved(model, np.where(fixed, x, model.lower), np.where(fixed, x, model.upper), clock)

    def counts(self, x: Floats) -> Ints:
        """The batches of each item, by period."""
        return np.array([sums(self.inputs, used, len(self.limits)) for used in x[self.batch]], int)

    def within_limits(self, x: Floats, products: Collection[int], model: Model, clock: Clock) -> Floats | None:
        """The best in which these products keep to their limits."""
        model = replace(model, row_upper=model.row_upper.copy())
        model.row_upper[self.limit_row] = np.maximum(self.limits, self.counts(x))
        model.row_upper[self.limit_row[:, list(products)]] = self.limits[list(products)]
        return self._solved_for(products, model, x, clock)

    def penalised(self) -> Model:
        """Shortage comes before cost."""
        program = self.program
        return Objective(1.0, shortage_penalty(program) * (100 if program.short_in_fractions else 1)).model(program)

    def with_hours_priced(self, clock: Clock) -> Model:
        """So that a product may take hours from those that are chosen after it."""
        model, kind = self.penalised(), self.program.row_kind.values
        duals = LinearProgram(model.without((kind == Row.BATCH) | (kind == Row.REST)), clock).solve().duals
        hours = np.isin(np.arange(model.rows), self.program.hours_row)
        price = sums(model.column, model.value * (duals * hours)[model.row], model.columns)
        return replace(model, cost=model.cost - price).without(hours)

    def fewer(
        self, x: Floats, products: Collection[int], price: float, most_cost: float, more_work: bool, clock: Clock
    ) -> Floats | None:
        """With a price on each batch. No order gets less, and no more is left unopened."""
        program = self.program
        model = self._delivering(program.delivered(x)).with_row(self.model.cost, most_cost - self.model.offset)
        model.upper[program.unopened] = x[program.unopened]
        model.row_upper[self.limit_row] = self.limits
        model.cost[self.batch] += price
        if not more_work:
            model = model.with_row(self.tasks, float(self.tasks @ x))
        return self._solved_for(products, model, x, clock, start=x)

    def _delivering(self, amounts: Floats) -> Model:
        program, model = self.program, self.model
        model = replace(model, cost=model.cost.copy(), upper=model.upper.copy(), row_upper=model.row_upper.copy())
        counted = model.upper[program.short] > 0
        model.upper[program.short[counted]] = np.maximum(0.0, (model.upper[program.short] - amounts)[counted] + 1e-10)
        return model

    def _free(self, products: Collection[int]) -> Flags:
        """The work on these products and on all that comes of them, and the stock of whatever that touches."""
        program, problem, owner = self.program, self.program.problem, self.program.owner.values
        touched = np.zeros(len(self.limits), np.bool_)
        touched[list(reachable(self._followers, products))] = True
        parts = [
            problem.index[name]
            for build in problem.builds
            if touched[problem.index[build.product]]
            for part, _ in build.parts
            for name in problem.stand_ins(part)
        ]
        stock = ~program.work & (program.kind.values != Column.BATCH) & np.isin(owner, parts)
        free: Flags = touched[owner] | stock
        return free

    @cached_property
    def _followers(self) -> defaultdict[int, set[int]]:
        network, problem = self.ways.network, self.program.problem
        found: defaultdict[int, set[int]] = defaultdict(set)
        for way, item in enumerate(self.inputs.tolist()):
            found[item] |= {output for output, _ in network.outputs(way)}
        for build in problem.builds:
            for part, _ in build.parts:
                found[problem.index[part]].add(problem.index[build.product])
        for row in problem.substitutes:
            found[problem.index[row.item]].add(problem.index[row.substitute])
            found[problem.index[row.substitute]].add(problem.index[row.item])
        return found

    def _solved_for(
        self, products: Collection[int], model: Model, x: Floats, clock: Clock, start: Floats | None = None
    ) -> Floats | None:
        """All that these products do not touch stays as in x."""
        free = self._free(products)
        return self._solved(model, np.where(free, 0.0, x), np.where(free, model.upper, x), clock, start)

    def _solved(
        self, model: Model, lower: Floats, upper: Floats, clock: Clock, start: Floats | None = None
    ) -> Floats | None:
        upper = np.where(model.whole, np.floor(upper + 1e-9), upper)
        x = solve_box(model, lower, upper, clock, nodes=NODES, start=start).x
        if x is None:
            return None
        x = with_stock_derived(self.program, self.program.rounded(x).clip(0.0))
        x[self.batch] = x[self.units] > 0
        for period, rests in enumerate(self.program.rest_of):
            for way, (choice, fraction) in rests.items():
                x[choice] *= x[fraction] > 1e-9
                x[self.batch[period, way]] = max(x[self.batch[period, way]], x[choice])
        return x

    def planned_anew(self, first: Floats, x: Floats, gap: float, clock: Clock) -> Decisions:
        """By the whole search, with x's batches and as many of the first plan's largest as the limits allow."""
        program = build_program(self.ways.network)
        add_all_operations(program)
        used = first[self.units]
        for period, chosen in enumerate(x[self.batch]):
            kept: Counter[int] = Counter()
            for way in np.lexsort((-used[period], -chosen)).tolist():
                kept[self.inputs[way]] += 1
                if kept[self.inputs[way]] > self.limits[self.inputs[way]]:
                    program.upper.values[[program.columns_of[period][way], *program.rest_of[period].get(way, ())]] = 0.0
        found = least_cost(program, gap, clock, thorough=True).x
        return self.ways.as_given(decisions(program, without_needless_work(program, found, Clock(1.0))))

    def decisions(self, x: Floats) -> Decisions:
        """The ledger is the judge of these."""
        exact = with_best_amounts(self.program, x) if self.program.has_amounts else None
        return self.ways.as_given(decisions(self.program, x if exact is None else exact))
