"""The AND/OR graph generator: from joints, their order and what blocks what, every feasible split."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from importlib import import_module
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takeapart.arrays import Flags, Ints, segments
from takeapart.graph.bitsets import Table, bits, lowest, members
from takeapart.graph.joints.split_search import search_splits
from takeapart.graph.kernel import WORTH_COMPILING
from takeapart.problem.products import Assembly

MAX_OPERATIONS = 20_000_000


class TooManySplits(Exception):
    """The graph is past the limit."""


class Structure(NamedTuple):
    """All of an assembly that its graph depends on: no name, cost or yield."""

    touching: tuple[int, ...]
    blockers: tuple[int, ...]  # For each direction, plus before minus, a set for each part.
    orders: tuple[int, ...]  # In pairs: the ends of a joint, then those of one that must not stay whole.

    @classmethod
    def of(cls, assembly: Assembly) -> "Structure":
        parts = len(assembly.parts)
        touching = [0] * parts
        orders: list[int] = []
        for joint in assembly.joints:
            a, b = joint.ends
            touching[a] |= 1 << b
            touching[b] |= 1 << a
            for earlier in joint.after:
                orders += bits(joint.ends), bits(assembly.joints[earlier].ends)
        axes = sorted({block.axis for block in assembly.blocks})
        blockers = [0] * (2 * len(axes) * parts)
        for block in assembly.blocks:
            plus = 2 * axes.index(block.axis) * parts
            blockers[plus + block.part] |= 1 << block.blocker
            blockers[plus + parts + block.blocker] |= 1 << block.part
        return cls(tuple(touching), tuple(blockers), tuple(orders))


@dataclass(frozen=True, eq=False)
class Splits:
    """Piece 0 is the whole. Every split comes before those of its halves."""

    words: NDArray[np.uint64]  # A row for each piece: its parts as bits.
    whole: Ints
    halves: Ints  # Two columns.

    def parts(self, piece: int) -> frozenset[int]:
        return frozenset(members(int.from_bytes(self.words[piece].tobytes(), "little")))

    def holding(self, part: int) -> Flags:
        holds: Flags = self.words[:, part // 64] & np.uint64(1 << part % 64) != 0
        return holds

    def find(self, wanted: Sequence[frozenset[int]]) -> list[int | None]:
        """The piece made of each set of parts, if the product ever falls into it."""
        sizes = np.bitwise_count(self.words).sum(axis=1)
        alike = np.flatnonzero(np.isin(sizes, [len(parts) for parts in wanted]))
        pieces = {self.words[piece].tobytes(): piece for piece in alike.tolist()}
        return [pieces.get(bits(parts).to_bytes(8 * self.words.shape[1], "little")) for parts in wanted]


def generate_splits(
    structure: Structure, limit: int, *, large: bool = False, watch: Callable[[], None] = lambda: None
) -> Splits:
    """Raises TooManySplits past `limit` splits, or past the pieces or dead ends that go with that many.

    `large` says that compiling will pay; `watch` is called now and then, and may raise to give up.
    """
    if _fewest_splits(structure) > limit or (
        3 ** len(structure.touching) > limit and _fewest_by_peeling(structure) > limit
    ):
        raise TooManySplits
    small = None
    if not (large or search_splits.loaded):
        small = _search(structure, min(limit, WORTH_COMPILING // 2), False, watch)
    splits = small or _search(structure, limit, True, watch)
    if splits is None:
        raise TooManySplits
    return splits


def _fewest_splits(structure: Structure) -> int:
    """A lower bound: each subtree of a spanning tree has a split for each edge.

    The parts that a block or an order mentions are left together, so that no rule can forbid those splits.
    """
    ruled = reduce(or_, structure.blockers + structure.orders, 0)
    root = lowest(ruled or 1)
    order, parent, seen = [root], {}, 1 << root
    for part in order:
        for child in members(structure.touching[part] & ~seen):
            parent[child] = part
            order.append(child)
        seen |= structure.touching[part]
    subtrees, edges, total = [1] * len(order), [0] * len(order), 0
    for child in reversed(order[1:]):
        part = parent[child]
        free = not ruled >> child & 1
        ruled |= (not free) << part
        total += free * edges[child]
        ways = free + subtrees[child]
        edges[part] = edges[part] * ways + subtrees[part] * (edges[child] + free * subtrees[child])
        subtrees[part] *= ways
    return total + edges[root]


def _fewest_by_peeling(structure: Structure) -> int:
    """Another lower bound: parts that are all free at once, like a cover's bolts, come off in any order."""
    touching, parts = structure.touching, len(structure.touching)
    orders = list(zip(structure.orders[::2], structure.orders[1::2], strict=True))
    piece, total = (1 << parts) - 1, 0
    while piece.bit_count() > 1:
        free = bits(
            p
            for p in members(piece)
            if not structure.blockers or any(not b & piece for b in structure.blockers[p::parts])
        )
        for later, earlier in orders:
            if (later | earlier) & ~piece == 0:
                free &= ~(later & ~earlier)
        # The rest must hold together and touch each of them, so a free part stays where nothing else does that.
        staying, reached = (
            0,
            1 << max(members(piece & ~free or piece), key=lambda part: (touching[part] & piece).bit_count()),
        )
        while reached != piece or piece & ~free & ~staying or not staying:
            ahead = reached & ~staying
            part = (
                lowest(ahead & ~free)
                if ahead & ~free
                else max(members(ahead), key=lambda p: (touching[p] & piece & ~reached).bit_count())
            )
            staying, reached = staying | 1 << part, reached | touching[part] & piece
        if not (loose := (piece ^ staying).bit_count()):
            break
        piece, total = staying, total + (loose << loose - 1)
    return total


