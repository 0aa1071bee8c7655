"""The rows and columns of a program as they are added, with what each stands for."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from takeapart.arrays import Flags, Ints
from takeapart.model.solver.standard_form import Model

Entries = tuple[ArrayLike, ArrayLike, ArrayLike]  # Rows, columns and values.


class Column(IntEnum):
    """Those up to SETUP are work. The others buy, deliver or keep stock."""

    OPERATION = 0
    STEP = 1
    OPEN = 2
    BUILD = 3
    CHOICE = 4  # 1 for the work that the batch with all the rest gets,
    FRACTION = 5  # and the fraction of a unit that it is done on.
    SETUP = 6
    BUY = 7
    SHORT = 8
    CARRY = 9
    CLEAR = 10
    TAKE = 11
    GAIN = 12  # Only in what-if questions.
    BATCH = 13  # Only where batches are counted: 1 if there is one.
    ARC = 14  # Of a diagram for some of a sheet's steps.


class Row(IntEnum):
    STOCK = 0
    OPENED = 1
    ORDER = 2
    HOURS = 3
    SETUP = 4
    SHORT = 5
    CUT = 6
    NEED = 7
    REST = 8
    BATCH = 9
    DIAGRAM = 10


class _GrowingArray:
    """An array that is cheap to add to. What `values` gave earlier never changes."""

    def __init__(self, kind: type) -> None:
        self._room: NDArray[Any] = np.zeros(64, kind)
        self.size = 0

    @property
    def values(self) -> NDArray[Any]:
        return self._room[: self.size]

    def add(self, values: ArrayLike, count: int) -> None:
        if self.size + count > len(self._room):
            self._room = np.concatenate([self.values, np.zeros(self.size + count, self._room.dtype)])
        self._room[self.size : self.size + count] = values
        self.size += count

    def reset(self, values: NDArray[Any]) -> None:
        self._room, self.size = values, len(values)


class Matrix:
    """What a stock row has left over costs nothing: its value is folded into the costs of the others."""

    def __init__(self) -> None:
        self.offset = 0.0
        self.wide = False
        self.cost, self.upper = _GrowingArray(float), _GrowingArray(float)
        self.kind, self.owner, self.period = _GrowingArray(np.int8), _GrowingArray(int), _GrowingArray(int)
        self.whole = _GrowingArray(bool)
        self.row_lower, self.row_upper, self.row_value = (_GrowingArray(float) for _ in range(3))
        self.row_kind = _GrowingArray(np.int8)
        self._entries = _GrowingArray(int), _GrowingArray(int), _GrowingArray(float)

    def add_rows(self, kind: Row, count: int, lower: ArrayLike, upper: ArrayLike, value: ArrayLike = 0.0) -> Ints:
        """`value` is what each unit above `lower` fetches."""
        first = self.row_kind.size
        for array, values in (self.row_kind, kind), (self.row_lower, lower), (self.row_upper, upper):
            array.add(values, count)
        self.row_value.add(value, count)
        worth = self.row_value.values[first:]
        self.offset += float((worth[worth != 0] * self.row_lower.values[first:][worth != 0]).sum())
        return np.arange(first, first + count)

    def add_columns(
        self,
        kind: ArrayLike,
        count: int,
        owner: ArrayLike,
        period: ArrayLike,
        cost: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        whole: ArrayLike = True,
    ) -> Ints:
        """`owner` is the item that a column opens, builds, buys, misses, takes or keeps. Give its entries next."""
        for array, values in (self.kind, kind), (self.owner, owner), (self.period, period), (self.cost, cost):
            array.add(values, count)
        self.upper.add(upper, count)
        self.whole.add(whole, count)
        return np.arange(self.kind.size - count, self.kind.size)

    def add_entries(self, *triples: Entries) -> None:
        """Each entry lies in a row or a column that no model has yet."""
        parts = [np.broadcast_arrays(*map(np.atleast_1d, triple)) for triple in triples]
        rows, columns, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        height = self.row_kind.size
        cells, cell = np.unique(columns.astype(int) * height + rows.astype(int), return_inverse=True)
        values = np.bincount(cell, values, len(cells))
        columns, rows = np.divmod(cells[values != 0], height)
        values = values[values != 0]
        np.subtract.at(self.cost.values, columns, values * self.row_value.values[rows])
        for array, new in zip(self._entries, (rows, columns, values), strict=True):
            array.add(new, len(new))

    def close(self, columns: list[int]) -> None:
        """From now on they are 0."""
        upper = self.upper.values.copy()
        upper[columns] = 0.0
        self.upper.reset(upper)

    def drop_rows(self, dropped: Flags) -> Ints:
        """Returns where each remaining row now stands."""
        moved = np.cumsum(~dropped) - 1
        rows = self._entries[0]
        staying = ~dropped[rows.values]
        for array in self._entries:
            array.reset(array.values[staying])
        rows.reset(moved[rows.values])
        for array in self.row_kind, self.row_lower, self.row_upper, self.row_value:
            array.reset(array.values[~dropped])
        return moved

    def model(self) -> Model:
        rows, columns, values = (array.values for array in self._entries)
        return Model(
            self.offset,
            self.cost.values,
            np.zeros(self.cost.size),
            self.upper.values,
            self.whole.values,
            self.row_lower.values,
            self.row_upper.values,
            rows,
            columns,
            values,
            self.wide,
        )
