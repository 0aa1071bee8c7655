"""Tsai's labels: the least cost to reach each node. Operations lie in topological order, so one sweep does it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from takeapart.arrays import Flags, Floats, Ints
from takeapart.graph.network import Network
from takeapart.kernel import Kernel

TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Labels:
    """The least cost of reaching each node from any source; infinite where there is no way."""

    network: Network
    work_cost: Floats
    sources: Flags
    cost: Floats
    last: Ints  # The first-listed operation that ends a cheapest route, or -1.

    def route(self, node: int) -> list[int]:
        """One cheapest sequence of operations from a source."""
        route = []
        while self.last[node] >= 0:
            route.append(int(self.last[node]))
            node = int(self.network.input[route[-1]])
        return route[::-1]

    def routes(self, node: int) -> Iterator[list[int]]:
        """Every cheapest sequence of operations from a source."""
        ties, first = self._ties
        waiting = [(node, 0, -1)] if np.isfinite(self.cost[node]) else []
        backwards: list[int] = []
        while waiting:
            node, depth, operation = waiting.pop()
            backwards[depth:] = [operation]
            if self.sources[node]:
                yield backwards[:0:-1]
                continue
            for operation, source in reversed(dict(ties[first[node] : first[node + 1]]).items()):
                waiting.append((source, depth + 1, operation))

    @cached_property
    def _ties(self) -> tuple[list[tuple[int, int]], list[int]]:
        """The operations that tie, each with its input, and where each node's begin."""
        network = self.network
        arriving = np.repeat(self.cost[network.input] + self.work_cost, np.diff(network.first_output))
        ties = (arriving <= (self.cost * (1 + TIE) + TIE)[network.output]) & np.isfinite(arriving)
        positions = np.flatnonzero(ties & (network.good > 0))
        positions = positions[np.argsort(network.output[positions], kind="stable")]
        first = np.searchsorted(network.output[positions], np.arange(network.nodes + 1))
        operations = np.searchsorted(network.first_output, positions, "right") - 1
        return list(zip(operations.tolist(), network.input[operations].tolist(), strict=True)), first.tolist()


def cheapest_routes(network: Network, work_cost: Floats, sources: Flags) -> Labels:
    """Label each node with the least cost of reaching it from any source, keeping ties."""
    cost, last = np.where(sources, 0.0, np.inf), np.full(network.nodes, -1)
    _label_down.sized(network.operations)(
        network.input, network.first_output, network.output, network.good, work_cost, cost, last
    )
    return Labels(network, work_cost, sources, cost, last)


@Kernel
def _label_down(
    inputs: Ints, first_output: Ints, output: Ints, good: Floats, work: Floats, label: Floats, last: Ints
) -> None:
    for operation in range(len(inputs)):
        arriving = label[inputs[operation]] + work[operation]
        for k in range(first_output[operation], first_output[operation + 1]):
            if good[k] > 0 and arriving < label[output[k]]:
                label[output[k]] = arriving
                last[output[k]] = operation
