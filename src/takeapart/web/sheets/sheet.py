"""A sheet is a grid as JSON, with its cells as the file had them. The page edits it, and the reader reads it."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from takeapart.errors import Fault, InputError
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import IGNORE
from takeapart.tables.files.grid import Broken, Cell, Choices, Grid

Sheet = dict[str, Any]

MOST_ROWS, MOST_CELLS = 900_000, 6_000_000  # A browser scrolls no further.
TABLES = ("", *schema.NAMES, "scenarios", "log", "results", IGNORE)


def sheet_of(grid: Grid) -> Sheet:
    check_size(len(grid.rows), sum(map(len, grid.rows)), grid)
    return {
        "file": grid.file,
        "sheet": grid.sheet,
        "first_row": grid.first_row,
        "keyed": grid.keyed,
        "decimal_point": grid.decimal_point,
        "signs": sorted(grid.signs),
        "chosen": asdict(grid.chosen) | {"columns": {str(at): name for at, name in grid.chosen.columns.items()}},
        "rows": [[cell if type(cell) is str else _saved(cell) for cell in row] for row in grid.rows],
    }


def own_sheet(table: schema.Table, records: Sequence[Mapping[str, Any]]) -> Sheet:
    """One that no file stands behind, with every column."""
    header = [column.name for column in table.columns]
    rows = [[_own_cell(record.get(name)) for name in header] for record in records]
    return sheet_of(Grid([header, *rows], first_row=0, decimal_point=True, chosen=Choices(table.name, header=0)))


def grid_of(sheet: Sheet, pictures: Mapping[str, str] | None = None) -> Grid:
    """It has no folder, so it can name no file but the job's own pictures."""
    chosen = sheet["chosen"]
    own_name = "-".join(filter(None, (chosen["table"], chosen["product"])))
    return Grid(
        [[cell if type(cell) is str else _cell(cell) for cell in row] for row in sheet["rows"]],
        sheet["file"],
        sheet["sheet"] if sheet["file"] else own_name,
        sheet["first_row"],
        sheet["keyed"],
        sheet["decimal_point"],
        folder=None,
        pictures=pictures or {},
        chosen=Choices(**chosen | {"columns": {int(at): name for at, name in chosen["columns"].items()}}),
        signs=frozenset(map(tuple, sheet["signs"])),
    )


def check_size(rows: int, cells: int, grid: Grid) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        message = f"the app holds up to {MOST_ROWS:,} rows and {MOST_CELLS:,} cells in a table. Use takeapart plan."
        raise InputError(Fault(message, grid.place()))


def check_sheet(sheet: Sheet, rows: Iterable[Any]) -> None:
    """Raises TypeError, ValueError or KeyError for what the page would never send. Of the rows, it checks these."""
    if not all(type(row) is list for row in rows):
        raise TypeError
    grid = grid_of(sheet | {"rows": rows})
    chosen, header = grid.chosen, grid.chosen.header
    texts = [grid.file, grid.sheet, chosen.product, *chosen.columns.values(), *(sign for _, sign in grid.signs)]
    if chosen.table not in TABLES or any(type(text) is not str for text in texts) or type(grid.first_row) is not int:
        raise ValueError
    if header is not None and (type(header) is not int or not 0 <= header < len(sheet["rows"])):
        raise ValueError
    check_size(len(sheet["rows"]), sum(map(len, sheet["rows"])), grid)


def _own_cell(value: Any) -> Cell:
    return "" if value is None else ("yes" if value else "no") if isinstance(value, bool) else value


def _saved(cell: Cell) -> Any:
    if isinstance(cell, datetime.date):
        return {"text": cell.isoformat(), "is": "date"}
    if isinstance(cell, datetime.timedelta):
        return {"text": str(cell), "is": "time", "seconds": cell.total_seconds()}
    if isinstance(cell, Broken):
        return {"text": str(cell), "is": "error", "why": cell.why}
    if isinstance(cell, float) and not math.isfinite(cell):
        return "unlimited" if cell > 0 else str(cell)
    return str(cell) if isinstance(cell, int) and abs(cell) >= 1e15 else cell  # A browser would drop digits.


def _cell(saved: Any) -> Cell:
    if type(saved) in (int, float) and math.isfinite(saved):
        return float(saved)
    if saved["is"] == "date":
        return (datetime.datetime if "T" in saved["text"] else datetime.date).fromisoformat(saved["text"])
    return datetime.timedelta(seconds=saved["seconds"]) if saved["is"] == "time" else Broken(str(saved["why"]))
