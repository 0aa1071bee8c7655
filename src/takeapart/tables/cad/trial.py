"""A trial teardown of a model. Where it sticks, joints are added and ledges overruled, until it goes on or cannot.

Sets of parts are the bits of whole numbers. A way is one sense of one axis: 2 * axis for plus, and the next for minus.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from takeapart.arrays import Ints
from takeapart.bitsets import connected_to, lowest_bit, members

Nearest = Callable[[Sequence[int], Sequence[int]], tuple[int, int, float]]
Blockers = list[list[int]]  # By way and part.


@dataclass
class Trial:
    """`widths` is by axis, part and blocker: 0 for no block, `wall` for one that stands, and between them a ledge."""

    widths: Ints
    wall: int
    nearest: Nearest
    # By a screw or nut and its thread's other part: the parts that it rests on, and must leave as it is turned.
    seats: dict[tuple[int, int], int]
    near: dict[tuple[int, int], float] = field(default_factory=dict)  # The joints that were added, with their gaps.
    overruled: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)  # The way, and the widest ledge.
    cores: list[list[int]] = field(default_factory=list)

    def run(self, touching: Sequence[tuple[int, int]]) -> None:
        """Overruled ledges are taken out of `widths`, and nuts that cannot leave first out of `seats`."""
        self._joined = [0] * self.widths.shape[1]
        for a, b in touching:
            self._join(a, b)
        self._blockers = [self._wider_than(width) for width in range(self.wall)]
        waiting = [(1 << len(self._joined)) - 1]
        self._hold_together(waiting[0])
        while waiting:
            piece = waiting.pop()
            if piece.bit_count() == 1:
                continue
            in_order = (off for off in self._splits(piece) if not self._left_lying(off, piece & ~off))
            if off := next(in_order, 0) or next(self._splits(piece), 0) or self._forced(piece):
                for thread in self._left_lying(off, piece & ~off):
                    del self.seats[thread]
                waiting += [off, piece & ~off]
            else:
                self.cores.append([*members(piece)])
        self._blockers[0] = self._wider_than(0)

    def frees(self, parts: int) -> bool:
        """After the run: whether these hold together, and the rest can be pulled away from around them."""
        piece, before = (1 << len(self._joined)) - 1, 0
        while piece != before:
            before = piece
            for blockers in self._blockers[0]:
                piece = _reach(parts, blockers, piece)
        return piece == parts and len(self._groups(parts)) == 1

    def _left_lying(self, *halves: int) -> list[tuple[int, int]]:
        """The threads that a split would undo with the screw or nut still on its seat."""
        return [
            (turned, other)
            for (turned, other), seat in self.seats.items()
            for own, opposite in (halves, halves[::-1])
            if own >> turned & opposite >> other & 1 and own & seat
        ]

    def _groups(self, parts: int) -> list[int]:
        """Those that joints hold together, the largest first."""
        found = []
        while parts:
            found.append(_reach(lowest_bit(parts), self._joined, parts))
            parts &= ~found[-1]
        return sorted(found, key=int.bit_count, reverse=True)

    def _wider_than(self, width: int) -> Blockers:
        ways = (way for axis in self.widths > width for way in (axis, axis.T))
        return [[int.from_bytes(row, "little") for row in map(bytes, np.packbits(way, 1, "little"))] for way in ways]

    def _join(self, a: int, b: int) -> None:
        self._joined[a] |= 1 << b
        self._joined[b] |= 1 << a

    def _hold_together(self, parts: int) -> None:
        while len(groups := self._groups(parts)) > 1:
            a, b, gap = self.nearest([*members(groups[-1])], [*members(parts & ~groups[-1])])
            self._join(a, b)
            self.near[min(a, b), max(a, b)] = gap

    def _splits(self, piece: int) -> Iterator[int]:
        """Parts that can leave as one piece, with the rest still held together."""
        for way, off in _movable(piece, self._blockers[0]):
            while off != piece and len(rest := self._groups(piece & ~off)) > 1:
                off = _reach(piece & ~rest[0], self._blockers[0][way], piece)  # What it alone held goes with it.
            if off != piece and len(self._groups(off)) == 1:
                yield off

    def _forced(self, piece: int) -> int:
        """The split that needs the narrowest ledges overruled, then the fewest, then the fewest joints added."""
        for blockers in self._blockers:
            if choices := list(_movable(piece, blockers)):
                way, off = min(choices, key=lambda choice: self._force_needed(piece, *choice))
                self._overrule(way, off, piece & ~off)
                self._hold_together(off)
                self._hold_together(piece & ~off)
                return off
        return 0

    def _force_needed(self, piece: int, way: int, off: int) -> tuple[int, int]:
        ledges = sum((self._blockers[0][way][part] & piece & ~off).bit_count() for part in members(off))
        return ledges, len(self._groups(off)) + len(self._groups(piece & ~off))

    def _overrule(self, way: int, off: int, rest: int) -> None:
        """The two parts never share a piece again, so the trial's own sets of blockers can stay as they are."""
        widths = self.widths[way // 2].T if way % 2 else self.widths[way // 2]
        for part in members(off):
            for blocker in members(self._blockers[0][way][part] & rest):
                self.overruled[part, blocker] = way, int(widths[part, blocker])
                widths[part, blocker] = 0


def _movable(piece: int, blockers: Blockers) -> Iterator[tuple[int, int]]:
    """For each way, each part with all that it would push, unless that is everything. Single parts come first."""
    parts = [*members(piece)]
    for way, own in enumerate(blockers):
        yield from ((way, 1 << part) for part in parts if not own[part] & piece)
    for way, own in enumerate(blockers):
        pushes, seen = list(own), set()
        for part in (part for part in parts if own[part] & piece):
            if (off := _reach(1 << part, pushes, piece)) == piece:
                pushes[part] = piece  # A later search that comes to this part ends here.
            elif off not in seen:
                seen.add(off)
                yield way, off


def _reach(start: int, links: Sequence[int], within: int) -> int:
    return connected_to(start, within, links, 0, 0)
