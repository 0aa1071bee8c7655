"""Where a table's header row and columns stand in a grid, going by --column, an export's profile and the schema."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from takeapart.errors import Fault, InputError
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import (
    IGNORE,
    PERCENT,
    asked_column,
    column_for,
    header_key,
    stated_column,
    stated_unit,
    words,
)
from takeapart.tables.cells.references import as_whole
from takeapart.tables.cells.values import CURRENCIES, DASHES, MINUTES_IN, PIECES, is_not_applicable
from takeapart.tables.files.coded import Coded
from takeapart.tables.files.grid import HEADER_CELLS, HEADER_ROWS, Cell, Grid, is_blank
from takeapart.tables.files.pictures import MODEL_ENDINGS
from takeapart.tables.files.plain_csv import PlainRows
from takeapart.tables.profiles import Profile, profiles
from takeapart.tables.schema import Column, Table

ASKED, BY_PROFILE = -200, -100  # Ranks of a header, which go before all those of the schema.
_FIRST_ROWS = 200
_UNITS = {*MINUTES_IN, *CURRENCIES, *PERCENT, *PIECES, "kg", "g", "mm", "cm", "m", "nm", "l", "per", "in", "stk"}


@dataclass(eq=False)
class Layout:
    grid: Grid
    table: Table
    header_row: int
    positions: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    ranks: dict[str, float] = field(default_factory=dict)  # 0 is the column's own name. An inferred one has none.
    runners_up: dict[str, list[int]] = field(default_factory=dict)  # Less likely headers for a column.
    duplicates: list[tuple[str, int]] = field(default_factory=list)  # Equally likely ones.
    joined: list[int] = field(default_factory=list)  # Further columns of predecessors.
    ignored: set[int] = field(default_factory=set)
    profile: Profile | None = None
    unit_row: Sequence[Cell] = ()  # Under the header.
    description: tuple[str, int] | None = None  # A column of identifiers, and where the same items stand in words.
    doubts: list[tuple[str, Fault]] = field(default_factory=list)  # Columns that must not be left to their default.
    is_complete: bool = False  # Its missing columns have been looked for.
    product: str = ""  # Where no column names it.
    _columns: dict[int, Coded] = field(default_factory=dict)

    @cached_property
    def headers(self) -> list[str]:
        return [" ".join(str(cell).split()) for cell in self.grid.rows[self.header_row]]

    @property
    def first_line(self) -> int:
        return self.header_row + 1 + bool(self.unit_row)

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.table.columns if column.needed and column.name not in self.positions]

    @property
    def is_readable(self) -> bool:
        return all(column.from_file for column in self.missing)

    @property
    def found_or_doubted(self) -> set[str]:
        return self.positions.keys() | {name for name, _ in self.doubts}

    @property
    def renamed(self) -> list[str]:
        """The columns that were found under another name, unasked."""
        return [name for name in self.positions if self.ranks.get(name) not in (0, ASKED)]

    @property
    def spare(self) -> list[int]:
        taken = {*self.positions.values(), *self.ignored, *self.joined, *(at for _, at in self.duplicates)}
        return [at for at in range(len(self.headers)) if at not in taken]

    @property
    def fit(self) -> tuple[bool, int, int]:
        found = sum(column.name in self.positions for column in self.table.columns)
        return not self.missing, found - len(self.missing), -len(self.renamed)

    def title(self, at: int) -> str:
        """A header with the unit that stands below it."""
        return f"{self.headers[at]} {self.unit_row[at] if at < len(self.unit_row) else ''}".strip()

    def column(self, at: int) -> Coded:
        if at not in self._columns:
            rows = self.grid.rows
            self._columns[at] = (
                rows.column(at, self.first_line)
                if isinstance(rows, PlainRows)
                else Coded.of([row[at] if at < len(row) else "" for row in islice(rows, self.first_line, None)])
            )
        return self._columns[at]

    def values(self, at: int) -> list[Cell]:
        """The first of a column's different values, without those that say nothing."""
        return list(islice(filter(says_something, self.column(at).values), _FIRST_ROWS))

    def first_cells(self, at: int) -> list[Cell]:
        return [
            row[at] if at < len(row) else "" for row in self.grid.rows[self.first_line : self.first_line + _FIRST_ROWS]
        ]

    def are_alike(self, columns: Sequence[int]) -> bool:
        return all(self.column(at).cells() == self.column(columns[0]).cells() for at in columns[1:])

    def join(self, at: int, others: Sequence[int]) -> None:
        """Make several columns one list."""
        if others:
            rows = zip(*(self.column(k).cells() for k in (at, *others)), strict=True)
            self._columns[at] = Coded.of(["; ".join(map(as_text, filter(says_something, row))) for row in rows])
            self.joined += others

    def assign(self, name: str, at: int) -> None:
        """For a column that is inferred, and not found by its name."""
        self.positions[name] = at
        self.units[name] = _unit_in(self.title(at), self.table, name)
        self.ranks.pop(name, None)


