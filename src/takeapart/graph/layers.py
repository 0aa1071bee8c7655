"""The upward label pass in NumPy, for a graph of few and wide layers. It is done before Numba would have loaded."""

from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats, Ints, sums


class Layer(NamedTuple):
    """A run of operations, none of which opens what another releases."""

    operations: slice
    output: Ints
    good: Floats
    maker: Ints  # Of each output. These two count from the layer's first operation.
    first: Ints  # Where each node's operations begin.
    node: Ints


def layers_of(nodes: int, inputs: Ints, first_output: Ints, output: Ints, good: Floats, most: int) -> list[Layer]:
    """There are none if there would be more than `most`."""
    first_opening = np.full(nodes, len(inputs))
    first_opening[inputs[::-1]] = np.arange(len(inputs))[::-1]
    ends = np.minimum.accumulate(np.append(first_opening[output], len(inputs))[::-1])[::-1]
    layers, start = list[Layer](), 0
    while start < len(inputs):
        if len(layers) == most:
            return []
        end = int(ends[first_output[start]])
        span = slice(first_output[start], first_output[end])
        first = np.flatnonzero(np.diff(inputs[start:end], prepend=-1))
        maker = np.arange(end - start).repeat(np.diff(first_output[start : end + 1]))
        layers.append(
            Layer(slice(start, end), output[span].astype(int), good[span], maker, first, inputs[start + first])
        )
        start = end
    return layers


def label_up(layers: list[Layer], gain: Floats, linking: Flags, worth: Floats, opened: Floats) -> None:
    """Adds what each operation releases to its `gain`, and raises `opened` and `worth`."""
    for operations, output, good, maker, first, node in reversed(layers):
        own = gain[operations]
        with np.errstate(invalid="ignore"):  # None of an item that must not be left.
            own += sums(maker, good * worth.take(output), len(own))
        np.fmax.at(opened, node, np.fmax.reduceat(own, first))
        worth[node] = np.where(linking[node], worth[node], np.maximum(worth[node], opened[node]))
