"""Workbooks: xlsx, ods and xls."""

import datetime
import io
from typing import Any

from takeapart.errors import Fault, InputError, Place
from takeapart.tables import limits
from takeapart.tables.files.grid import Cell, Grid
from takeapart.tables.files.workbook_xml import SheetScan, error_cell, scan_archive
from takeapart.tables.findings import Findings

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Values = list[list[Any]]


def read_workbook(data: bytes, file: str, findings: Findings, reports: bool = False) -> list[Grid] | None:
    """A grid for each sheet, or None if this is a report that the program wrote and `reports` are not asked for."""
    try:
        sheets = _xls_sheets(data, file) if data.startswith(OLE) else _zipped_sheets(data, file)
        grids = [
            Grid(_cells(values, scan), file, scan.place.sheet, signs=frozenset(scan.signs)) for values, scan in sheets
        ]
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # The libraries raise anything on a damaged file, a Rust panic included.
        locked = "EncryptedPackage".encode("utf-16-le") in data or "encrypted" in str(error).lower()
        if locked or b"manifest:encryption-data" in data:
            message = "the workbook has a password. Save a copy without one."
        else:
            message = "this is no xlsx, xls or ods workbook, or it is damaged. Open it and save it as .xlsx."
        raise InputError(Fault(message, Place(file))) from error
    if not reports and grids and _is_report(grids[0]):
        return None
    for values, scan in sheets:
        if scan.hidden and values:
            findings.note("this sheet is hidden, but is read like any other.", scan.place)
    return grids


def _is_report(first: Grid) -> bool:
    return first.sheet == "summary" and "net cost" in str(first.rows[:10]).lower().replace("_", " ")


def _zipped_sheets(data: bytes, file: str) -> list[tuple[Values, SheetScan]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    scans = scan_archive(data, file)  # First, as it refuses what would not fit in memory.
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for sheet in book.sheets_metadata:
        if scan := scans.get(sheet.name):
            scan.hidden = sheet.visible != SheetVisibleEnum.Visible
            sheets.append((book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False), scan))
    return sheets


def _xls_sheets(data: bytes, file: str) -> list[tuple[Values, SheetScan]]:
    """Calamine gives an error cell as a blank, and only xlrd can tell them apart in this format."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = (book.format_map.get(style.format_key) for style in book.xf_list)
    formats = [(code.format_str or "") if code else "" for code in codes]
    sheets = []
    for sheet in book.sheets():
        scan = SheetScan(Place(file, sheet.name), hidden=bool(sheet.visibility))
        scan.merges = [(top, left, bottom - 1) for top, bottom, left, _ in sheet.merged_cells]
        values = [sheet.row_values(row) for row in range(sheet.nrows)]
        for row, cells in enumerate(values):
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), cells, strict=True)):
                if kind == xlrd.XL_CELL_ERROR:
                    scan.broken[row, column] = error_cell(xlrd.error_text_from_code[value])
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    cells[column] = bool(value)
                elif kind == xlrd.XL_CELL_DATE and value < 61:
                    cells[column] = datetime.timedelta(days=value)
                elif kind == xlrd.XL_CELL_DATE:
                    cells[column] = xlrd.xldate_as_datetime(value, book.datemode)
                if value != "":
                    scan.add_cell(row, column, formats[sheet.cell_xf_index(row, column)])
        sheets.append((values, scan))
    return sheets


def _cells(values: Values, scan: SheetScan) -> list[list[Cell]]:
    """The values as a person sees them in the sheet."""
    rows = [[*row[: scan.width], *[""] * (scan.width - len(row))] for row in values[: scan.height]]
    rows += [[""] * scan.width for _ in range(scan.height - len(rows))]
    for number, row in enumerate(rows):
        if not set(map(type, row)) <= {str, float}:
            row[:] = [_plain(value, scan.formats.get((number, at), "")) for at, value in enumerate(row)]
    for (number, at), meaning in scan.formats.items():
        if isinstance(value := rows[number][at], int | float):
            rows[number][at] = _as_shown(value, meaning)
    for (number, at), broken in scan.broken.items():
        rows[number][at] = broken
    spans = [(top, at, min(bottom, len(rows) - 1)) for top, at, bottom in scan.merges if at < scan.width]
    limits.check_size(0, sum(max(bottom - top, 0) for top, _, bottom in spans), scan.place)
    for top, at, bottom in spans:
        for number in range(top + 1, bottom + 1):
            rows[number][at] = rows[top][at]
    return rows


def _plain(value: Any, meaning: str) -> Any:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
        return f"{clock}:{seconds:06.3f}".removesuffix(".000") if seconds or meaning == "seconds" else clock
    return value


def _as_shown(number: float, meaning: str) -> Cell:
    if meaning == "%":
        whole, _, fraction = f"{number * 100:.15g}".partition(".")
        return f"{whole}.{fraction:0<{4 if len(fraction) == 3 else 1}}%" if fraction else f"{whole}%"
    if meaning.startswith("0") and 0 <= number < 1e15 and number == int(number):
        return f"{int(number):0{len(meaning)}}"
    return number
