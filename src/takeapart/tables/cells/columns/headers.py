"""What a header or a file's name says, by the schema's own names for tables and columns."""

import re
import unicodedata
from functools import cache, lru_cache

from takeapart.tables import schema
from takeapart.tables.cells.values import CURRENCIES, MINUTES_AND_SECONDS, MINUTES_IN, MONEY, PIECES
from takeapart.tables.files.grid import Cell
from takeapart.tables.schema import Column, Table

IGNORE = "ignore"
_STATED = re.compile(r"(?s)(.*?)\s*\(read as ([\w:]+)\)\s*")
PERCENT = {"%", "percent", "pct"}
_TIME_WORDS = {"time", "duration"}
_FILLERS = {"in", "per", "available", "capacity", "unit"}


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:200]))
    spaced = re.sub(r"(?<![a-z:])(mm?|min):(ss?|sec)\b", f" {MINUTES_AND_SECONDS}", spaced.casefold())
    return tuple(re.findall(r"[^\W_]+|[%$€£¥₹]", re.sub(r"(?<![a-z])hh?:mm\b(?!:)", " h", spaced)))


def header_key(header: Cell) -> str:
    return "".join(words(str(header)))


def stated_column(header: str) -> tuple[str, str]:
    """A header may say what --column would, as in `Stk (read as quantity)`. Gives it without that, and the column."""
    found = _STATED.fullmatch(header) if len(header) < 300 else None
    return (found[1], found[2]) if found else (header, "")


def table_named(name: str) -> str | None:
    first = re.sub(r"\d+$", "", next(iter(words(name)), ""))
    return next((table for table in schema.NAMES if table in (first, header_key(name), f"{header_key(name)}s")), None)


def is_column(name: str) -> bool:
    return any(asked_column(name, table) for table in schema.TABLES)


def asked_column(target: str, table: Table) -> tuple[str, str] | None:
    """The column that --column names, and the unit that it gives."""
    target = target.removeprefix(f"{table.name}.")
    if found := column_for(target, table):
        return found[1:]
    return next(((one.name, "") for one in table.extras if header_key(one.name) == header_key(target)), None)


def is_header(cell: str) -> bool:
    return header_key(cell) in _all_headers()


@cache
def _all_headers() -> frozenset[str]:
    columns = (column for table in schema.TABLES for column in table.columns)
    return frozenset(header_key(name) for column in columns for name in (column.name, *column.aliases))


@lru_cache(maxsize=4096)
def column_for(header: str, table: Table) -> tuple[float, str, str] | None:
    """How far down its list of names the header is, the column, and the unit that the header gives."""
    spellings = _spellings(table)
    if found := spellings.get(header_key(header)):
        return found[0], found[1].name, "min" if found[1].kind == "minutes" else ""
    for column in table.columns:
        if column.kind == "minutes" and (unit := _time_unit_in(words(header), column)):
            return 0, column.name, unit
        if column.kind in schema.NUMERIC and column.kind != "minutes":
            fillers = {*_units_of(column), "in", "per", "unit"}
            name = "".join(word for word in words(header) if word not in fillers)
            if (found := spellings.get(name)) and found[1] is column:
                return found[0] and found[0] + 0.5, column.name, stated_unit(header, column) or ""
    return None


@cache
def _spellings(table: Table) -> dict[str, tuple[int, Column]]:
    spellings: dict[str, tuple[int, Column]] = {}
    for column in table.columns:
        for rank, name in enumerate((column.name, *column.aliases)):
            for key in (header_key(name), f"{header_key(name)}s"):
                if key not in spellings or rank < spellings[key][0]:
                    spellings[key] = rank, column
    return spellings


def _units_of(column: Column) -> set[str]:
    if column.kind == "minutes":
        return {*MINUTES_IN}
    if column.kind in MONEY:
        return {*CURRENCIES, *(MINUTES_IN if column.kind == "rate" else ())}
    return PERCENT if column.kind == "share" else PIECES


def stated_unit(header: str, column: Column) -> str | None:
    """The unit among a header's words. A time with none, or with two, has the unit "?"."""
    stated = [word for word in words(header) if word in _units_of(column)]
    if column.kind == "minutes":
        return stated[0] if len({MINUTES_IN[word] for word in stated}) == 1 else "?"
    if column.kind == "share" and stated:
        return "%"
    return max(stated, key=lambda word: word in MINUTES_IN, default=None)


def _time_unit_in(header: tuple[str, ...], column: Column) -> str | None:
    """The unit in a header like `time (s)`; None unless the rest of it names the column."""
    stem = set(words(column.name)) - {"minutes"}
    rest = set(header) - stem - _FILLERS
    units = rest - _TIME_WORDS
    if not stem <= set(header) or not rest or len(units) > 1 or not units <= MINUTES_IN.keys():
        return None
    return units.pop() if units else "?"


def time_unit(label: str) -> str | None:
    """The unit in a label like `minutes` or `time (s)`. A bare `s` or `h` is left to be a name."""
    return _time_unit_in(words(label), Column("minutes", "minutes", "")) if len(label) > 4 else None
