"""A column as its distinct values and a code for each row, so that each value is parsed once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from takeapart.arrays import Flags, Floats, Ints
from takeapart.tables import limits

T = TypeVar("T", bound=np.generic)


@dataclass(frozen=True)
class Coded:
    """A column as its distinct values, and for each row which one it holds."""

    values: list[Any]
    codes: Ints

    @classmethod
    def of(cls, column: Sequence[Any]) -> "Coded":
        index: dict[Any, int] = {}
        firsts = np.fromiter(map(index.setdefault, column, range(len(column))), np.int64, len(column))
        return cls(list(index), np.cumsum(firsts == np.arange(len(column)))[firsts] - 1)

    def cells(self) -> list[Any]:
        return list(map(self.values.__getitem__, self.codes.tolist()))

    @cached_property
    def is_clean(self) -> bool:
        """Whether all values are names that need no trimming and are no blanks, found for all at once."""
        try:
            text = "\n".join(["", *self.values, ""])
        except TypeError:
            return False
        if not text.isascii() or "Err:" in text or "E+" in text:
            return False
        raw = np.frombuffer(text.encode(), np.uint8)
        breaks = np.flatnonzero((raw < ord(" ")) | (raw > ord("~")))
        return bool(
            len(breaks) == len(self.values) + 1  # Else a value holds a character that cannot be printed.
            and {*b"-# \n"}.isdisjoint(raw[breaks[:-1] + 1].tobytes())
            and b" " not in raw[breaks[1:] - 1].tobytes()
            and np.diff(breaks).max(initial=0) - 1 <= limits.CELL_LENGTH
        )

    @cached_property
    def blank(self) -> Flags:
        if self.is_clean:
            return np.zeros(len(self.codes), bool)
        return self._spread(np.array([value is None for value in self.values], bool))

    def first_rows(self) -> Ints:
        """For each value the first row that holds it, or -1."""
        rows = np.full(len(self.values), len(self.codes))
        np.minimum.at(rows, self.codes, np.arange(len(self.codes)))
        return np.where(rows < len(self.codes), rows, -1)

    def floats(self, blank: float = math.nan) -> Floats:
        return self._spread(np.array([blank if value is None else value for value in self.values], float))

    def _spread(self, by_value: NDArray[T]) -> NDArray[T]:
        return np.broadcast_to(by_value, len(self.codes)) if len(by_value) == 1 else by_value[self.codes]
