"""Cells as a file holds them, before anything is known of their meaning."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from takeapart.errors import Place

HEADER_ROWS = 30  # A header is looked for among so many, as titles may stand above it.
HEADER_CELLS = 300  # Matching is slow on thousands of columns, and only a matrix has more than these.


@dataclass(frozen=True, slots=True)
class Broken:
    """A cell with no usable value. It is an error only in a column that is read."""

    why: str

    def __str__(self) -> str:
        return "#ERROR"


Cell = str | float | datetime.date | datetime.timedelta | Broken  # Blank is "".


@dataclass(frozen=True)
class Choices:
    """What a person has said of a grid. It goes before all that its name and headers suggest."""

    table: str = ""
    product: str = ""  # Where no column names it.
    header: int | None = None  # Its index among the rows.
    columns: Mapping[int, str] = field(default_factory=dict)  # By position, as --column would give them.


@dataclass(frozen=True, eq=False)
class Grid:
    rows: Sequence[Sequence[Cell]]
    file: str = ""
    sheet: str = ""
    first_row: int = 1  # The number of rows[0].
    keyed: bool = False  # Made from records: rows[0] is the header, and there are no titles or totals.
    decimal_point: bool = False  # 1.234 is a decimal unless other cells say otherwise.
    folder: str | None = "."  # Where the files that its cells name are looked for. None: nowhere, as for an upload.
    pictures: Mapping[str, str] = field(default_factory=dict)  # With no folder, the path for each usable name.
    derived: bool = False  # Worked out from a file that has no sheets or rows to point at.
    chosen: Choices = field(default_factory=Choices)
    signs: frozenset[tuple[int, str]] = frozenset()  # By column, what number formats print beside figures, such as €.

    @property
    def name(self) -> str:
        return self.sheet or Path(self.file).stem

    def place(self, row: int | None = None, column: str = "") -> Place:
        if self.derived:
            return Place(self.file)
        if row is not None:
            row = self.first_row + row or None
        return Place(self.file, self.sheet, row, column)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def column_letters(column: int) -> str:
    """A spreadsheet's name for the column with this index."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters = chr(ord("A") + letter) + letters
        column -= 1
    return letters