def says_something(cell: Cell) -> bool:
    return not (is_blank(cell) or (isinstance(cell, str) and cell.strip() in DASHES) or is_not_applicable(cell))


def as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def are_line_numbers(cells: Sequence[Cell]) -> bool:
    """Whether they count 1, 2, 3 or 10, 20, 30 with few gaps, perhaps anew in each assembly or as 1.1, 1.2."""
    texts = [as_whole(as_text(cell)) for cell in cells if says_something(cell)]
    found = (re.fullmatch(r"(?:([-.,:\d]+)[-.,:])?(\d{1,4})", text.removesuffix(".")) for text in texts)
    parents = {None, *texts}
    numbers = [int(match[2]) for match in found if match and match[1] in parents]
    if not numbers or len(numbers) < len(texts) - (len(texts) > 2):  # One may be the word Total.
        return False
    step = math.gcd(*numbers, 10)
    return numbers[0] <= 2 * step and max(numbers) <= step * (2 * len(set(numbers)) + 2)


def find_layout(grid: Grid, table: Table, mapping: Mapping[str, str]) -> Layout | None:
    layouts = [_match(grid, table, row, mapping) for row in _header_rows(grid)]
    # One known word among figures is more likely a row of data.
    likely = [one for one in layouts if len(one.positions) > 1 or not any(map(is_figure, one.headers))]
    layouts = likely if table is not schema.MATRIX and any(one.positions for one in likely) else layouts
    best = max(layouts, key=lambda layout: (*layout.fit, len(layout.positions) or _words_in(layout)), default=None)
    return _matrix_by_shape(grid) if best and table is schema.MATRIX and best.missing else best


def is_figure(text: str) -> bool:
    return text.replace(".", "").isdecimal()


def _words_in(layout: Layout) -> int:
    """Where no header is known, the first row with the most words is the likeliest."""
    return sum(any(map(str.isalpha, header)) for header in layout.headers)


def _matrix_by_shape(grid: Grid) -> Layout:
    """For a matrix whose corner is blank or has any word in it. Its header is its first full row."""
    filled = {
        row: [at for at, cell in enumerate(grid.rows[row]) if not is_blank(cell)]
        for row in range(len(grid.rows))[: _header_rows(grid)[-1] + 3]
    }
    last = max(columns[-1] for columns in filled.values() if columns)
    header = 0 if grid.keyed else next(row for row, columns in filled.items() if last in columns)
    corner = min(columns[0] for row, columns in filled.items() if row >= header and columns)
    return Layout(grid, schema.MATRIX, header, {"item": corner}, ranks={"item": 0})


def _header_rows(grid: Grid) -> list[int]:
    if grid.chosen.header is not None:
        return [grid.chosen.header]
    filled = (number for number, row in enumerate(grid.rows) if not all(map(is_blank, row)))
    rows = list(islice(filled, 1 if grid.keyed else HEADER_ROWS))
    wide = (at for at, row in enumerate(rows, 1) if sum(cell != "" for cell in grid.rows[row]) > HEADER_CELLS)
    return rows[: next(wide, None)]


