"""Read a problem from files or plain rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from takeapart.errors import Fault, InputError
from takeapart.memory import without_garbage_collection
from takeapart.phrases import did_you_mean, quoted
from takeapart.problem import Problem
from takeapart.tables import schema
from takeapart.tables.cells.columns.context import Context
from takeapart.tables.cells.columns.headers import IGNORE, header_key, is_column, table_named, words
from takeapart.tables.cells.columns.layouts import Layout, find_layout
from takeapart.tables.cells.columns.recognition import SupplyOrDemand, missing_columns, recognise
from takeapart.tables.cells.rows import read_rows
from takeapart.tables.cells.table_rows import Rows
from takeapart.tables.files.grid import HEADER_CELLS, HEADER_ROWS, Grid, is_blank
from takeapart.tables.findings import Findings
from takeapart.tables.forms.build import build_problem
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.overrides import Overrides
from takeapart.tables.sources import Source, Sources


def read(
    *sources: Source,
    supply: Mapping[str, float | str] | None = None,
    demand: Mapping[str, float | str] | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read and check a problem. Bad input raises InputError, which lists all that is wrong.

    A source is the path of a folder or file, or a mapping of table names to rows (dicts) or to pandas or
    Polars frames. Several sources merge. `supply` and `demand` give quantities that replace an item's rows.
    `columns` says which column a header of your own is, and `encoding` the code page of text that is not Unicode.

    >>> bom = [{"parent": "lamp", "child": "bulb", "quantity": 2}]
    >>> read({"bom": bom}, supply={"lamp": 3}, demand={"bulb": 5})
    <Problem: 2 items, 1 supply and 1 demand rows>
    """
    return read_with(Findings(), sources, supply or {}, demand or {}, columns or {}, encoding)


def read_with(
    findings: Findings,
    sources: Iterable[Source],
    supply: Overrides,
    demand: Overrides,
    columns: Mapping[str, str],
    encoding: str | None,
) -> Problem:
    """For a caller that shows what was understood, even where there are errors."""
    with without_garbage_collection():
        found = Sources(findings, encoding)
        found.add_all(sources)
        tables = _tables(find_layouts(found.grids, columns, [*supply, *demand], findings), findings)
        problem = build_problem(Draft(tables, findings), supply, demand)
        files = tuple(found.files.values())
        del found, tables
    return replace(problem, warnings=findings.warnings, files=files)


def read_extra(table: schema.Table, *sources: Source, encoding: str | None = None) -> tuple[list[Rows], Findings]:
    """The rows of a table that is no part of a problem, from every grid that has its name or its columns.

    The findings are handed over for the caller's own checks, which end with `raise_errors`.
    """
    findings = Findings()
    found = Sources(findings, encoding)
    found.add_all(sources)
    tables = []
    for grid in found.grids:
        layout = find_layout(grid, table, {})
        if layout and not layout.missing:
            tables.append(read_rows(layout, findings))
        elif layout and (len(found.grids) == 1 or header_key(grid.name).startswith(table.name)):
            with findings.collecting():
                raise missing_columns(layout)
    return tables, findings


def find_layouts(
    grids: Sequence[Grid], columns: Mapping[str, str], given: Iterable[str], findings: Findings
) -> list[Layout]:
    mapping = _checked_mapping(columns)
    layouts: list[Layout] = []
    undecided: dict[Grid, Fault] = {}
    for grid in grids:
        with findings.collecting():
            try:
                layouts += filter(None, [_layout(grid, mapping, findings)])
            except SupplyOrDemand as doubt:
                undecided[grid] = doubt.faults[0]
    context = Context(layouts, given, findings)
    context.find_parts_lists(undecided, mapping)
    has_both = {"supply", "demand"} <= {layout.table.name for layout in layouts}
    for fault in undecided.values():
        (findings.pass_over if has_both else findings.error)(fault.message, fault.place)
    if columns:
        _check_headers(columns, grids, layouts, findings)
    context.find_outputs()
    context.choose_descriptions()
    context.name_products()
    return layouts


