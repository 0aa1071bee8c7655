"""The bookkeeping that both of the paper's methods share."""

import math
from collections import Counter

import numpy as np

from takeapart.decisions import Decisions
from takeapart.errors import PlanError
from takeapart.graph.batches import network_teardowns
from takeapart.graph.joints.fragment import SplitFragment
from takeapart.graph.labels import Labels, cheapest_routes
from takeapart.graph.network import Network


class Stock:
    """The stock of every node, the operations done so far, and the demand still to meet."""

    def __init__(self, network: Network, method: str) -> None:
        self.network, self.method = network, method
        self.work_cost = network.work_cost()
        self.units = np.zeros(network.nodes)
        self.counts: Counter[int] = Counter()
        self.unmet: Counter[int] = Counter()
        problem = network.problem
        for row in problem.supply:
            self.units[problem.index[row.item]] += row.quantity
        for order in problem.demand:
            self.unmet[problem.index[order.item]] += int(order.quantity)
        self.keeping = {  # The operation that books a piece as its item, and whether it is a single part.
            int(network.input[operation]): (operation, len(piece.parts) == 1)
            for fragment, _, _, end in network.subgraphs
            if isinstance(fragment, SplitFragment)
            for operation, piece in enumerate(fragment.kept.values(), end - len(fragment.kept))
        }
        self.set_aside()

    def whole(self, node: int) -> int:
        return math.floor(float(self.units[node]) + 1e-9)

    def labels(self) -> Labels:
        return cheapest_routes(self.network, self.work_cost, self.units >= 1 - 1e-9)

    def do(self, operation: int, times: int) -> None:
        self.counts[operation] += times
        self.units[self.network.input[operation]] -= times
        for node, good in self.network.outputs(operation):
            self.units[node] += good * times

    def send(self, route: list[int], target: int, wanted: int, whole_units: bool) -> int:
        """As much along the route as its source and the demand allow; returns how many units were opened."""
        network, counts = self.network, []
        for operation in reversed(route):
            each = 1.0 if whole_units else sum(good for node, good in network.outputs(operation) if node == target)
            wanted, target = math.ceil(wanted / each - 1e-9), int(network.input[operation])
            counts.append(wanted)
        flow = min(wanted, self.whole(target))
        for operation, count in zip(route, reversed(counts), strict=True):
            self.do(operation, flow if whole_units else min(count, self.whole(network.input[operation])))
        return flow

    def set_aside(self) -> None:
        """What is in stock and wanted meets its demand, and is not opened afterwards."""
        for node, (operation, single) in self.keeping.items():
            if there := self.whole(node):
                item = self.network.outputs(operation)[0][0]
                self.do(operation, there if single else max(0, min(there, self.unmet[item] - self.whole(item))))
        for item, wanted in self.unmet.items():
            met = min(wanted, self.whole(item))
            self.units[item] -= met
            self.unmet[item] -= met
        self.unmet = +self.unmet

    def decisions(self) -> Decisions:
        for node, (operation, _) in self.keeping.items():
            self.do(operation, self.whole(node))
        problem = self.network.problem
        teardowns = network_teardowns(self.network, 0, dict(sorted((+self.counts).items())), frozenset())
        return Decisions(
            tuple(sorted(teardowns, key=lambda teardown: problem.index[teardown.item])),
            (0,) * len(problem.supply),
            tuple(row.quantity for row in problem.demand),
        )

    def no_plan(self, target: int) -> PlanError:
        return PlanError(
            f'The {self.method} method found no plan: it has nothing left to get "{self.network.node_name(target)}" '
            "from. There may still be one. Use --method exact, which finds it or says what is short."
        )
