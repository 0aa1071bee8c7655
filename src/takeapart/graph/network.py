"""One AND/OR graph over all items and products, as arrays."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats, Ints, offsets, segments
from takeapart.graph.layers import Layer, layers_of
from takeapart.problem import Problem
from takeapart.problem.products import Output

WIDE_LAYER = 1000  # Operations, on average.


class Arcs(NamedTuple):
    """Operations, each before all that open its outputs. Outputs lie end to end."""

    input: Ints
    cost: Floats  # Of the work itself.
    fee: Floats  # Disposal of what fails, less the remains.
    resource: Ints  # These two have a column for each resource that one operation can use.
    minutes: Floats
    outputs: Ints  # How many each operation has.
    output: Ints
    good: Floats  # Quantity x yield.


class Arc(NamedTuple):
    """One operation, where there are few enough to list."""

    input: int
    outputs: Sequence[tuple[int, float]]
    cost: float = 0.0
    fee: float = 0.0
    minutes: Sequence[tuple[int, float]] = ()


class Fragment:
    """The graph of one product, or of some listed operations. Its inner nodes count from 0, and item i is ~i."""

    product: int  # The item it opens, or the first of them.
    leftover_value: Floats = np.zeros(0)  # What each inner node fetches if work stops there; -inf where it must not.

    def arcs(self) -> list[Arcs]:
        raise NotImplementedError

    def operation_names(self, operation: int) -> tuple[str, ...]:
        """The work that an operation stands for: none where it only turns a piece into an item or back."""
        return ()

    def node_name(self, node: int) -> str:
        return ""


class Subgraph(NamedTuple):
    """A fragment at its place in the network."""

    fragment: Fragment
    first_node: int
    first_operation: int
    end_operation: int


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes are the problem's items, in its order, and then half-opened units. See `Arcs` for the arrays."""

    problem: Problem
    subgraphs: tuple[Subgraph, ...]
    leftover_value: Floats
    input: Ints
    cost: Floats
    fee: Floats
    resource: Ints
    minutes: Floats
    first_output: Ints
    output: Ints
    good: Floats

    @property
    def nodes(self) -> int:
        return len(self.leftover_value)

    @property
    def operations(self) -> int:
        return len(self.input)

    @cached_property
    def opens(self) -> Flags:
        """The nodes that can be opened, by an operation, a teardown sheet or a tree of splits."""
        opens = np.zeros(self.nodes, np.bool_)
        opens[self.input] = opens[[self.problem.index[form.product] for form in self.problem.forms]] = True
        return opens

    @cached_property
    def layers(self) -> list[Layer]:
        """None unless they are wide."""
        most = self.operations // WIDE_LAYER
        return layers_of(self.nodes, self.input, self.first_output, self.output, self.good, most) if most else []

    @cached_property
    def _first_operations(self) -> list[int]:
        return [subgraph.first_operation for subgraph in self.subgraphs]

    @cached_property
    def _first_nodes(self) -> list[int]:
        return [subgraph.first_node for subgraph in self.subgraphs]

    def subgraph(self, operation: int) -> Subgraph:
        return self.subgraphs[bisect_right(self._first_operations, operation) - 1]

    def listed(self, operation: int) -> int:
        """Where an operation that the tables list stands in Problem.operations."""
        fragment, _, first, _ = self.subgraph(operation)
        assert isinstance(fragment, Listed)
        return fragment.start + operation - first

    def operation_names(self, operation: int) -> tuple[str, ...]:
        subgraph = self.subgraph(operation)
        return subgraph.fragment.operation_names(operation - subgraph.first_operation)

    def node_name(self, node: int) -> str:
        if node < len(self.problem.items):
            return self.problem.items[node].name
        subgraph = self.subgraphs[bisect_right(self._first_nodes, node) - 1]
        return subgraph.fragment.node_name(node - subgraph.first_node)

    def outputs(self, operation: int) -> list[tuple[int, float]]:
        span = slice(self.first_output[operation], self.first_output[operation + 1])
        return list(zip(self.output[span].tolist(), self.good[span].tolist(), strict=True))

    def owners(self, operations: Ints) -> Ints:
        """The product that each operation is part of taking apart; for a listed operation, its input."""
        products = np.array([subgraph.fragment.product for subgraph in self.subgraphs], np.int64)
        within = products[np.searchsorted(self._first_operations, operations, "right") - 1]
        return np.where(self.input[operations] < len(self.problem.items), self.input[operations], within)

    def makers(self, nodes: Ints) -> Ints:
        """The operations that release any of these nodes."""
        wanted = np.zeros(self.nodes, np.bool_)
        wanted[nodes] = True
        return np.unique(np.searchsorted(self.first_output, np.flatnonzero(wanted[self.output]), "right") - 1)

    def work_cost(self, period: int = 0) -> Floats:
        """Each operation's cost with its hours at the period's rates."""
        rates = np.array([resource.rate[period] / 60 for resource in self.problem.resources])
        return self.cost + (self.minutes * rates[self.resource]).sum(axis=1) if rates.any() else self.cost


