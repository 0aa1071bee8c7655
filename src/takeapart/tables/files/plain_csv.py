"""A long CSV file without quotes, read by column with no string for each cell."""

from collections.abc import Iterator, Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from takeapart.arrays import Ints
from takeapart.tables.files.coded import Coded

Words = list[NDArray[np.uint64]]  # The first 8 bytes of each cell, the next 8, and so on.

_WIDEST = 96  # Bytes. Columns with longer cells take the ordinary way.
_ENDING = b"\n" + bytes(_WIDEST + 8)  # A column's words may reach past the last cell.
_LOW_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


class PlainRows(Sequence[list[str]]):
    """The rows of a CSV file that has no quotes and the same number of cells on every line."""

    def __init__(self, data: bytes, separator: str, starts: Ints, ends: Ints) -> None:
        self._data, self._separator = data, separator
        self._starts = starts  # Of each row.
        self._ends = ends  # By row and column, the position after each cell.

    @classmethod
    def of(cls, data: bytes, separator: str) -> "PlainRows | None":
        """None for any other file."""
        if b'"' in data or not separator.isascii():
            return None
        data = data.rstrip(b"\r\n") + _ENDING
        raw = np.frombuffer(data, np.uint8)
        is_end = raw == ord("\n")
        lines = np.count_nonzero(is_end)
        is_end |= raw == ord(separator)
        ends: Ints = np.flatnonzero(is_end)
        if len(ends) % lines:
            return None
        ends = ends.reshape(lines, -1)
        breaks = ends[:, -1].copy()
        has_return = raw[breaks - 1] == ord("\r")
        if (raw[breaks] != ord("\n")).any() or np.count_nonzero(raw == ord("\r")) > has_return.sum():
            return None
        ends[:, -1] -= has_return
        return cls(data, separator, np.concatenate([[0], breaks[:-1] + 1]), ends)

    def __len__(self) -> int:
        return len(self._ends)

    @overload
    def __getitem__(self, row: int) -> list[str]: ...
    @overload
    def __getitem__(self, row: slice) -> list[list[str]]: ...
    def __getitem__(self, row: int | slice) -> list[str] | list[list[str]]:
        if isinstance(row, slice):
            return [self[number] for number in range(len(self))[row]]
        return self._data[self._starts[row] : self._ends[row, -1]].decode().split(self._separator)

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.__getitem__, range(len(self)))

    def column(self, at: int, first_row: int) -> Coded:
        """Cells are compared as 8-byte words, and only the distinct ones become strings."""
        starts = (self._ends[:, at - 1] + 1 if at else self._starts)[first_row:]
        lengths = self._ends[first_row:, at] - starts
        if not 0 < (widest := int(lengths.max(initial=0))) <= _WIDEST:
            spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
            return Coded.of([self._data[start:end].decode() for start, end in spans])
        window = np.ndarray(len(self._data) - 7, "<u8", self._data, strides=(1,))
        words = [window[skip:][starts] & _LOW_BYTES.take(lengths - skip, mode="clip") for skip in range(0, widest, 8)]
        firsts, codes = _distinct(words)
        lines = np.stack([*(word[firsts] for word in words), np.full(len(firsts), ord("\n"), np.uint64)], 1)
        text = lines.astype("<u8", copy=False).tobytes().translate(None, b"\0").decode()
        return Coded(text[:-1].split("\n"), codes)


def _distinct(words: Words) -> tuple[Ints, Ints]:
    """The first row of each distinct cell, in order, and for each row the number of its cell."""
    changes = np.ones(len(words[0]), bool)  # Rows often repeat the one above.
    changes[1:] = np.logical_or.reduce([word[1:] != word[:-1] for word in words])
    heads = np.flatnonzero(changes)
    first = _first_alike([word[heads] for word in words])
    is_first = first == np.arange(len(heads))
    return heads[is_first], np.repeat((np.cumsum(is_first) - 1)[first], np.diff(heads, append=len(changes)))


def _first_alike(words: Words) -> Ints:
    """For each cell the first that equals it. By hashing, as a sort takes several times as long.

    A slot goes to the first cell that falls in it. Those that differ from that cell are hashed again in the next round.
    """
    first = np.empty(len(words[0]), np.int64)
    waiting, keys = np.arange(len(first)), np.zeros(len(first), np.uint64)
    while count := len(waiting):
        for word in words:
            keys += word
            keys ^= keys >> np.uint64(32)
            keys *= np.uint64(0x9E3779B97F4A7C15)
        slots = (keys >> np.uint64(64 - count.bit_length())).view(np.int64)
        holders = np.full(1 << count.bit_length(), count, np.int32)
        np.minimum.at(holders, slots, np.arange(count, dtype=np.int32))
        holder = holders[slots]
        first[waiting] = waiting[holder]
        left = np.flatnonzero(np.logical_or.reduce([word[holder] != word for word in words]))
        waiting, keys, words = waiting[left], keys[left], [word[left] for word in words]
    return first
