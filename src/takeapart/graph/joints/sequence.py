"""The splits that undo some joints and leave the others whole, if there are such splits."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from takeapart.bitsets import lowest, members
from takeapart.graph.joints.structure import Structure

Split = tuple[int, int]  # Its halves, as sets of parts.
TRIES = 3000  # Dead ends, before a search for splits gives up.


class GaveUp(Exception):
    """The search has not shown that there is a way, nor that there is none."""


class Sequencer:
    """Parts that whole joints hold together are a group, which is never split."""

    def __init__(self, structure: Structure, whole: Iterable[tuple[int, int]], first: int = 0) -> None:
        """The parts in `first` come off as soon as they are free."""
        parts = len(structure.touching)
        self.group = [1 << part for part in range(parts)]
        for a, b in whole:
            if self.group[a] != self.group[b]:
                joined = self.group[a] | self.group[b]
                for part in members(joined):
                    self.group[part] = joined
        self.groups = sorted(set(self.group), key=lambda group: (not group & first, group.bit_count(), group))
        self.all, self.tries = (1 << parts) - 1, TRIES
        self.touching = self._by_group(structure.touching)
        rows = range(0, len(structure.blockers), parts)
        self.blockers = [self._by_group(structure.blockers[row : row + parts]) for row in rows]
        self.blockers = self.blockers or [dict.fromkeys(self.groups, 0)] * 2
        self.orders = list(zip(structure.orders[::2], structure.orders[1::2], strict=True))

    def _by_group(self, sets: tuple[int, ...]) -> dict[int, int]:
        found = dict.fromkeys(self.groups, 0)
        for group, others in zip(self.group, sets, strict=True):
            found[group] |= others & ~group
        return found

    def greedily(self) -> tuple[list[Split], list[int]]:
        """The first split that is found for each piece, and the pieces of several groups for which none is."""
        splits, stuck, waiting = [], [], [self.all]
        while waiting:
            if not self._is_group(piece := waiting.pop()):
                split = None
                with suppress(GaveUp):
                    split = next(self._splits(piece), None)
                if split:
                    splits.append(split)
                    waiting += reversed(split)
                else:
                    stuck.append(piece)
        return splits, stuck

    def thoroughly(self) -> list[Split] | None:
        """A part may hold others together, and must then wait. None if no order will do. Raises GaveUp."""
        self.tries = TRIES
        best: dict[int, Split | None] = {}
        path = [(self.all, self._splits(self.all))]
        trying: dict[int, Split | None] = {}
        while path:
            piece, options = path[-1]
            split = trying.get(piece)
            if split is None or any(best.get(half, split) is None for half in split):
                self._try(10 * (split is not None))
                split = trying[piece] = next(options, None)
                if split is not None:
                    continue
            if split and (half := next((h for h in split if h not in best and not self._is_group(h)), 0)):
                path.append((half, self._splits(half)))
            else:
                best[piece] = split
                path.pop()
        if best[self.all] is None:
            return None
        splits, waiting = [], [self.all]
        while waiting:
            if split := best.get(waiting.pop()):
                splits.append(split)
                waiting += reversed(split)
        return splits

    def never_parted(self, ends: int, piece: int) -> bool:
        """Whether two parts stay together however a piece is split, even into halves that fall apart."""
        with suppress(GaveUp):
            while piece & ends == ends:
                split = None if self._is_group(piece) else next(self._splits(piece, holding=False), None)
                if split is None:
                    return True
                piece = next(half for half in split if half >> lowest(ends) & 1)
        return False

    def _is_group(self, piece: int) -> bool:
        return self.group[lowest(piece)] == piece

    def _try(self, count: int = 1) -> None:
        self.tries -= count
        if self.tries < 0:
            raise GaveUp

    def _reached(self, seeds: int, within: int, links: dict[int, int], enough: int = -1) -> int:
        found, waiting = 0, seeds
        while waiting and (found | waiting) & enough != enough:
            found |= (group := self.group[lowest(waiting)])
            waiting = (waiting | links[group]) & within & ~found
        return found | waiting

    def _holds_together(self, parts: int, within: int) -> bool:
        return self._reached(parts & -parts, within, self.touching, parts) & parts == parts

    def _breaks_order(self, near: int, far: int) -> bool:
        return any(
            later & near and later & far and earlier in (earlier & near, earlier & far)
            for later, earlier in self.orders
        )

    def _splits(self, piece: int, holding: bool = True) -> Iterator[Split]:
        """Every split, some of them twice, the likeliest first. With `holding`, each half must hold together."""
        groups = [group for group in self.groups if group & piece]
        for group in groups:
            rest = piece ^ group
            is_free = any(not blockers[group] & rest for blockers in self.blockers)
            if not is_free or self._breaks_order(group, rest):
                continue
            if not holding or self._holds_together(self.touching[group] & rest, rest):
                yield group, rest
        pushed = {self._reached(group, piece, blockers) for group in groups for blockers in self.blockers}
        for off in sorted(pushed - {piece, *groups}, key=lambda off: (off.bit_count(), off)):
            halves = off, piece ^ off
            if not self._breaks_order(*halves) and all(self._holds_together(half, half) for half in halves * holding):
                yield halves
        for direction in range(len(self.blockers)):
            yield from self._splits_along(direction, piece, groups[0], holding)

    def _splits_along(self, direction: int, piece: int, anchor: int, holding: bool) -> Iterator[Split]:
        """Each group joins the anchor's half or the other, with all that it pushes."""
        waiting = [(anchor, 0)]
        while waiting:
            near, far = waiting.pop()
            near = self._reached(near, piece, self.blockers[direction])
            far = self._reached(far, piece, self.blockers[direction ^ 1])
            free = piece & ~near & ~far
            if (
                near & far
                or not (far or free)
                or self._breaks_order(near, far)
                or (holding and not self._holds_together(near, piece ^ far))
                or (holding and far and not self._holds_together(far, piece ^ near))
            ):
                self._try()
            elif free:
                group = self.group[lowest(free)]
                waiting += (near, far | group), (near | group, far)
            else:
                yield near, far