def connect(problem: Problem, products: Iterable[Fragment]) -> Network:
    """Lay the products' fragments between the listed operations, in the order of the items."""
    listed = problem.operations
    fragments: list[Fragment] = []
    start = 0
    for fragment in sorted(products, key=lambda fragment: fragment.product):
        end = int(np.searchsorted(listed.input, fragment.product))
        if end > start:
            fragments.append(Listed(problem, start, end))
        fragments.append(fragment)
        start = end
    fragments.append(Listed(problem, start, len(listed)))

    subgraphs, parts = [], []
    node, operation = len(problem.items), 0
    for fragment in fragments:
        first = operation
        for arcs in fragment.arcs():
            parts.append(arcs._replace(input=_placed(arcs.input, node), output=_placed(arcs.output, node)))
            operation += len(arcs.input)
        subgraphs.append(Subgraph(fragment, node, first, operation))
        node += len(fragment.leftover_value)

    width = max(arcs.minutes.shape[1] for arcs in parts)
    resource, minutes = np.zeros((operation, width), np.int32), np.zeros((operation, width))
    for arcs, at in zip(parts, offsets(np.array([len(arcs.input) for arcs in parts])), strict=False):
        rows, columns = arcs.minutes.shape
        resource[at : at + rows, :columns], minutes[at : at + rows, :columns] = arcs.resource, arcs.minutes
    return Network(
        problem,
        tuple(subgraphs),
        leftover_value=np.concatenate([[item.value for item in problem.items], *(f.leftover_value for f in fragments)]),
        input=np.concatenate([arcs.input for arcs in parts]),
        cost=np.concatenate([arcs.cost for arcs in parts]),
        fee=np.concatenate([arcs.fee for arcs in parts]),
        resource=resource,
        minutes=minutes,
        first_output=offsets(np.concatenate([arcs.outputs for arcs in parts])),
        output=np.concatenate([arcs.output for arcs in parts]),
        good=np.concatenate([arcs.good for arcs in parts]),
    )


def _placed(nodes: Ints, first_inner: int) -> Ints:
    placed = nodes.astype(np.int32)
    np.add(placed, first_inner, out=placed, where=nodes >= 0)
    return np.invert(placed, out=placed, where=nodes < 0)


class Listed(Fragment):
    """Rows `start:end` of the operations that the tables list."""

    def __init__(self, problem: Problem, start: int, end: int) -> None:
        self.problem, self.start, self.end = problem, start, end
        self.product = int(problem.operations.input[start]) if start < end else 0

    def arcs(self) -> list[Arcs]:
        table, rows = self.problem.operations, slice(self.start, self.end)
        span = slice(table.first_output[self.start], table.first_output[self.end])
        good, fee = table.quantity[span], np.zeros(self.end - self.start)
        if (table.yields[span] < 1).any():
            good = good * table.yields[span]
            fees = np.array([item.disposal_fee for item in self.problem.items])
            _, owner = segments(table.first_output, np.arange(self.start, self.end))
            np.add.at(fee, owner, (table.quantity[span] - good) * fees[table.output[span]])
        outputs = np.diff(table.first_output[self.start : self.end + 1])
        resource, minutes = table.resource[rows, None], table.minutes[rows, None]
        return [Arcs(~table.input[rows], table.cost[rows], fee, resource, minutes, outputs, ~table.output[span], good)]

    def operation_names(self, operation: int) -> tuple[str, ...]:
        return (self.problem.operations.names[self.start + operation],)


def releasing(
    problem: Problem, node: int, outputs: Sequence[Output], cost: float = 0.0, *minutes: tuple[int, float]
) -> Arc:
    """An arc that gives these items, and pays for those that fail."""
    return Arc(
        node, [(~problem.index[out.item], out.good) for out in outputs], cost, disposal_fees(problem, outputs), minutes
    )


def disposal_fees(problem: Problem, outputs: Iterable[Output]) -> float:
    """For the units that fail."""
    return sum((out.quantity - out.good) * problem.item(out.item).disposal_fee for out in outputs)


def opening(problem: Problem, product: int) -> Arc:
    """The arc from a product in stock to inner node 0, the same unit on the bench."""
    return Arc(~product, [(0, 1.0)], fee=-problem.items[product].remains_value)


def packed(arcs: Sequence[Arc]) -> Arcs:
    width = max([1, *(len(arc.minutes) for arc in arcs)])
    resource, minutes = np.zeros((len(arcs), width), np.int32), np.zeros((len(arcs), width))
    for row, arc in enumerate(arcs):
        for column, use in enumerate(arc.minutes):
            resource[row, column], minutes[row, column] = use
    return Arcs(
        np.array([arc.input for arc in arcs], np.int32),
        np.array([arc.cost for arc in arcs], np.float64),
        np.array([arc.fee for arc in arcs], np.float64),
        resource,
        minutes,
        np.array([len(arc.outputs) for arc in arcs], np.int32),
        np.array([node for arc in arcs for node, _ in arc.outputs], np.int32),
        np.array([good for arc in arcs for _, good in arc.outputs], np.float64),
    )
