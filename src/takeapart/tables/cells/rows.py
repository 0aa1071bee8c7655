"""From a layout to typed rows. Each distinct cell is parsed once, so that long tables stay quick."""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from takeapart.arrays import Flags
from takeapart.phrases import listed_in_quotes, quoted
from takeapart.tables import limits, schema
from takeapart.tables.cells import periods
from takeapart.tables.cells.blanks import without_blanks
from takeapart.tables.cells.columns.header_notes import report_headers
from takeapart.tables.cells.columns.indentation import indent
from takeapart.tables.cells.columns.layouts import Layout, as_text, is_outline
from takeapart.tables.cells.table_rows import Rows
from takeapart.tables.cells.totals import is_total
from takeapart.tables.cells.values import (
    CURRENCIES,
    DASHES,
    NO_UNIT,
    TWO_CLOCKS,
    CellError,
    Notation,
    decimal_mark_shown,
    is_not_applicable,
    parse_cell,
)
from takeapart.tables.files.coded import Coded
from takeapart.tables.files.grid import column_letters, is_blank
from takeapart.tables.files.plain_csv import PlainRows
from takeapart.tables.findings import Findings
from takeapart.tables.schema import Column


def read_rows(layout: Layout, findings: Findings, others: Sequence[Layout] = ()) -> Rows:
    """`others` are all the tables of the input, which may settle what this one leaves in doubt."""
    grid, table = layout.grid, layout.table
    _check_widths(layout, findings)
    _warn_of_data_above(layout, findings)
    used = {name: layout.column(at) for name, at in layout.positions.items()}
    lines = np.arange(layout.first_line, len(grid.rows))
    skip = _rows_without_data(layout, used, others, findings)
    if skip.any():
        lines = lines[~skip]
        used = {name: Coded.of(Coded(c.values, c.codes[~skip]).cells()) for name, c in used.items()}
    if "outline_level" in used:
        used = _with_depths(used, layout)
    report_headers(layout, len(lines), others, findings)
    rows = Rows(layout, lines, {})

    @cache
    def shown_mark() -> str:
        numeric = (c.name for c in table.readable if c.kind in schema.NUMERIC and c.name in used)
        shown = {decimal_mark_shown(cell) for name in numeric for cell in used[name].values} - {""}
        return "".join(shown)

    faulty, absent = {}, Coded([""], np.zeros(len(lines), np.int64))
    for column in table.readable:
        coded = used.get(column.name, Coded([layout.product], absent.codes) if column.from_file else absent)
        notation = Notation(shown_mark, layout.units.get(column.name, ""), grid.decimal_point)
        rows.columns[column.name], faulty[column.name] = _parse_column(coded, column, notation, rows, others, findings)
    _check_duplicates(layout, findings)
    return without_blanks(rows, faulty, findings)


def _check_widths(layout: Layout, findings: Findings) -> None:
    grid, width = layout.grid, len(layout.headers)
    if isinstance(grid.rows, PlainRows):  # Its rows are all alike, and its size is checked.
        return
    body = grid.rows[layout.first_line :]
    limits.check_size(len(body), len(body) * width, grid.place())
    for line, row in enumerate(body, layout.first_line):
        if len(row) > width and not all(map(is_blank, row[width:])):
            findings.error(
                f"the row has more cells than the header: {listed_in_quotes(row[width:], 3)}. "
                "Put quotes around a cell that holds the separator, such as a decimal comma.",
                grid.place(line),
            )


def _check_duplicates(layout: Layout, findings: Findings) -> None:
    """Two headers for one column do no harm where the second is empty or says the same."""
    for name, at in layout.duplicates:
        first = layout.positions[name]
        if not all(map(is_blank, layout.column(at).values)) and not layout.are_alike([first, at]):
            findings.error(
                f'{quoted(layout.headers[first])} and {quoted(layout.headers[at])} are both the column "{name}". '
                "Keep one.",
                layout.grid.place(layout.header_row, column_letters(at)),
            )


