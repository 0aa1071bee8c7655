"""A plain search of a small graph that is held in a dictionary."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

Node = TypeVar("Node")


def reachable(successors: defaultdict[Node, set[Node]], starts: Iterable[Node]) -> frozenset[Node]:
    """The starts, and all that follows from them at any depth."""
    found = set(starts)
    waiting = list(found)
    while waiting:
        new = successors[waiting.pop()] - found
        found |= new
        waiting += new
    return frozenset(found)
