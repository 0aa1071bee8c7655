"""Flat tables, and writing them as a workbook or a folder of CSV files."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, NamedTuple

from takeapart.report import words
from takeapart.report.targets import ending
from takeapart.tables.files.whole_writes import whole_file, whole_folder
from takeapart.tables.files.writers import (
    HEADING,
    LINE_HEIGHT,
    add_sheet,
    set_up_page,
    workbook,
    wrapped_lines,
    write_cell,
    write_csv,
)

Row = tuple[str | float | None, ...]
Kind = Literal["count", "money", "chance", "title", "good", "warn", "bad", "plain"]


class Look(NamedTuple):
    """Of a row on a sheet that is read and not filtered."""

    kind: Kind
    starts_group: bool


class Sheet(NamedTuple):
    columns: tuple[str, ...]
    rows: Sequence[Row]
    currency: str = ""
    looks: Sequence[Look] = ()  # One for each row of figure, number and text.


MONEY = frozenset(
    {
        *("cost", "cost_each", "price", "sales", "penalty", "value", "value_each", "holding_cost", "worth"),
        *("book_value", "share", "net_cost", "difference", "bound", "profit"),
    }
)
_CHANCES = {"risk": ("chance", "chance_error")}  # By sheet, here and below.
_TO_FILL_IN = {"results": ("done", "good", "minutes")}
_TEXT_WIDTH = 66
_FONTS: dict[Kind, dict[str, object]] = {
    "title": {"bold": True, "font_size": 15},
    "good": {"bold": True, "font_color": "#1E7A52"},
    "warn": {"bold": True, "font_color": "#96600A"},
    "bad": {"bold": True, "font_color": "#B3352C"},
}


def sheet_of(columns: str, rows: Iterator[Row]) -> Sheet:
    """Rounding drops what floating point adds, so that 0.7 x 3 is 2.1."""
    tidy = [tuple(round(cell, 9) + 0.0 if isinstance(cell, float) else cell for cell in row) for row in rows]
    return Sheet(tuple(columns.split()), tidy)


def sheet_of_fields(columns: str, lines: Iterable[object]) -> Sheet:
    """Each column is the lines' field of that name."""
    return sheet_of(columns, map(attrgetter(*columns.split()), lines))


def write_sheets(
    sheets: Mapping[str, Sheet], target: Path, inputs: Iterable[str], optional: Iterable[str] = ()
) -> None:
    """As a workbook, or as a folder of CSV files. An earlier write may have left `optional` sheets there."""
    if ending(target, [".xlsx"]):
        with whole_file(target, inputs) as draft, workbook(draft) as book:
            for name, sheet in sheets.items():
                if sheet.looks:
                    _add_page(book, name, sheet)
                else:
                    formats = partial(_column_format, name, sheet.currency)
                    add_sheet(book, name, sheet.columns, sheet.rows, None, formats, _TO_FILL_IN.get(name, ()))
    else:
        with whole_folder(target, inputs, map(_csv_name, optional)) as draft:
            for name, sheet in sheets.items():
                write_csv(draft / _csv_name(name), sheet.columns, sheet.rows)


def _csv_name(sheet: str) -> str:
    return f"{sheet.replace(' ', '_')}.csv"


@lru_cache(maxsize=4096)
def _column_format(sheet: str, currency: str, column: str, number: float) -> str:
    kind: Kind = "money" if column in MONEY else "chance" if column in _CHANCES.get(sheet, ()) else "count"
    return _number_format(kind, number, currency)


def _number_format(kind: Kind, number: float, currency: str) -> str:
    if kind == "chance":
        return "0.0%"
    digits = "#,##0.00" + "####" * (words.cents(number) != round(number, 2))
    if kind != "money":
        return digits if number % 1 else "#,##0"
    # In quotes, no character of a currency is taken for a code.
    prefix = words.currency_prefix(currency).replace('"', "''")
    return f'"{prefix}"{digits}' if prefix else digits


def _add_page(book: Any, name: str, sheet: Sheet) -> None:
    page = book.add_worksheet(name)
    places: tuple[dict[str, object], ...] = {}, {"align": "right"}, {"align": "left", "indent": 1}
    for column, (title, width, place) in enumerate(zip(sheet.columns, (34, 16, _TEXT_WIDTH), places, strict=True)):
        write_cell(page, 0, column, title, book.add_format(HEADING | place))
        page.set_column(column, column, width)
    for row, (cells, (kind, starts_group)) in enumerate(zip(sheet.rows, sheet.looks, strict=True), 1):
        figure, number, text = cells
        scale = 1.6 if kind == "title" else 1.1 if kind in _FONTS else 1  # Large and bold letters take more room.
        page.set_row(row, 3 + LINE_HEIGHT * scale * wrapped_lines(str(text), int(_TEXT_WIDTH / scale)))
        shared = {"valign": "top", "top": int(starts_group), "top_color": "#B9C3CE"}
        code = _number_format(kind, number, sheet.currency) if isinstance(number, int | float) else "General"
        styles: tuple[dict[str, object], ...] = (
            {"bold": True},
            {"num_format": code},
            places[2] | {"text_wrap": True} | _FONTS.get(kind, {}),
        )
        for column, (value, style) in enumerate(zip((figure, number, text), styles, strict=True)):
            if value is None or value == "":
                page.write_blank(row, column, None, book.add_format(shared | style))
            else:
                write_cell(page, row, column, value, book.add_format(shared | style))
    page.hide_gridlines(2)
    set_up_page(page, landscape=False)
