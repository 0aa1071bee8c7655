"""The least cost to get each item out of a return: the label correcting algorithm, over every form."""

from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from takeapart.arrays import Flags
from takeapart.errors import InputError
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.graph.hazards import holders_of, with_holders
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.graph.labels import cheapest_routes
from takeapart.graph.network import Arcs, Fragment, Network, connect, packed, releasing
from takeapart.graph.work_order import WorkOrder
from takeapart.paper.step_sets import cheapest_step_sets
from takeapart.phrases import did_you_mean
from takeapart.problem import Problem
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet

MAX_WAYS = 10


@dataclass(frozen=True, slots=True)
class Reach:
    """`cost` is None where no return holds the item. `ways` are up to 10 cheapest sequences of operations."""

    item: str
    cost: float | None
    ways: tuple[tuple[str, ...], ...]


def reach(problem: Problem, *items: str, max_operations: int = MAX_OPERATIONS) -> list[Reach]:
    """For these items, or all that are not returns: the work on the way, with its hours at their rate.

    Returns are the items in supply that can be opened; with none, every item that nothing releases.
    """
    for item in items:
        if item not in problem.index:
            hint = did_you_mean(item, problem.index, "Give the name of a part or a subassembly.")
            raise InputError(f'No table knows "{item}". {hint}')
    problem = with_half_done_items(problem)
    network = _way_network(problem, items, max_operations)
    sources = _returns(network)
    labels = cheapest_routes(network, network.work_cost(), sources)
    reached, names = [], cache(network.operation_names)
    for item in items or [
        name for name, node in problem.index.items() if not (sources[node] or problem.items[node].done)
    ]:
        node = problem.index[item]
        routes = islice(labels.routes(node), 10 * MAX_WAYS)
        ways: dict[tuple[str, ...], None] = {}
        while len(ways) < MAX_WAYS and (route := next(routes, None)) is not None:
            ways[tuple(name for operation in route for name in names(operation))] = None
        reached.append(Reach(item, round(float(labels.cost[node]), 9) if ways else None, tuple(ways)))
    return reached


def node_labels(problem: Problem, max_operations: int) -> dict[str, float]:
    """The label of every subassembly that can be reached, by name."""
    network = _way_network(with_half_done_items(problem), (), max_operations)
    cost = cheapest_routes(network, network.work_cost(), _returns(network)).cost
    reached = sorted(np.flatnonzero(np.isfinite(cost)).tolist(), key=lambda node: -cost[node])
    return {network.node_name(node): float(cost[node]) for node in reached}


def _way_network(problem: Problem, items: tuple[str, ...], max_operations: int) -> Network:
    """The network with each teardown sheet as one operation for each cheapest way to a step."""
    wanted = with_holders(problem, items) if items and problem.sheets else frozenset(problem.index)
    sheets = (_Ways(problem, sheet, wanted) for sheet in problem.sheets)
    return connect(problem, [*GraphCache(max_operations).split_fragments(problem), *sheets])


def _returns(network: Network) -> Flags:
    problem = network.problem
    supplied = np.zeros(network.nodes, np.bool_)
    supplied[[problem.index[row.item] for row in problem.supply if row.quantity]] = True
    if not (network.opens & supplied).any():
        supplied[: len(problem.items)] = True
        supplied[[problem.index[item] for item in holders_of(problem)]] = False
    return network.opens & supplied


class _Ways(Fragment):
    def __init__(self, problem: Problem, sheet: TeardownSheet, wanted: frozenset[str]) -> None:
        self.problem, self.sheet, self.product = problem, sheet, problem.index[sheet.product]
        self.precedence = Precedence.of(sheet)
        self.costs = [s.cost + s.minutes * problem.resources[s.resource].rate[0] / 60 for s in sheet.steps]
        self.ways = [
            (step, way)
            for step in self.precedence.order()
            if any(output.item in wanted for output in sheet.steps[step].releases)
            for way in islice(cheapest_step_sets(self.precedence, self.costs, step), MAX_WAYS)
        ]

    def arcs(self) -> list[Arcs]:
        arcs = (
            releasing(self.problem, ~self.product, self.sheet.steps[step].releases, sum(self.costs[s] for s in way))
            for step, way in self.ways
        )
        return [packed(list(arcs))]

    def operation_names(self, operation: int) -> tuple[str, ...]:
        order = WorkOrder(self.sheet, frozenset()).of(self.ways[operation][1])
        return tuple(self.sheet.steps[step].name for step in order)
