"""Improves a plan by solving it again for a few products, or a few periods, at a time."""

from collections import defaultdict, deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from random import Random

import numpy as np

from takeapart.arrays import Flags, Floats, Ints
from takeapart.model.matrix import Column
from takeapart.model.solutions import feasible_solution
from takeapart.model.solver.highs import IntegerSolution, solve_box
from takeapart.model.solver.standard_form import Model
from takeapart.search.incumbent import Incumbent
from takeapart.search.rounding import box_around, with_best_deliveries
from takeapart.search.setups import rounded_nearby

THREADS = 2  # Fixed, so that the plan does not depend on the machine.
QUEUE = 4  # Solves under way or waiting, so that a slow one does not leave a thread idle.
NODES = 30
LARGEST = 4000  # Columns. Where no product has fewer in a period, there is nothing small to solve.
ITERATIONS = 1500  # Simplex iterations that one solve should take.


@dataclass
class Neighbourhood:
    """A kind of neighbourhood, with the size at which it solves quickly and what it has gained lately."""

    radius: float  # How far a count may move; 0 is only toward the linear solution.
    periods: int
    size: float = 200.0  # Columns.
    gain: float = np.inf  # For each simplex iteration.
    unvisited: dict[int, bool] = field(default_factory=dict, repr=False)  # Products, in this sweep.


