"""The label passes at given prices: what each node is worth, and what each operation would lose."""

from dataclasses import dataclass

import numpy as np

from takeapart.arrays import Flags, Floats, Ints
from takeapart.graph.layers import label_up
from takeapart.graph.network import Network
from takeapart.kernel import Kernel

MOST_IN_LAYERS = 20_000_000  # Operations in all passes: NumPy takes as long for these as Numba does to load.


@dataclass(frozen=True, eq=False)
class NodeValues:
    """What each node is worth at given prices. A `linking` node keeps the price that the linear program gave it."""

    network: Network
    cost: Floats
    minute_price: Floats
    linking: Flags
    worth: Floats
    opened: Floats  # The worth of the node's best operation,
    best: Ints  # and that operation, or -1 where leaving the node is as good.

    def tree(self, node: int) -> list[int]:
        """The best way to open a node, down to the linking nodes and those that are best left."""
        network, tree, waiting, seen = self.network, [], [node], set()
        while waiting:
            operation = int(self.best[waiting.pop()])
            tree.append(operation)
            for part in network.output[network.first_output[operation] : network.first_output[operation + 1]]:
                if not self.linking[part] and self.best[part] >= 0 and part not in seen:
                    seen.add(part)
                    waiting.append(part)
        return tree

    def reduced_costs(self, opening_price: Floats) -> Floats:
        """For each operation, the least that a plan loses against the linear bound by using it once."""
        network = self.network
        reduced_cost = np.empty(network.operations)
        _reduced_costs_down.sized(network.operations)(
            network.input,
            network.first_output,
            network.output,
            network.good,
            self.cost,
            network.resource,
            network.minutes,
            self.minute_price,
            self.linking,
            self.worth,
            np.where(self.linking, opening_price, self.worth),
            np.where(self.linking, 0.0, np.inf),
            reduced_cost,
        )
        return reduced_cost


def node_values(
    network: Network, cost: Floats, minute_price: Floats, linking: Flags, price: Floats, turns: int = 1
) -> NodeValues:
    """From parts upward, label each node with the best of leaving it at its price and of each operation.

    `turns` is how many such passes the caller expects to make.
    """
    worth, opened, best = price.copy(), np.full(network.nodes, -np.inf), np.full(network.nodes, -1)
    minutes = network.minutes if minute_price.any() else np.zeros((network.operations, 0))
    if not _label_up.loaded and network.operations * turns < MOST_IN_LAYERS and network.layers:
        gain = -cost
        for k in range(minutes.shape[1]):
            gain -= minutes[:, k] * minute_price[network.resource[:, k]]
        label_up(network.layers, gain, linking, worth, opened)
        chosen = np.flatnonzero((gain == opened.take(network.input)) & (gain > -np.inf))
        best[network.input[chosen]] = chosen  # The last of a tie, as in the kernel: both must give the same plan.
    else:
        _label_up.sized(network.operations * turns // 4)(
            *(network.input, network.first_output, network.output, network.good),
            *(cost, network.resource, minutes, minute_price),
            *(linking, worth, opened, best),
        )
    best[~linking & (opened <= price)] = -1
    return NodeValues(network, cost, minute_price, linking, worth, opened, best)


@Kernel
def _label_up(
    inputs: Ints,
    first_output: Ints,
    output: Ints,
    good: Floats,
    cost: Floats,
    resource: Ints,
    minutes: Floats,
    minute_price: Floats,
    linking: Flags,
    worth: Floats,
    opened: Floats,
    best: Ints,
) -> None:
    end = len(inputs)
    while end > 0:
        # One node's operations lie together, so its best so far can stay in a register.
        node, most, choice = inputs[end - 1], -np.inf, -1
        while end > 0 and inputs[end - 1] == node:
            end -= 1
            gain = -cost[end]
            for k in range(minutes.shape[1]):
                gain -= minutes[end, k] * minute_price[resource[end, k]]
            k, released = first_output[end], 0.0
            if first_output[end + 1] - k == 2:  # Most operations part a piece in two.
                released = good[k] * worth[output[k]] + good[k + 1] * worth[output[k + 1]]
            else:
                for k in range(first_output[end], first_output[end + 1]):
                    released += good[k] * worth[output[k]]
            gain += released
            if gain > most:
                most, choice = gain, end
        if most > opened[node]:
            opened[node], best[node] = most, choice
            if most > worth[node] and not linking[node]:
                worth[node] = most


@Kernel
def _reduced_costs_down(
    inputs: Ints,
    first_output: Ints,
    output: Ints,
    good: Floats,
    cost: Floats,
    resource: Ints,
    minutes: Floats,
    minute_price: Floats,
    linking: Flags,
    worth: Floats,
    opening_price: Floats,
    reaching: Floats,
    reduced_cost: Floats,
) -> None:
    # Whole units take every operation on their way at least once, so the losses along a way add up.
    for operation in range(len(inputs)):
        node = inputs[operation]
        loss = np.inf
        if reaching[node] < np.inf and opening_price[node] > -np.inf:
            loss = opening_price[node] + cost[operation]
            for k in range(minutes.shape[1]):
                loss += minutes[operation, k] * minute_price[resource[operation, k]]
            for k in range(first_output[operation], first_output[operation + 1]):
                loss -= good[k] * worth[output[k]]
            loss = reaching[node] + max(loss, 0.0)
            for k in range(first_output[operation], first_output[operation + 1]):
                if loss < reaching[output[k]] and not linking[output[k]]:
                    reaching[output[k]] = loss
        reduced_cost[operation] = loss
