"""Array types, and index arithmetic that several stages share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Indices = NDArray[np.uint32]  # Compiled loops index faster with these, which cannot be negative.
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def offsets(lengths: Ints) -> Ints:
    """Where each segment starts when segments of these lengths are laid end to end, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def sums(places: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values at each of so many places."""
    return np.bincount(places, values, count).astype(np.float64, copy=False)


def segments(starts: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The positions in the chosen segments, and for each the index in `chosen` of its segment."""
    lengths = starts[chosen + 1] - starts[chosen]
    owner = np.repeat(np.arange(len(chosen)), lengths)
    return np.arange(len(owner)) + (starts[chosen] - offsets(lengths)[:-1])[owner], owner


def stable_order(keys: Ints) -> Ints:
    """A stable argsort, several times quicker. The keys must leave room in 63 bits for a row number."""
    bits = len(keys).bit_length()
    packed = keys << bits | np.arange(len(keys))
    packed.sort()
    order: Ints = packed & (1 << bits) - 1
    return order