def _match(grid: Grid, table: Table, row: int, mapping: Mapping[str, str]) -> Layout:
    layout = Layout(grid, table, row)
    headers = {at: str(cell) for at, cell in enumerate(grid.rows[row]) if not is_blank(cell)}
    known: dict[str, tuple[int, str]] = {}
    if (profile := _profile(tuple(headers.values()))) and profile.table == table.name:
        if profile.form != table.form:
            return layout
        if profile.refusal:
            raise InputError(Fault(profile.refusal, grid.place(row)))
        layout.profile = profile
        known = {header_key(h): (k, name) for name, own in profile.columns.items() for k, h in enumerate(own)}
    candidates: list[tuple[float, int, str, str]] = []
    for at, header in headers.items():
        key = header_key(header)
        own, stated = stated_column(header)
        chosen = grid.chosen.columns.get(at, stated)
        target = chosen or mapping.get(key, "")
        if target.removeprefix(f"{table.name}.") == IGNORE:
            layout.ignored.add(at)
        elif target and (asked := asked_column(target, table)):
            unit = asked[1] or _unit_in(own, table, asked[0]) * bool(chosen)
            candidates.append((ASKED, at, asked[0], unit))
        elif key in known:
            candidates.append((BY_PROFILE + known[key][0], at, known[key][1], "?" * (known[key][1] == "minutes")))
        elif table is schema.NUMBERED_BOM and key in ("item", "no", "line") and _numbers_rows(layout, at):
            candidates.append((9, at, "position", ""))
        elif not layout.profile or layout.profile.other_headers or key == "yield":
            found = column_for(header, table)
            if found and not _is_belied(layout, at, *found[:2]):
                candidates.append((found[0], at, *found[1:]))
    for rank, at, name, unit in sorted(candidates):
        if name not in layout.ranks:
            layout.ranks[name], layout.positions[name], layout.units[name] = rank, at, unit
        elif rank == layout.ranks[name]:
            layout.duplicates.append((name, at))
        else:
            layout.runners_up.setdefault(name, []).append(at)
    if table is schema.NUMBERED_BOM and layout.positions.keys() & {"item", "position"} == {"item"}:
        outline = next((at for at in layout.spare if is_outline(layout.first_cells(at))), None)
        if outline is not None:
            layout.assign("position", outline)
    if layout.positions and table is not schema.MATRIX and not grid.keyed:
        _take_unit_row(layout)
    return layout


def _unit_in(header: str, table: Table, name: str) -> str:
    column = next(column for column in table.readable if column.name == name)
    return (column.kind in schema.NUMERIC and stated_unit(header, column)) or ""


def _numbers_rows(layout: Layout, at: int) -> bool:
    cells = layout.first_cells(at)
    dotted = (re.fullmatch(r"\d{1,4}(?:[.,]\d{1,4})*\.?", as_text(cell)) for cell in cells if says_something(cell))
    return are_line_numbers(cells) or (all(dotted) and header_key(layout.headers[at]) not in ("item", "no", "line"))


def _is_belied(layout: Layout, at: int, rank: float, name: str) -> bool:
    """Whether the cells show a known header to mean something else, as Item No or Model often do."""
    if name == "position":
        return bool(rank) and not _numbers_rows(layout, at)
    if name == "model":
        names = [as_text(cell).lower() for cell in layout.first_cells(at) if says_something(cell)]
        return bool(names) and not any(one.endswith(MODEL_ENDINGS) for one in names)
    return False


def is_outline(cells: Sequence[Cell]) -> bool:
    """Under any header, 1 and then 1.1 show a structure."""
    texts = [as_text(cell) for cell in cells if says_something(cell)]
    return any(below in (f"{text}.1", f"{text}-1") for text, below in pairwise(texts)) and are_line_numbers(cells)


def _take_unit_row(layout: Layout) -> None:
    below = layout.grid.rows[layout.header_row + 1 : layout.header_row + 2]
    stated = {at: str(cell) for cells in below for at, cell in enumerate(cells) if says_something(cell)}
    names = {layout.positions.get(column.name) for column in layout.table.columns if column.kind == "name"}
    if not stated or names & stated.keys() or not all({*words(cell)} <= _UNITS for cell in stated.values()):
        return
    layout.unit_row = below[0]
    for column in layout.table.columns:
        if column.kind in schema.NUMERIC and (at := layout.positions.get(column.name)) in stated:
            layout.units[column.name] = stated_unit(layout.title(at), column) or layout.units[column.name]


@lru_cache(maxsize=2 * HEADER_ROWS)  # Each row is asked about once for every table.
def _profile(headers: tuple[str, ...]) -> Profile | None:
    if len(headers) < 2:
        return None
    spelt = {stated_column(header)[0].strip() for header in headers}
    keys = {*map(header_key, spelt)}
    for profile in profiles():
        found = (any(h in spelt if profile.as_spelt else header_key(h) in keys for h in mark) for mark in profile.marks)
        if all(found) and keys.isdisjoint(map(header_key, profile.without)):
            return profile
    return None
