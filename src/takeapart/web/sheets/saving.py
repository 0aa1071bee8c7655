"""A job's tables as a workbook, errors and all. What was chosen with a click is in its names and headers."""

import datetime
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import IGNORE, stated_column, words
from takeapart.tables.cells.columns.layouts import Layout
from takeapart.tables.cells.values import CURRENCIES, MONEY, CellError, Notation, decimal_mark_shown, parse_number
from takeapart.tables.files.grid import Cell, Grid
from takeapart.tables.files.writers import Value, add_sheet, workbook
from takeapart.web.sheets.understood import header_row

LONGEST_NAME = 31


def write_workbook(path: Path, grids: Mapping[str, Grid], layouts: Mapping[str, Layout | None]) -> None:
    with workbook(path) as book:
        taken: set[str] = set()
        for one, grid in grids.items():
            layout = layouts[one]
            name = _free_name(_name(grid, layout), taken)
            top = layout.header_row if layout else header_row(grid)
            header, *rows = _rows(layout) if layout else [list(map(_value, row)) for row in grid.rows[top:]] or [[]]
            above = [list(map(_value, row)) for row in grid.rows[:top]]
            if layout and layout.table.form and layout.product not in name:
                above.append([layout.product])  # Too long or too odd for a sheet's name.
            width = max(1, *map(len, [*above, header, *rows]))
            titles = [*map(str, header), *[""] * (width - len(header))]
            add_sheet(book, name, titles, rows, above=above)


def _name(grid: Grid, layout: Layout | None) -> str:
    if layout is None:
        return f"read me, {grid.name}" if grid.chosen.table == IGNORE else grid.name
    return "-".join(filter(None, (layout.table.name, layout.product)))


def _free_name(wanted: str, taken: set[str]) -> str:
    name = first = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:LONGEST_NAME].strip("' ") or "sheet"
    number = 1
    while name.casefold() in taken or name.casefold() == "history":  # Excel keeps that one for itself.
        number += 1
        name = f"{first[: LONGEST_NAME - 4]} {number}"
    taken.add(name.casefold())
    return name


def _rows(layout: Layout) -> Iterator[list[Value]]:
    """From the header down. Figures become numbers, since a workbook does not say how text is to be read."""
    grid, table = layout.grid, layout.table
    header: list[Value] = [_title(layout, at) for at in range(len(layout.headers))]
    numeric = {layout.positions.get(column.name, -1) for column in table.readable if column.kind in schema.NUMERIC}
    marks = {decimal_mark_shown(cell) for at in numeric - {-1} for cell in layout.column(at).values}
    notation = Notation(lambda: "".join(marks), decimal_point=grid.decimal_point)
    product = [layout.product] * (bool(layout.missing) and bool(layout.product) and not table.form)
    yield ["product"] * len(product) + header
    for number, row in enumerate(grid.rows[layout.header_row + 1 :], layout.header_row + 1):
        cells = [_figure(cell, notation) if at in numeric else _value(cell) for at, cell in enumerate(row)]
        is_line = number >= layout.first_line and any(cell != "" for cell in cells)
        yield [*(name * is_line for name in product), *cells]
        product = [name * (not is_line) for name in product]  # On a row of totals it would make that a step.


def _title(layout: Layout, at: int) -> str:
    """With the currency that a number format gave it, and what it was chosen to be."""
    (header, stated), grid = stated_column(layout.headers[at]), layout.grid
    is_money = any(one.kind in MONEY and layout.positions.get(one.name) == at for one in layout.table.readable)
    sign = next((sign for where, sign in sorted(grid.signs) if where == at and sign.casefold() in CURRENCIES), "")
    header += f" {sign}" * (is_money and bool(sign) and CURRENCIES.keys().isdisjoint(words(header)))
    target = grid.chosen.columns.get(at, stated).rpartition(".")[2]
    return f"{header} (read as {target})" if re.fullmatch(r"[\w:]+", target := target.replace(" ", "_")) else header


def _figure(cell: Cell, notation: Notation) -> Value:
    if isinstance(cell, str) and re.fullmatch(r"-?[\d.,]+", cell.strip()):
        try:
            return parse_number(cell, "signed number", notation)
        except CellError:
            pass
    return _value(cell)


def _value(cell: Cell) -> Value:
    if isinstance(cell, datetime.timedelta):
        return f"{cell.total_seconds():.15g} s"
    return cell if isinstance(cell, str | int | float) else str(cell)
