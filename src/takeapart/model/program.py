"""The integer program: which row and column stands for what. constraints.py fills it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats, Ints
from takeapart.graph.hazards import hazardous_items
from takeapart.graph.joints.unlisted import Tree, UnlistedProduct, unlisted_products
from takeapart.graph.network import Network
from takeapart.graph.steps.fragment import StateFragment
from takeapart.model.bounds import MOST, StockBounds
from takeapart.model.matrix import Column, Matrix, Row
from takeapart.model.precision import is_large, money_range
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet

Takes = dict[str, int]  # The column of each item that may be taken for a need.
Choices = dict[tuple[int, int], int]  # For a (step, group), the one alternative that is taken.


@dataclass(frozen=True, eq=False)
class StepCounts:
    """The units of a `steps` product in one period that take the same alternatives, with a count for each step."""

    sheet: TeardownSheet
    period: int
    choices: Choices
    precedence: Precedence
    opened: int
    steps: Ints
    exact: bool  # Its counts always decompose into units.
    fraction: int | None = None  # Where these are the choice of the batch that takes the rest: its fraction's column.
    diagrams: list[Ints] = field(default_factory=list)  # The columns of their arcs.

    @property
    def columns(self) -> Ints:
        return np.concatenate([[self.opened], self.steps, *self.diagrams])

    @property
    def is_summed(self) -> bool:
        """Over units that may take different alternatives."""
        return not self.exact and self.fraction is None


class TreeColumns(NamedTuple):
    whole: int
    choice: int | None = None  # These two where the product is divisible.
    fraction: int | None = None


class Program(Matrix):
    """It holds a working set of the network's operations, which can grow to all of them."""

    linking: Flags  # By node: it has its stock row from the start, and is priced by that. Labels price the others.
    supplied: Floats  # By period and item: on hand,
    wanted: Floats  # and demanded by orders that have no `order_takes`.
    stock_row: Ints  # By period and node, or -1.
    opening_row: Ints  # The same, for where an operation takes its input from.
    hours_row: Ints  # By period and resource, or -1.
    short_row: int  # The sum of `required`.
    buy: Ints  # These are columns: by supply row;
    short: Ints  # by demand row;
    unopened: Ints  # those of `clear` that count as a shortage,
    required: Ints  # and those with the ones of `short` that do;
    build: Ints  # by period and build;
    carry: Ints  # by period and item;
    opened: Ints  # and by period and one of `setup_items`.
    setup: Ints

    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network, self.problem = network, network.problem
        self.periods = len(self.problem.periods)
        self.hazardous = hazardous_items(self.problem)
        self.money = money_range(self.problem)
        self.wide = self.money.is_wide
        self.rates = np.array([resource.rate for resource in self.problem.resources]).T / 60
        self.setup_items = np.array([k for k, item in enumerate(self.problem.items) if item.setup_cost], int)
        self.columns_of: list[dict[int, int]] = [{} for _ in range(self.periods)]  # By period and operation.
        self.large_orders = np.array([is_large(row, self.money) for row in self.problem.demand], np.bool_)
        self.unlisted = unlisted_products(network)
        self.trees: dict[tuple[UnlistedProduct, int, Tree], TreeColumns] = {}  # With the period.
        self.step_counts: list[StepCounts] = []
        self.order_takes: dict[int, Takes] = {}  # By demand row, where it has substitutes or is large.
        self.build_takes: dict[tuple[int, int, str], Takes] = {}  # The same by period, build and part.

        items = len(self.problem.items)
        self.divisible = np.zeros(network.nodes, np.bool_)
        self.divisible[:items] = self.problem.divisible
        self.has_rest = self.divisible & network.opens if self.divisible.any() else self.divisible
        self.must_open = np.zeros(network.nodes, np.bool_)
        self.must_open[:items] = [item.must_open for item in self.problem.items]
        self.clear = np.full((self.periods, items), -1)  # A column, for items with `must_open` or a rest.
        self.rest_row = np.full((self.periods, items), -1)
        # For a half-opened unit of the batch that takes the rest: the first of its two rows.
        self.fraction_row = np.full((self.periods, network.nodes * self.has_rest.any()), -1)
        self.rest_of: list[dict[int, tuple[int, int]]] = [{} for _ in range(self.periods)]  # Choice and fraction.
        self.whole_column: dict[int, int] = {}  # For a choice or a fraction, the same work on whole units.

    @cached_property
    def bounds(self) -> StockBounds:
        return StockBounds(self.problem)

    def working_set(self, period: int) -> tuple[Ints, Ints]:
        """Its operations, and their columns."""
        known = self.columns_of[period]
        return np.fromiter(known, int, len(known)), np.fromiter(known.values(), int, len(known))

    @property
    def complete(self) -> bool:
        return not self.unlisted and all(len(known) == self.network.operations for known in self.columns_of)

    @property
    def work(self) -> Flags:
        """The columns that open or build something."""
        work: Flags = self.kind.values <= Column.SETUP
        return work

    @property
    def rest(self) -> Flags:
        """The columns of the batches that take the rest."""
        rest: Flags = (self.kind.values == Column.CHOICE) | (self.kind.values == Column.FRACTION)
        return rest

    @cached_property
    def on_fractions(self) -> Flags:
        """By operation, whether it has a column for a fraction of a unit. A diagram leaves that to step counts."""
        network = self.network
        if not self.has_rest.any():
            return np.broadcast_to(False, network.operations)
        found: Flags = self.has_rest[network.owners(np.arange(network.operations))]
        for fragment, _, first, end in network.subgraphs:
            if isinstance(fragment, StateFragment):
                found[first:end] = False
        return found

    @property
    def has_amounts(self) -> bool:
        """Whether a plan can hold a fraction of a unit other than in what it carries."""
        return bool((~self.whole.values & (self.kind.values != Column.CARRY)).any())

    @property
    def short_in_fractions(self) -> bool:
        return not self.whole.values[self.required].all()

    def shortage(self, x: Floats) -> float:
        return round(float(x[self.required].sum()), 11)

    def delivered(self, x: Floats) -> Floats:
        """By demand row."""
        amounts: Floats = self.upper.values[self.short] - x[self.short]
        for number in np.flatnonzero(self.large_orders).tolist():
            if x[self.short[number]] or not amounts[number]:  # Otherwise it is met in full.
                amounts[number] = x[list(self.order_takes[number].values())].sum()
        return amounts

    def rounded(self, x: Floats) -> Floats:
        """The whole columns rounded, and the others where only rounding error keeps them from a whole number."""
        nearest, error = x.round(), 1e-11 + 1e-15 * np.abs(x)
        error[self.short] += np.where(nearest[self.short], 1e-15, 1e-13) * self.upper.values[self.short]
        return np.where(self.whole.values | (np.abs(x - nearest) < error), nearest, x)

    @property
    def cuts(self) -> Flags:
        cuts: Flags = self.row_kind.values == Row.CUT
        return cuts

    def drop_rows(self, dropped: Flags) -> Ints:
        moved = super().drop_rows(dropped)
        for rows in self.stock_row, self.opening_row, self.hours_row, self.rest_row, self.fraction_row:
            rows[rows >= 0] = moved[rows[rows >= 0]]
        return moved

    def most_counts(self) -> Floats:
        """For each column, a count that it cannot pass. As bounds in the program, these would distort its duals."""
        in_stock = self.bounds.in_stock[self.period.values, self.owner.values]
        # In the relaxation, the columns for whole units stand for the fraction too.
        exact = ~self.whole.values | self.has_rest[self.owner.values]
        most: Floats = np.where(exact, in_stock, np.floor(in_stock + 1e-6))
        most[np.isin(self.kind.values, (Column.SHORT, Column.SETUP, Column.CHOICE, Column.GAIN, Column.BATCH))] = np.inf
        if self.problem.builds:
            most[self.build] = self.bounds.builds
        return np.where(most < MOST, most, np.inf).clip(max=self.upper.values)

    @property
    def is_cut_off(self) -> bool:
        """Whether a set-up or a rest is held to fewer units than there can be, so that plans may be missing."""
        bounded = np.union1d(self.setup_items, np.flatnonzero(self.has_rest))
        return self.wide and bool((self.bounds.in_stock[-1, bounded] >= MOST).any())

    def padded(self, x: Floats) -> Floats:
        """A solution from when there were fewer columns."""
        return np.concatenate([x, np.zeros(self.cost.size - len(x))])
