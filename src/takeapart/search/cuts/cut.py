"""Cuts: rows that every whole-unit plan obeys and the linear solution breaks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats, Ints, offsets
from takeapart.model.matrix import Row
from takeapart.model.operations import add_operations
from takeapart.model.program import Program

MOST_MAKERS = 300  # A cut needs every operation that makes its item in the working set.


class Cut(NamedTuple):
    """`values . x[columns] >= lower`. A column may come more than once."""

    columns: Ints
    values: Floats
    lower: float


def add_cuts(program: Program, cuts: Sequence[Cut]) -> None:
    # Scaled to a largest coefficient of 1, and eased by more than their own rounding error.
    scales = np.array([np.abs(cut.values).max() for cut in cuts])
    lower = np.array([cut.lower for cut in cuts]) / scales
    rows = program.add_rows(Row.CUT, len(cuts), lower - 1e-9 * (1 + np.abs(lower)), np.inf)
    lengths = [len(cut.columns) for cut in cuts]
    values = np.concatenate([cut.values for cut in cuts]) / scales.repeat(lengths)
    program.add_entries((rows.repeat(lengths), np.concatenate([cut.columns for cut in cuts]), values))


class Inflows:
    """The columns that add to the stock of some items. Making one brings all their makers into the program."""

    def __init__(self, program: Program, items: Iterable[int]) -> None:
        network = program.network
        makers = np.bincount(network.output, minlength=network.nodes)
        for product in program.unlisted:  # There is no end to its trees.
            makers[product.items] = MOST_MAKERS + 1
        self.program = program
        self.items = {item for item in items if program.linking[item] and makers[item] <= MOST_MAKERS}
        for period in range(program.periods):
            add_operations(program, period, network.makers(np.array(sorted(self.items), int)))
        model = program.model()
        adding = np.flatnonzero(model.value > 0)
        adding = adding[np.argsort(model.row[adding], kind="stable")]
        self._first = offsets(np.bincount(model.row[adding], minlength=model.rows))
        self._columns, self._values = model.column[adding], model.value[adding]

    def of(self, item: int, period: int) -> tuple[Ints, Floats]:
        row = self.program.stock_row[period, item]
        span = slice(self._first[row], self._first[row + 1])
        return self._columns[span], self._values[span]
