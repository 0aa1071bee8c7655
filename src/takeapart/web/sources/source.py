"""Opened files, with edits to their supply, demand and resources."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from takeapart.errors import Fault, InputError, Place
from takeapart.problem import Problem
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.layouts import Layout
from takeapart.tables.cells.columns.recognition import recognise
from takeapart.tables.files.grid import Cell, Grid, column_letters, is_blank
from takeapart.tables.findings import Findings
from takeapart.tables.read import read
from takeapart.web.guards import described
from takeapart.web.transfers import Opened

EDITABLE = (schema.SUPPLY, schema.DEMAND, schema.RESOURCES)
MOST_NEW_ROWS = 10_000
EXCERPT_COLUMNS = 12
_MISFIT = "the edits do not fit these tables. Undo all edits, and make them again."

# By grid, row and column, all counted from 0. A row of None is removed; a row past the end is new.
Edits = Mapping[int, Mapping[int, Mapping[int, str] | None]]


@dataclass(frozen=True)
class Editable:
    """A supply, demand or resources table. Columns that it lacks are offered after its own."""

    layout: Layout

    @property
    def width(self) -> int:
        return len(self.layout.headers)

    @property
    def columns(self) -> dict[int, schema.Column]:
        known = self.layout.positions
        absent = [column for column in self.layout.table.columns if column.name not in known]
        return {
            known[column.name] if column.name in known else self.width + absent.index(column): column
            for column in self.layout.table.columns
        }

    def header(self, at: int) -> str:
        return self.layout.headers[at] if at < self.width else self.columns[at].name

    def shown(self) -> dict[str, Any]:
        grid, columns = self.layout.grid, self.columns
        body = list(enumerate(grid.rows))[self.layout.first_line :]
        return {
            "table": self.layout.table.name,
            "place": str(grid.place()) if grid.file else "",
            "note": self.layout.table.note,
            "columns": [
                {
                    "at": at,
                    "name": self.header(at),
                    "note": column.note,
                    "numeric": column.kind in schema.NUMERIC,
                }
                for at, column in columns.items()
            ],
            "rows": [
                {
                    "at": at,
                    "number": grid.place(at).row,
                    "cells": {k: _text(row[k]) for k in columns if k < min(len(row), self.width)},
                }
                for at, row in body
                if not all(map(is_blank, row))
            ],
            "end": len(grid.rows),
        }

    def edited(self, changes: Mapping[int, Mapping[int, str] | None]) -> Grid:
        """Rows stay where they were, so that an error names the row that the file has."""
        grid, top, width, columns = self.layout.grid, self.layout.header_row, self.width, self.columns
        touched = {at for cells in changes.values() for at in cells or ()}
        if not touched <= columns.keys() or not all(top < at < len(grid.rows) + MOST_NEW_ROWS for at in changes):
            raise InputError(_MISFIT)
        added = sorted(at for at in touched if at >= width)
        place = {at: at if at < width else width + added.index(at) for at in touched}
        rows = [*grid.rows, *[()] * (max(changes) + 1 - len(grid.rows))]
        padded: list[list[Cell]] = [
            [*row[:width], *[""] * (width - len(row)), *[""] * len(added), *row[width:]] for row in rows
        ]
        padded[top][width : width + len(added)] = [self.header(at) for at in added]
        for at, cells in changes.items():
            if cells is None:
                padded[at] = [""] * len(padded[at])
            for column, text in (cells or {}).items():
                padded[at][place[column]] = text
        return replace(grid, rows=padded)


class Source:
    def __init__(self, opened: Opened) -> None:
        grids, columns = opened.grids, opened.columns
        self.name, self.grids, self.warnings, self.columns = opened.name, grids, opened.warnings, columns
        self.layouts = {number: layout for number, grid in enumerate(grids) if (layout := _layout(grid, columns))}
        self.editable: dict[int, Editable] = {}
        for table in EDITABLE:
            own = {number: layout for number, layout in self.layouts.items() if layout.table is table}
            if not own:
                blank = Grid([table.needed], sheet=table.name, decimal_point=True)
                positions = {name: at for at, name in enumerate(table.needed)}
                own = {-1 - len(self.editable): Layout(blank, table, 0, positions)}
            self.editable |= {number: Editable(layout) for number, layout in own.items()}

    def shown(self) -> dict[str, Any]:
        tables = [{"key": number} | table.shown() for number, table in self.editable.items()]
        # By this a caller knows that files opened anew are the ones that its edits belong to.
        fingerprint = hashlib.sha256(json.dumps(tables).encode()).hexdigest()
        return {"name": self.name, "tables": tables, "fingerprint": fingerprint}

    def problem(self, edits: Edits) -> Problem:
        problem = read(*self._grids(edits).values(), columns=self.columns)
        return replace(problem, warnings=(*self.warnings, *problem.warnings))

    def _grids(self, edits: Edits) -> dict[int, Grid]:
        if not edits.keys() <= self.editable.keys():
            raise InputError(_MISFIT)
        changed = {number: self.editable[number].edited(changes) for number, changes in edits.items() if changes}
        return dict(enumerate(self.grids)) | changed

    def located(self, faults: Iterable[Fault], edits: Edits) -> list[dict[str, Any]]:
        """Each fault with its cell if that can be edited here, or else with its row as the file has it."""
        grids = dict(enumerate(self.grids))
        with suppress(InputError):
            grids = self._grids(edits)
        numbers = {(grid.file, grid.sheet): number for number, grid in grids.items()}
        found = []
        for fault in faults:
            number = numbers.get((fault.place.file, fault.place.sheet))
            found.append(described(fault) | ({} if number is None else self._where(number, grids[number], fault.place)))
        return found

    def _where(self, number: int, grid: Grid, place: Place) -> dict[str, Any]:
        rows = range(grid.first_row, grid.first_row + len(grid.rows))
        if place.row is None or place.row not in rows:
            return {}
        at, layout = rows.index(place.row), self.layouts.get(number)
        if (table := self.editable.get(number)) and at > table.layout.header_row:
            column = next((k for k in table.columns if place.column in (table.header(k), table.columns[k].name)), None)
            return {"cell": {"table": number, "row": at, "column": column}}
        cells = [_text(cell)[:80] for cell in grid.rows[at]]
        titles = list(layout.headers) if layout and at > layout.header_row else []
        titles += map(column_letters, range(len(titles), len(cells)))
        marked = titles.index(place.column) if place.column in titles else -1
        span = slice(start := max(0, marked + 1 - EXCERPT_COLUMNS), start + EXCERPT_COLUMNS)
        return {"excerpt": {"row": place.row, "titles": titles[span], "cells": cells[span], "marked": marked - start}}


def _layout(grid: Grid, columns: Mapping[str, str]) -> Layout | None:
    """Why a grid holds no table is for `read` to say."""
    try:
        return recognise(grid, {header_key(k): v for k, v in columns.items()}, Findings())
    except InputError:
        return None


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