def _check_headers(asked: Iterable[str], grids: Sequence[Grid], layouts: Sequence[Layout], findings: Findings) -> None:
    """Each header that --column names is somewhere, if only in a file that is not understood yet."""
    understood = {layout.grid for layout in layouts}
    seen = [header for layout in layouts for header in layout.headers]
    seen += [str(cell) for grid in grids if grid not in understood for row in grid.rows[:HEADER_ROWS] for cell in row]
    keys = {*map(header_key, seen)}
    for header in asked:
        if header_key(header) not in keys:
            findings.error(f"no table has the header {quoted(header)}. {did_you_mean(header, seen, 'Check --column.')}")


def _layout(grid: Grid, mapping: Mapping[str, str], findings: Findings) -> Layout | None:
    """Read-me sheets and what-ifs are kept beside the tables on purpose, but their names prove nothing."""
    if all(all(map(is_blank, row)) for row in grid.rows) or grid.chosen.table in (IGNORE, "scenarios"):
        return None
    if grid.chosen.table in schema.NAMES:
        return recognise(grid, mapping, findings)
    top = (row for row in grid.rows[:HEADER_ROWS] if len(row) <= HEADER_CELLS and not all(map(is_blank, row)))
    rows = [{*map(header_key, row)} for row in top]
    if any({"scenario", "figure"} <= row for row in rows):
        return None
    if header_key(grid.name).startswith("log") and any({"plan", "item", "step", "done"} <= row for row in rows):
        return find_layout(grid, schema.LOG, {})
    if any({"planned", "done", "expected", "good"} <= row for row in rows):
        findings.note("not read: these are results. Give them to `takeapart update` with --results.", grid.place())
        return None
    is_readme = header_key(grid.name).startswith("readme")
    is_what_if = header_key(grid.name).startswith("scenario") or any("scenario" in row for row in rows[:1])
    if table_named(grid.name) or not (is_readme or is_what_if):
        return recognise(grid, mapping, findings)
    try:
        layout = recognise(grid, mapping, Findings())
    except SupplyOrDemand:
        layout = None
    if layout and not is_readme and (layout.table not in schema.STOCK or layout.table.name in words(grid.name)):
        return layout
    if layout or is_what_if:
        taken = "a read-me" if is_readme else "what-ifs, which need the columns scenario and figure"
        findings.pass_over(
            f"it is taken for {taken}. If it is a table, start its name with that table's.", grid.place()
        )
    return None


def _tables(layouts: Sequence[Layout], findings: Findings) -> list[Rows]:
    # Without one of its tables or columns, a problem would seem to have many faults that it has not.
    incomplete = bool(findings.errors)
    tables = [read_rows(layout, findings, layouts) for layout in layouts]
    if incomplete or any(layout.doubts for layout in layouts):
        findings.raise_errors()
    if tables and not any(map(len, tables)) and not findings.errors:
        findings.error("the tables have no rows yet. Fill in supply, demand, and how a product comes apart.")
        findings.raise_errors()
    if not tables:
        for warning in findings.warnings:
            findings.error(warning.message, warning.place)
        findings.error("no tables were found. For a workbook to start from, run: takeapart new start.xlsx")
        findings.raise_errors()
    _warn_of_copies(tables, findings)
    orders = [rows for rows in tables if rows.layout.table is schema.DEMAND]
    if orders and not any(map(len, orders)):
        findings.warn("the demand table has no rows.", orders[0].layout.grid.place())
    return [rows for rows in tables if len(rows)]


def _checked_mapping(columns: Mapping[str, str]) -> dict[str, str]:
    for header, column in columns.items():
        if column.rpartition(".")[2] != IGNORE and not is_column(column):
            known = [known.name for table in schema.TABLES for known in table.readable]
            remedy = did_you_mean(column, known, f'Write the header first: "{header}=quantity", for one.')
            raise InputError(f"no table has a column {quoted(column)}. {remedy}")
    return {header_key(header): column for header, column in columns.items()}


def _warn_of_copies(tables: Sequence[Rows], findings: Findings) -> None:
    seen: dict[object, Rows] = {}
    for rows in tables:
        if len(rows) and rows.layout.table in (schema.SUPPLY, schema.DEMAND):
            other = seen.setdefault((rows.layout.table.name, *(tuple(row.values.values()) for row in rows)), rows)
            if other is not rows:
                message = f"this has the same rows as {other.layout.grid.place()}, and both count. Is it a copy?"
                findings.warn(message, rows.layout.grid.place())
