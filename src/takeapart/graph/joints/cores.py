"""Which parts can never be parted while some joints stay whole.

A core is a set of parts that no direction frees, even if the halves need not hold together. Any split of a larger
piece would have to split it too, so it stays in one piece whatever is done.
"""

from functools import cached_property

import numpy as np

from takeapart.arrays import Flags, Ints, offsets
from takeapart.bitsets import members
from takeapart.graph.joints.structure import Structure
from takeapart.kernel import Kernel


class Cores:
    """A link is all the joints between two parts, which are undone together."""

    def __init__(self, structure: Structure) -> None:
        self.parts = parts = len(structure.touching)
        pairs = [(a, b) for a, others in enumerate(structure.touching) for b in members(others) if a < b]
        self.ends: Ints = np.array(pairs, np.int64)
        self.link_of = {1 << a | 1 << b: link for link, (a, b) in enumerate(pairs)}
        at_part = np.argsort(self.ends.ravel(), kind="stable")
        blockers = [list(members(mask)) for mask in structure.blockers or [0] * parts]
        self._arrays = (
            self.ends,
            offsets(np.bincount(self.ends.ravel(), minlength=parts)).astype(np.int64),
            at_part // 2,
            offsets(np.array([len(own) for own in blockers])).astype(np.int64),
            np.array([part for own in blockers for part in own], np.int64),
            np.array([self.link_of[ends] for ends in structure.orders], np.int64).reshape(-1, 2),
        )
        self._turns = 10 * len(pairs) * (len(pairs) + len(self._arrays[4]))

    def _around(self, part: int, other: int, whole: Flags) -> Flags:
        inside = np.ones(self.parts, np.bool_)
        _shrink_to_core.sized(self._turns)(part, other, whole, *self._arrays, inside)
        return inside

    def hold(self, link: int, whole: Flags) -> bool:
        """Whether a link cannot be undone while these stay whole."""
        a, b = self.ends[link].tolist()
        return bool(self._around(a, b, whole)[b])

    @cached_property
    def locked(self) -> Flags:
        """The links that can never be undone."""
        none = np.zeros(len(self.ends), np.bool_)
        return np.array([self.hold(link, none) for link in range(len(none))])

    def held_by(self, link: int) -> Flags:
        """The links that cannot be undone while this one stays whole."""
        part = int(self.ends[link, 0])
        return self.inside(self._around(part, part, np.arange(len(self.ends)) == link))

    def inside(self, parts: Flags | int) -> Flags:
        """The links with both ends among some parts."""
        among = np.isin(np.arange(self.parts), list(members(parts))) if isinstance(parts, int) else parts
        links: Flags = among[self.ends[:, 0]] & among[self.ends[:, 1]]
        return links


@Kernel
def _shrink_to_core(
    part: int,
    other: int,
    whole: Flags,
    ends: Ints,
    first_link: Ints,
    link_at: Ints,
    first_blocker: Ints,
    blocker: Ints,
    orders: Ints,
    inside: Flags,
) -> None:
    """Keep only what must move with the part, one direction after another. It stops once `other` is left out."""
    parts = len(inside)
    directions = (len(first_blocker) - 1) // parts
    waiting, reached, stays = np.empty(parts, np.int64), np.empty(parts, np.bool_), whole.copy()
    size, unchanged, direction = parts, 0, 0
    while unchanged < directions and inside[other]:
        stays[:] = whole
        grew = True
        while grew:
            grew = False
            for rule in range(len(orders)):
                later, earlier = orders[rule, 0], orders[rule, 1]
                if stays[earlier] and not stays[later] and inside[ends[earlier, 0]] and inside[ends[earlier, 1]]:
                    stays[later] = grew = True
        reached[:] = False
        reached[part], waiting[0] = True, part
        done, found = 0, 1
        while done < found and found < size:
            moving = waiting[done]
            done += 1
            for k in range(first_link[moving], first_link[moving + 1]):
                next_part = ends[link_at[k], 0] + ends[link_at[k], 1] - moving
                if stays[link_at[k]] and inside[next_part] and not reached[next_part]:
                    reached[next_part], waiting[found] = True, next_part
                    found += 1
            for k in range(first_blocker[direction * parts + moving], first_blocker[direction * parts + moving + 1]):
                if inside[blocker[k]] and not reached[blocker[k]]:
                    reached[blocker[k]], waiting[found] = True, blocker[k]
                    found += 1
        inside[:] = reached
        unchanged = unchanged + 1 if found == size else 0
        size, direction = found, (direction + 1) % directions
