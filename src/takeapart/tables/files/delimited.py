"""CSV with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

import numpy as np

from takeapart.errors import Fault, InputError, Place
from takeapart.tables import limits
from takeapart.tables.files.grid import HEADER_ROWS, Grid
from takeapart.tables.files.plain_csv import PlainRows
from takeapart.tables.files.writers import FORMULA

_SEPARATORS = ",;\t|"
_LONG = 5000  # Lines. From here on, arrays are quicker than the csv module.
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_GUARD = re.compile(f"'{FORMULA.pattern}")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # How exports keep Excel from dropping leading zeros.


def read_delimited(text: str, file: str, is_header: Callable[[str], bool]) -> Grid:
    declared = _SEP_LINE.match(text)
    if declared:
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text[:50_000], is_header)
    first_row = 2 if declared else 1
    if separator * 50 in text:  # A sheet that was formatted to its last column.
        mark = re.escape(separator)
        text = re.sub(rf"(?<!{mark}){mark}{{50,}}+(?![^\r\n])", "", text)
    data = text.encode()
    lines = max(_count(data, "\n"), _count(data, "\r"))
    limits.check_size(lines, lines + _count(data, separator), Place(file))
    # A single character is found far sooner than two.
    guarded = bool("'" in text and _GUARD.search(text)) or ('"' in text and '="' in text)
    rows = None if guarded or lines < _LONG else PlainRows.of(data, separator)
    del data
    return Grid(
        rows or _rows(text, separator, guarded, Place(file, row=first_row)),
        file,
        first_row=first_row,
        decimal_point=separator == ",",
    )


def _count(data: bytes, character: str) -> int:
    """Several times quicker than `bytes.count`."""
    if not character.isascii():
        return data.count(character.encode())
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(character)))


def _rows(text: str, separator: str, guarded: bool, start: Place) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(_lines(text, separator), delimiter=separator, strict=True))
    except csv.Error as error:
        if "field limit" in str(error):
            message = f"a cell is longer than {limits.CELL_LENGTH:,} characters. Is a closing quote missing?"
        else:
            message = 'a quote (") is out of place or never closed. Inside quotes, write a quote as two.'
        raise InputError(Fault(message, Place(start.file, row=(start.row or 1) + len(rows)))) from None
    return [[_unguarded(cell) for cell in row] for row in rows] if guarded else rows


def _lines(text: str, separator: str) -> io.TextIOWrapper:
    # Spaces around a quoted cell mean nothing. Those before any other cell may be indentation.
    if '" ' in text or ' "' in text:
        mark = re.escape(separator)
        text = re.sub(rf'(?<![^{mark}\r\n]) *+("(?:[^"]++|"")*+") *+(?![^{mark}\r\n])', r"\1", text)
    return io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")  # A quarter of StringIO's memory.


def _separator(sample: str, is_header: Callable[[str], bool]) -> str:
    """The one that brings out the most known headers, and then the one that cuts the most rows alike."""

    def merit(separator: str) -> tuple[int, int]:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        rows = [row for row in islice(reader, 100) if len(row) > 1]
        known = (sum(map(is_header, row)) for row in rows[:HEADER_ROWS])
        widths = Counter(map(len, rows))
        return max([1, *known]), len(rows) + max(widths.values(), default=0)

    return max(_SEPARATORS, key=merit)


def _unguarded(cell: str) -> str:
    if _GUARD.match(text := cell.lstrip(" ")):
        return text[1:]
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1] if formula else cell
