"""The AND/OR graph generator: from joints, their order and what blocks what, every feasible split."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from takeapart.arrays import Flags, Ints, segments
from takeapart.bitsets import Table, bits, members
from takeapart.graph.joints.split_search import search_splits
from takeapart.graph.joints.structure import Structure, surely_exceeds
from takeapart.kernel import WORTH_COMPILING

MAX_OPERATIONS = 20_000_000


class TooManySplits(Exception):
    """The graph is past the limit."""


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
    if surely_exceeds(structure, limit):
        raise TooManySplits
    small = None
    if not (large or search_splits.loaded):
        small = _search(structure, min(limit, WORTH_COMPILING // 2), False, watch)
    splits = small or _search(structure, limit, True, watch)
    if splits is None:
        raise TooManySplits
    return splits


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
        if compiled and not (structure.blockers or structure.orders):
            # With no rules, each piece that waits has a split for each edge of a spanning tree.
            waiting = int(np.bitwise_count(pieces[done * words : found * words]).sum()) - (found - done)
            if first_split[done] + waiting > limit:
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