class NeighbourhoodSearch:
    def __init__(self, best: Incumbent, linear: Floats) -> None:
        self.best, self.program = best, best.program
        program = self.program
        self.model = best.relaxation.model()
        if not best.relaxation.objective.most_short:  # Every solve is smaller without these columns.
            self.model = replace(self.model, upper=self.model.upper.copy())
            self.model.upper[program.required] = 0.0
        self._setups = program.kind.values == Column.SETUP
        self.random = Random(0)
        self.toward = box_around(program, linear, self.model, 0)
        self.owner, self.period = program.owner.values, program.period.values
        self._link()
        whole = program.periods
        if len(program.setup_items):
            self.kinds = [Neighbourhood(np.inf, n) for n in sorted({whole, max(1, whole // 2), min(whole, 3)})]
        else:
            self.kinds = [
                Neighbourhood(0, whole, 600),
                Neighbourhood(1, whole),
                Neighbourhood(3, whole),
                Neighbourhood(np.inf, whole),
            ]

    def _link(self) -> None:
        """Products are neighbours where one gives the other, or both give a wanted item."""
        program, model = self.program, self.model
        items = len(program.problem.items)
        item_of = np.full(model.rows, -1)
        rows = program.stock_row[:, :items]
        item_of[rows[rows >= 0]] = np.nonzero(rows >= 0)[1]
        owners, columns = np.unique(self.owner[program.work], return_counts=True)
        self.owners = (
            owners.tolist() if columns.min(initial=LARGEST * program.periods) < LARGEST * program.periods else []
        )
        matters = program.wanted.sum(axis=0) > 0
        matters[self.owners] = matters[self.owner[program.short[program.large_orders]]] = True
        problem = program.problem
        parts = {problem.index[b.product]: [problem.index[part] for part, _ in b.parts] for b in problem.builds}
        # Items that stand in for each other are chosen anew together.
        self.interchangeable = [
            problem.index[name] for row in problem.substitutes for name in (row.item, row.substitute)
        ]
        matters[self.interchangeable] = matters[[part for own in parts.values() for part in own]] = True
        entries = program.work[model.column] & (item_of[model.row] >= 0)
        pairs = np.unique(self.owner[model.column[entries]] * items + item_of[model.row[entries]])
        self.touches, self.touched_by = defaultdict(list), defaultdict(list)
        for owner, item in zip(*(side.tolist() for side in np.divmod(pairs, items)), strict=True):
            self.touches[owner].append(item)
            if matters[item]:
                self.touched_by[item].append(owner)
        for product, own in parts.items():
            self.touches[product] += [part for part in own if part not in self.touches[product]]

    def improve(self) -> None:
        """Until the plan is proven, time is up, or a long run of tries closes little of the gap."""
        best, clock = self.best, self.best.relaxation.clock
        values: deque[float] = deque(
            maxlen=min(24, 8 * len(self.owners) * self.program.periods) + len(self.owners) // 2
        )
        running: deque[tuple[Neighbourhood, Floats, Future[IntegerSolution]]] = deque()
        with ThreadPoolExecutor(THREADS) as pool:
            while self.owners and not best.proven and clock.left:
                # Results are taken in the order they were asked for, so timing never changes the plan.
                while len(running) < QUEUE:
                    kind, x = self._next_kind(), best.x
                    lower, upper = self._box(kind, x)
                    job = pool.submit(self._solve, self._sharing_hours(x), x, lower, upper)
                    running.append((kind, x, job))
                kind, x, job = running.popleft()
                found, before = job.result(), best.value
                if found.x is not None and self._differs(x, found.x):
                    self._take(x, found.x)
                self._learn(kind, found, before - best.value)
                best.report()
                values.append(best.value)
                if len(values) == values.maxlen and values[0] - best.value <= 0.01 * (best.value - best.bound):
                    break
            for _, _, job in running:
                job.cancel()

    def _differs(self, old: Floats, new: Floats) -> bool:
        if (new.round() != old.round())[self.model.whole].any():
            return True
        return self.model.objective(old) - self.model.objective(new) > self.best.slack / 10

    def _take(self, old: Floats, new: Floats) -> None:
        """Add a change to a plan that may have moved on since. Two changes can count on the same spare part."""
        best, program = self.best, self.program
        both = best.x + new - old
        if best.offer(both) or (best.x == old).all():
            return
        if feasible_solution(program, both) is None and self.model.objective(new) < self.model.objective(old):
            best.offer(with_best_deliveries(program, both, self.model, best.relaxation.clock))
        best.offer(new)

    def _sharing_hours(self, x: Floats) -> Model:
        """Solves that run side by side each get a share of the spare hours, so that their changes add up."""
        rows = self.program.hours_row[self.program.hours_row >= 0]
        limits = self.model.row_upper.copy()
        spare = np.maximum(0.0, limits[rows] - self.model.activity(x)[rows])
        limits[rows] -= spare * (1 - 1 / QUEUE)
        return replace(self.model, row_upper=limits)

    def _solve(self, model: Model, x: Floats, lower: Floats, upper: Floats) -> IntegerSolution:
        program, clock = self.program, self.best.relaxation.clock
        if not len(program.setup_items):
            return solve_box(model, lower, upper, clock, start=x, nodes=NODES)
        # Set-ups are the hard part, and far easier with the counts left fractional until they are chosen.
        found = solve_box(replace(model, whole=self._setups), lower, upper, clock, start=x, nodes=NODES, gap=1e-4)
        if found.x is None:
            return found
        return replace(found, x=rounded_nearby(program, found.x, model, lower, upper, clock))

    def _next_kind(self) -> Neighbourhood:
        if self.random.random() < 0.25 or not any(kind.gain for kind in self.kinds):
            return self.random.choice(self.kinds)
        return max(self.kinds, key=lambda kind: kind.gain)

    def _learn(self, kind: Neighbourhood, found: IntegerSolution, gain: float) -> None:
        gain = max(gain, 0.0) / (found.iterations + ITERATIONS / 2)
        kind.gain = gain if kind.gain == np.inf else 0.7 * kind.gain + 0.3 * gain
        easy = found.finished and found.iterations < ITERATIONS
        kind.size = min(max(20.0, kind.size * (1.15 if easy else 0.8)), LARGEST)

    def _box(self, kind: Neighbourhood, x: Floats) -> tuple[Floats, Floats]:
        program, model = self.program, self.model
        lower, upper = np.minimum(x, self.toward[0]), np.maximum(x, self.toward[1])
        if kind.radius:
            lower, upper = np.maximum(0.0, x - kind.radius), np.minimum(model.upper, x + kind.radius)
        first = self.random.randint(-1, program.periods - kind.periods + 1)
        first = min(max(first, 0), program.periods - kind.periods)
        movable = program.work & (lower < upper) & (self.period >= first) & (self.period < first + kind.periods)
        chosen, touched = self._products(np.bincount(self.owner[movable], minlength=len(program.problem.items)), kind)
        free = movable & chosen[self.owner]
        stock = ~program.work & touched[self.owner]
        return np.where(free, lower, np.where(stock, 0.0, x)), np.where(free, upper, np.where(stock, model.upper, x))

    def _products(self, columns: Ints, kind: Neighbourhood) -> tuple[Flags, Flags]:
        """Neighbouring products with about `kind.size` columns, and the items they take or give."""
        chosen, touched = np.zeros((2, len(columns)), np.bool_)
        near: list[int] = []  # A product stands here once for each item it shares with those chosen.
        room, unchosen = kind.size, len(self.owners)
        while room > 0 and unchosen:
            if not kind.unvisited:
                kind.unvisited = dict.fromkeys(self.random.sample(self.owners, len(self.owners)), True)
            owner = near.pop(self.random.randrange(len(near))) if near else next(iter(kind.unvisited))
            # Rounding is done once for every product before it is done again for any.
            waited = kind.unvisited.pop(owner, False)
            if chosen[owner] or not (waited or kind.radius):
                continue
            chosen[owner] = touched[self.touches[owner]] = True
            room, unchosen = room - columns[owner], unchosen - 1
            near += [other for item in self.touches[owner] for other in self.touched_by[item] if not chosen[other]]
        touched[self.interchangeable] |= touched[self.interchangeable].any()
        return chosen, touched