def _search(structure: Structure, limit: int, compiled: bool, watch: Callable[[], None]) -> Splits | None:
    parts = len(structure.touching)
    words = 1 << ((parts - 1) // 64).bit_length()  # Few widths, as each is compiled on its own.
    cells = words if compiled else 1

    def as_words(masks: Sequence[int]) -> NDArray[np.uint64]:
        return np.frombuffer(b"".join(mask.to_bytes(8 * words, "little") for mask in masks), np.uint64).copy()

    def table(masks: Sequence[int]) -> Table:
        return as_words(masks) if compiled else np.array(masks, object)

    if compiled:
        import_module("takeapart.graph.joints.wide_integers")
    search = search_splits.compiled if compiled else search_splits.interpreted
    most_pieces = max(100_000, limit // (4 * max(1, words // 2)))
    backtracks = max(limit, 1_000_000 if compiled else 0)
    pieces, first_split = table([(1 << parts) - 1]), np.zeros(1, np.int64)
    halves: Ints = np.zeros(0, np.int32)
    done, found, room, splits_room = 0, 1, 2048, min(limit, 16_384)
    splits, slots = 0, np.zeros(0, np.int32)
    while True:
        if len(first_split) < room:
            pieces, first_split = _grown(pieces, room * cells), _grown(first_split, room)
            slots = np.full(1 << (2 * room - 1).bit_length(), -1, np.int32)
        halves, pause = _grown(halves, 2 * splits_room), splits + 1 + 1_000_000 // words**2
        done, found, splits, backtracks = search(
            (0,) * words,
            parts,
            table(structure.touching),
            len(structure.blockers) // parts or 1,
            table(structure.blockers),
            table(structure.orders),
            np.zeros(len(structure.orders) // 2, np.int64),
            table([0] * (4 * parts + 8)),
            pieces,
            slots,
            first_split,
            halves,
            done,
            found,
            backtracks,
            pause,
        )
        if done == found:
            break
        if backtracks < 0 or (splits == limit and splits < pause) or found + 2 >= most_pieces:
            return None
        watch()
        if splits == splits_room:
            splits_room = min(limit, 3 * splits_room)
        if found + 2 >= room:
            room = min(most_pieces, 4 * room)

    masks = (pieces[: found * words].copy() if compiled else as_words(pieces[:found])).reshape(found, words)
    largest_first = np.argsort(-np.bitwise_count(masks).sum(axis=1, dtype=np.int64), kind="stable")
    order, owner = segments(first_split, largest_first)
    return Splits(masks, largest_first.astype(np.int32)[owner], halves.reshape(-1, 2)[order])


def _grown(array: Table, length: int) -> Table:
    if len(array) == length:
        return array
    larger = np.zeros(length, array.dtype)
    larger[: len(array)] = array
    return larger
