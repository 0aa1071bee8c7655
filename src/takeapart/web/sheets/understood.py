"""The schema, and how each sheet is understood, as the page shows them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from takeapart.errors import InputError
from takeapart.scenarios.changes import FIGURES
from takeapart.scenarios.table import SCENARIOS
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import IGNORE, header_key, table_named
from takeapart.tables.cells.columns.layouts import Layout, find_layout
from takeapart.tables.cells.columns.recognition import as_table
from takeapart.tables.cells.columns.verdicts import is_unexplained
from takeapart.tables.cells.values import MINUTES_AND_SECONDS, MINUTES_IN
from takeapart.tables.files.grid import Choices, Grid, is_blank
from takeapart.tables.findings import Findings
from takeapart.tables.read import find_layouts
from takeapart.tables.suggestions import choices_for, in_plain_words, is_list, must_be_known, names_in

UNITS = {1: "minutes", 60: "hours", MINUTES_IN["s"]: "seconds"}


def shown_schema() -> list[dict[str, Any]]:
    return [
        {
            "name": table.name,
            "form": table.form,
            "note": table.note,
            "columns": [_shown_column(table, column) for column in table.readable],
        }
        for table in (*schema.TABLES, SCENARIOS, schema.LOG)
    ]


def _shown_column(table: schema.Table, column: schema.Column) -> dict[str, Any]:
    return {
        "name": column.name,
        "note": column.note,
        "said": in_plain_words(table, column),
        "needed": column.needed,
        "extra": column in table.extras,
        "kind": column.kind,
        "numeric": column.kind in schema.NUMERIC,
        "repeats": column.repeats,
        "from_file": column.from_file,
        "names": names_in(table, column),
        "list": is_list(column),
        "choices": list(FIGURES) if column.name == "figure" else choices_for(column),
        "known": must_be_known(table, column),
    }


def layouts_of(grids: Iterable[Grid], mapping: Mapping[str, str] | None = None) -> list[Layout | None]:
    """Where the reader takes a sheet for no table, it is the one that its name or its user says, if any."""
    grids = list(grids)
    found: dict[Grid, Layout] = {}
    with suppress(InputError):
        found = {one.grid: one for one in find_layouts(grids, mapping or {}, (), Findings())}
    return [found.get(grid) or _nearest(grid) for grid in grids]


def _nearest(grid: Grid) -> Layout | None:
    if grid.chosen.table == IGNORE or all(all(map(is_blank, row)) for row in grid.rows):
        return None
    with suppress(InputError):
        what_ifs = find_layout(grid, SCENARIOS, {})
        if grid.chosen.table == SCENARIOS.name or (what_ifs and not what_ifs.missing and not grid.chosen.table):
            return what_ifs
        return as_table(grid, grid.chosen.table or table_named(grid.name) or "", {})
    return None


def shown_layout(grid: Grid, layout: Layout | None) -> dict[str, Any]:
    if layout is None:
        header = header_row(grid)
        return {"table": "", "form": "", "header": header, "first": header + 1, "columns": {}, "product": ""}
    columns = {at: _reading(layout, name) for name, at in layout.positions.items()}
    columns |= {at: _reading(layout, name) for name, at in layout.duplicates}
    columns |= {at: {"name": "after", "as": "after"} for at in layout.joined}
    doubted = {fault.place.column for _, fault in layout.doubts}
    columns |= {at: {"doubt": True} for at, header in enumerate(layout.headers) if header and header[:80] in doubted}
    return {
        "table": layout.table.name,
        "form": layout.table.form,
        "header": layout.header_row,
        "first": layout.first_line,
        "columns": columns,
        "system": layout.profile.system if layout.profile else "",
        "product": layout.product,
        "needs_product": any(column.from_file for column in layout.missing) or bool(layout.table.form),
        "confirmed": None if layout.doubts or not layout.is_readable else confirmed(layout),
    }


def _reading(layout: Layout, name: str) -> dict[str, Any]:
    return {"name": name, "as": target_of(layout, name), "guessed": name not in layout.ranks}


def target_of(layout: Layout, name: str) -> str:
    """The words that choose this column, with the unit of a time."""
    if not name.endswith("minutes") or layout.table is schema.LOG:
        return name
    unit = layout.units.get(name, "")
    return name.replace(
        "minutes", "mm:ss" if unit == MINUTES_AND_SECONDS else UNITS.get(MINUTES_IN.get(unit, 0), "time")
    )


def confirmed(layout: Layout) -> dict[str, str]:
    """The choices of columns that say what was guessed, and that figures under unknown headers are not to be read."""
    if layout.table is schema.MATRIX:
        return {}
    # Which of an item's number and its description counts is settled by the other tables.
    settled_later = {layout.description[0], "description"} if layout.description else set()
    guessed = [name for name in layout.positions if name not in layout.ranks and name not in settled_later]
    chosen = {
        layout.positions[name]: target_of(layout, name) for name in guessed if not (name == "after" and layout.joined)
    }
    unused = [at for at in layout.spare if is_unexplained(layout, at) and not (layout.description or layout.profile)]
    return {str(at): name for at, name in (dict.fromkeys(unused, IGNORE) | chosen).items() if layout.headers[at]}


def header_row(grid: Grid) -> int:
    """Of a sheet that is no table yet: the first row with the most words."""
    if grid.chosen.header is not None:
        return grid.chosen.header
    words = [sum(any(map(str.isalpha, str(cell))) for cell in row) for row in grid.rows[:30]]
    return words.index(max(words)) if words else 0


def with_mapping(grids: list[Grid], mapping: Mapping[str, str]) -> list[Grid]:
    """--column, as each sheet's own choices."""
    targets = {header_key(header): target for header, target in mapping.items()}
    for number, layout in enumerate(layouts_of(grids, mapping) if mapping else ()):
        if layout is None:
            continue
        if columns := {at: targets[key] for at, key in enumerate(map(header_key, layout.headers)) if key in targets}:
            grids[number] = replace(grids[number], chosen=Choices(header=layout.header_row, columns=columns))
    return grids
