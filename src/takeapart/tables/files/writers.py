"""Cells to CSV files and workbooks, in which text stays text."""

import csv
import math
import re
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from takeapart.errors import InputError

Value = str | float | bool | None

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
SHEET_CELL = 32_767
LINE_HEIGHT = 15  # Points.
HEADING = {"bold": True, "bg_color": "#E8EDF2", "bottom": 1}
_FIGURE = {"align": "right", "indent": 2}  # Clear of the filter's button, and of the text in the next column.
_WIDEST, _UPRIGHT = 36, 100  # Characters: of a column, and across an upright page.

# A spreadsheet runs text that starts so. Apostrophes count too, so that the guard can be taken off again.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Value]]) -> None:
    """Write a table that Excel opens as UTF-8. `=1+2` gets an apostrophe, which `read` takes off."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_csv_cell, header))
        writer.writerows(map(_csv_cell, row) for row in rows)


@contextmanager
def workbook(path: Path) -> Iterator[Any]:
    """An XlsxWriter workbook that never takes text for a formula or a link."""
    import xlsxwriter

    book = xlsxwriter.Workbook(path, {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True})
    yield book
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def add_sheet(
    book: Any,
    name: str,
    header: Sequence[str],
    rows: Iterable[Sequence[Value]],
    formats: Mapping[str, str] | None = None,
    number_format: Callable[[str, float], str] | None = None,
    to_fill_in: Collection[str] = (),
    above: Sequence[Sequence[Value]] = (),
) -> Any:
    """Add a table with a frozen header, a filter and columns that fit, set up to print one page wide.

    `formats` are for whole columns, by header. `number_format` gives one for a header and a number.
    `above` are rows that stand above the header.
    """
    sheet, top = book.add_worksheet(name), len(above)
    for number, title_row in enumerate(above):
        for column, value in enumerate(title_row):
            if value is not None and value != "":
                write_cell(sheet, number, column, value, None)

    @cache
    def style(code: str, wrapped: bool = False, boxed: bool = False, figure: bool = False) -> Any:
        box = {"bg_color": "#FFF9E0", "border": 1, "border_color": "#8A96A3"} if boxed else {}
        return book.add_format(
            {"num_format": code or "General", "valign": "top", "text_wrap": wrapped} | box | (_FIGURE if figure else {})
        )

    codes = [(formats or {}).get(title, "") for title in header]
    boxes = [title in to_fill_in for title in header]
    widths = [max(len(title) + 5, 12 * boxed) for title, boxed in zip(header, boxes, strict=True)]
    figures = set()
    last = top
    for last, row in enumerate(rows, top + 1):
        lines = 1
        for column, value in enumerate(row):
            if value is None or value == "":
                if boxes[column]:
                    sheet.write_blank(last, column, None, style(codes[column], False, True))
                continue
            code = codes[column]
            if isinstance(value, str):
                width = cell_len(value) + 2
                lines = max(lines, wrapped_lines(value, _WIDEST)) if width > _WIDEST else lines
            else:
                figures.add(column)
                code = number_format(header[column], value) if number_format else code
                width = len(f"{value:,.0f}") + len(code.replace("#,##0", "")) + 4 if code else 14
            figure = not isinstance(value, str | bool)
            write_cell(sheet, last, column, value, style(code, width > _WIDEST, boxes[column], figure))
            widths[column] = max(widths[column], min(width, _WIDEST))
        if lines > 1 or any(boxes):
            sheet.set_row(last, max(LINE_HEIGHT * lines, 22))
    headings = book.add_format(HEADING), book.add_format(HEADING | _FIGURE)
    for column, width in enumerate(widths):
        write_cell(sheet, top, column, header[column], headings[column in figures])
        sheet.set_column(column, column, min(width, _WIDEST), style(codes[column]))
    sheet.hide_gridlines(0)  # They are printed too.
    sheet.autofilter(top, 0, last, len(header) - 1)
    set_up_page(sheet, landscape=sum(widths) > _UPRIGHT or any(boxes), header=top)
    return sheet


def wrapped_lines(text: str, width: int) -> int:
    """Not every spreadsheet fits a row to its text on opening. Past 20 lines, the cell must be opened to be read."""
    letters = (width - 2) * len(text) // max(cell_len(text), len(text), 1)  # Some scripts are twice as wide.
    return len(textwrap.wrap(text[: 20 * width], letters or 1)[:20]) or 1


def set_up_page(sheet: Any, landscape: bool, header: int = 0) -> None:
    """The header stays in sight on the screen, and stands on each printed page."""
    sheet.freeze_panes(header + 1, 0)
    sheet.repeat_rows(header)
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&A&RPage &P of &N")
    if landscape:
        sheet.set_landscape()


class _AllDigits(float):
    """XlsxWriter formats numbers to 16 digits, and some need 17 to read back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def write_cell(sheet: Any, row: int, column: int, value: str | float, style: Any) -> None:
    if row >= SHEET_ROWS or column >= SHEET_COLUMNS or (isinstance(value, str) and len(value) > SHEET_CELL):
        raise InputError(f"the table {sheet.name} is more than a sheet can hold. Write CSV files instead.")
    if isinstance(value, bool):
        sheet.write_string(row, column, "yes" if value else "no", style)
    elif not isinstance(value, str) and math.isfinite(value):
        sheet.write_number(row, column, _AllDigits(value), style)
    else:
        sheet.write_string(row, column, str(value), style)


def _csv_cell(value: Value) -> str | float | None:
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return int(value) if isinstance(value, float) and value.is_integer() else value