def _with_depths(used: dict[str, Coded], layout: Layout) -> dict[str, Coded]:
    """Outline levels as numbers. A summary row loses its work: it only adds up its subtasks, often in days."""
    cells = used["outline_level"].cells()
    levels = [as_text(cell) for cell in cells]
    if layout.positions["outline_level"] == layout.positions["step"]:
        levels = [level and str(indent(cell) // 2) for cell, level in zip(cells, levels, strict=True)]
    elif is_outline(cells):
        levels = [level and str(len(re.findall(r"\d+", level))) for level in levels]
    depths = [(row, int(level)) for row, level in enumerate(levels) if level.isdecimal() and len(level) < 10]
    summaries = {row for (row, depth), (_, below) in pairwise(depths) if below > depth}
    used = used | {"outline_level": Coded.of(levels)}
    return used | {
        name: Coded.of(["" if row in summaries else cell for row, cell in enumerate(used[name].cells())])
        for name in used.keys() & {"cost", "minutes"}
    }


def _warn_of_data_above(layout: Layout, findings: Findings) -> None:
    """Sorting a sheet can move its header down among the rows, which would then pass for titles."""
    needed = [layout.positions[name] for name in layout.table.needed if name in layout.positions]
    for line, row in enumerate(layout.grid.rows[: layout.header_row]):
        if len(needed) > 1 and all(at < len(row) and not is_blank(row[at]) for at in needed):
            message = "this row is above the header, so it is taken as a title and not read."
            findings.warn(message, layout.grid.place(line))


def _rows_without_data(layout: Layout, used: dict[str, Coded], others: Sequence[Layout], findings: Findings) -> Flags:
    """Empty rows, the header again as on a new page, and totals at the foot."""
    header = layout.grid.rows[layout.header_row]
    empty, again = [], []
    for name, coded in used.items():
        title = header[layout.positions[name]]
        blanks = [] if coded.is_clean else [code for code, cell in enumerate(coded.values) if is_blank(cell)]
        empty.append(np.isin(coded.codes, blanks))
        again.append(coded.codes == (coded.values.index(title) if title in coded.values else -1))
    skip: Flags = np.logical_and.reduce(empty)
    if layout.table is schema.MATRIX:  # Its figures are in columns that are not among these.
        skip &= np.array([all(map(is_blank, row)) for row in layout.grid.rows[layout.header_row + 1 :]], bool)
    if layout.grid.keyed:
        return skip
    repeated = np.logical_and.reduce(again) & (len(used) > 1)
    for row in np.flatnonzero(repeated[1:])[:1].tolist():
        message = f"the header stands here again. The rows below it are read as {layout.table.name} too."
        findings.warn(message, layout.grid.place(layout.first_line + 1 + row))
    skip |= repeated
    filled = np.flatnonzero(~skip)
    if len(filled) > 1 and is_total(layout, used, filled, others):
        skip[filled[-1]] = True
        findings.warn("left out as a row of totals.", layout.grid.place(layout.first_line + int(filled[-1])))
    return skip


def _parse_column(
    coded: Coded, column: Column, notation: Notation, rows: Rows, others: Sequence[Layout], findings: Findings
) -> tuple[Coded, Flags]:
    """The column's values, and the rows whose cell has an error."""
    if column.kind == "name" and (coded.is_clean or (column.from_file and column.name not in rows.layout.positions)):
        return coded, np.zeros(len(rows), bool)
    days_first = _day_first(coded, rows, others, findings) if column.kind == "period" else None
    values: list[Any] = []
    errors = {}
    for code, cell in enumerate(coded.values):
        value: Any = None
        try:
            if column.kind == "period":
                value = None if is_not_applicable(cell) else periods.parse_period(cell, days_first)
            elif column.kind == "cell":  # Left as it is, since the rest of its row says how to read it.
                value = None if is_blank(cell) or as_text(cell) in DASHES else cell
            else:
                value = parse_cell(cell, column.kind, notation)
            if value == math.inf and column.kind == "minutes" and rows.layout.table is not schema.RESOURCES:
                raise CellError(f"{quoted(cell)} is no duration. Write a number.")
            if notation.unit == "%" and value and value <= 0.01 and "%" not in str(cell):
                raise CellError(f"{quoted(cell)} could be {value:.2%} or {value * 100:.0%}. Write it with a % sign.")
        except CellError as error:
            errors[code], value = str(error), None
        values.append(value)
    faulty = np.isin(coded.codes, list(errors)) if errors else np.zeros(len(rows), bool)
    lacks_unit = False
    for row in np.flatnonzero(faulty):
        message, place = errors[int(coded.codes[row])], rows.place(int(row), column.name)
        if not message.endswith((NO_UNIT, TWO_CLOCKS)):
            findings.error(message, place)
        elif not lacks_unit:  # One remedy mends the whole column.
            lacks_unit = True
            unit = "seconds" if message.endswith(NO_UNIT) else "mm:ss"
            findings.error(f'{message} Or say which, as in --column "{place.column}={unit}".', place)
    if notation.unit in CURRENCIES:
        findings.currency(CURRENCIES[notation.unit], rows.layout.grid.place(rows.layout.header_row))
    for currency, cell in notation.currencies.items():
        findings.currency(currency, rows.place(coded.first_rows()[coded.values.index(cell)], column.name))
    if column.kind == "name":  # Cells that differ in their spaces are now the same name.
        merged = Coded.of(values)
        return Coded(merged.values, merged.codes[coded.codes]), faulty
    return Coded(values, coded.codes), faulty


def _day_first(dates: Coded, rows: Rows, others: Sequence[Layout], findings: Findings) -> bool | None:
    """The order that the column shows, or else that dates written the same way show in the other tables."""
    order, separators = periods.day_first(dates.values), periods.doubtful_separators(dates.values)
    if order is None and len(separators) == 1:
        columns = ((other, other.positions["period"]) for other in others if "period" in other.positions)
        found = {row[at] for other, at in columns for row in other.grid.rows[other.header_row + 1 :] if at < len(row)}
        order = periods.day_first([*dates.values, *periods.written_with(separators, found)])
        if order is not None:
            message = f"dates are read with the {'day' if order else 'month'} first, as in the other tables."
            findings.warn(message, rows.layout.grid.place())
    return order
