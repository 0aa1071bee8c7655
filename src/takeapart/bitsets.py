"""Sets of parts or steps as the bits of an integer.

The functions from `no_bits` on may be called in a kernel; `wide_integers` gives them their compiled form.
"""

from collections.abc import Iterable, Iterator
from typing import Any

Table = Any  # Of sets: Python integers in an object array, or 64-bit words end to end once compiled.


def bits(members: Iterable[int]) -> int:
    mask = 0
    for member in members:
        mask |= 1 << member
    return mask


def members(mask: int) -> Iterator[int]:
    while mask:
        yield lowest(mask)
        mask &= mask - 1


def no_bits(width: tuple[int, ...]) -> int:
    """The empty set, in as many words as the tuple is long."""
    return 0


def load(table: Table, index: int, like: int) -> int:
    mask: int = table[index]
    return mask


def store(table: Table, index: int, mask: int) -> None:
    table[index] = mask


def lowest(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def lowest_bit(mask: int) -> int:
    return mask & -mask


def hash_bits(mask: int) -> int:
    """A hash that is not negative."""
    return hash((mask, 0)) >> 8 & 0x7FFFFFFF


def connected_to(seeds: int, within: int, links: Table, first: int, none: int) -> int:
    """The seeds, and all of `within` that `links[first + member]` leads to from them."""
    found = waiting = seeds
    while waiting != none and found != within:
        new = load(links, first + lowest(waiting), none) & (within ^ found)
        found = found | new
        waiting = (waiting ^ lowest_bit(waiting)) | new
    return found
