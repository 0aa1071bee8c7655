"""A problem as tables that read back to an equal problem."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from takeapart.problem import Problem
from takeapart.tables import schema
from takeapart.tables.cells.totals import could_be_total
from takeapart.tables.files.records import FORMAT
from takeapart.tables.files.whole_writes import whole_file, whole_folder
from takeapart.tables.files.writers import add_sheet, workbook, write_csv
from takeapart.tables.forms.demand import demand_records
from takeapart.tables.forms.items import items_records
from takeapart.tables.forms.log import log_records
from takeapart.tables.forms.products.bom import bom_records
from takeapart.tables.forms.products.builds import builds_records
from takeapart.tables.forms.products.grades import grades_records
from takeapart.tables.forms.products.joints import blocks_records, joints_records, parts_records
from takeapart.tables.forms.products.operations import operations_records
from takeapart.tables.forms.products.steps import steps_records
from takeapart.tables.forms.resources import resources_records
from takeapart.tables.forms.substitutes import substitutes_records
from takeapart.tables.forms.supply import supply_records
from takeapart.tables.forms.written import Record

Tables = Mapping[str, Sequence[Record]]

WRITTEN = {table.name: table for table in (*schema.TABLES, schema.LOG) if not table.form}
NAMING_FILES = {"steps": "picture", "joints": "model"}  # The column of each table that holds a path.


def problem_to_tables(problem: Problem) -> dict[str, list[Record]]:
    """Plain rows by table name. Blank cells and empty tables are left out."""
    tables = {
        "supply": supply_records(problem),
        "demand": demand_records(problem),
        "items": items_records(problem),
        "resources": resources_records(problem),
        "steps": steps_records(problem),
        "bom": bom_records(problem),
        "joints": joints_records(problem),
        "blocks": (row for assembly in problem.assemblies for row in blocks_records(assembly)),
        "parts": (row for assembly in problem.assemblies for row in parts_records(assembly)),
        "operations": operations_records(problem),
        "grades": grades_records(problem),
        "builds": builds_records(problem),
        "substitutes": substitutes_records(problem),
        "log": log_records(problem),
    }
    filled = {name: [_without_blanks(row) for row in _with_zeros(name, list(rows))] for name, rows in tables.items()}
    for row in filled["steps"][:1]:
        row.setdefault("after", "")  # To say that the steps need no order.
    # A row with the name alone shows that Total is a thing, and no sum, where it ends a table.
    filled["items"] += [{"item": item.name} for item in problem.items if could_be_total(item.name)]
    filled["resources"] += [{"resource": one.name} for one in problem.resources if could_be_total(one.name)]
    return {name: rows for name, rows in filled.items() if rows}


def write_tables(tables: Tables, target: Path, inputs: Sequence[str] = (), readme: Sequence[str] = ()) -> None:
    """Write an .xlsx workbook, a .json file, or else a folder of CSV files, with any `readme` lines."""
    ending = target.suffix.lower()
    for name, column in NAMING_FILES.items():
        if any(column in row for row in tables.get(name, ())):
            tables = {**tables, name: [_with_path_from(folder_of(target), row, column) for row in tables[name]]}
    if ending == ".json":
        with whole_file(target, inputs) as draft:
            draft.write_text(_json(tables, readme), encoding="utf-8")
    elif ending == ".xlsx":
        with whole_file(target, inputs) as draft, workbook(draft) as book:
            if readme:
                add_readme(book, readme)
            for name, rows in tables.items():
                add_table(book, WRITTEN[name], rows)
    else:
        with whole_folder(target, inputs, [f"{name}.csv" for name in WRITTEN]) as draft:
            if readme:
                (draft / "README.txt").write_text("".join(f"{line}\n" for line in readme), encoding="utf-8")
            for name, rows in tables.items():
                used = {column for row in rows for column in row}
                header = [c.name for c in WRITTEN[name].columns if c.needed or c.name in used or not rows]
                write_csv(draft / f"{name}.csv", header, ([row.get(c) for c in header] for row in rows))


def folder_of(target: Path) -> Path:
    """Where tables that are written there look for the files that they name."""
    return target.parent if target.suffix.lower() in (".json", ".xlsx") else target


def _with_path_from(folder: Path, row: Record, column: str) -> Record:
    with suppress(KeyError, ValueError):  # It has none, or that is on another drive.
        return row | {column: Path(os.path.relpath(row[column], folder)).as_posix()}
    return row


def add_readme(book: Any, readme: Sequence[str]) -> None:
    sheet = book.add_worksheet("read me")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 135)
    sheet.fit_to_pages(1, 0)
    bold = book.add_format({"bold": True})
    for row, line in enumerate(readme):
        sheet.write_string(row, 0, line, bold if line in schema.NAMES else None)


def add_table(book: Any, table: schema.Table, rows: Sequence[Record]) -> Any:
    """A sheet with every column and its note. Names are formatted as text, so that 007 can be typed."""
    header = [column.name for column in table.columns]
    formats = {column.name: "@" for column in table.columns if column.kind in ("name", "text")}
    sheet = add_sheet(book, table.name, header, ([row.get(c) for c in header] for row in rows), formats)
    for at, column in enumerate(table.columns):
        note = f"Needed. {column.note}" if column.needed else column.note
        if at == 0:
            note = f"{table.note}\n\n{note}"
        sheet.write_comment(0, at, note, {"width": 300, "height": 40 + len(note) // 2, "font_size": 10})
    return sheet


def _json(tables: Tables, readme: Sequence[str]) -> str:
    """One row a line, to be read and compared by people."""
    entries = [f'  "format": {FORMAT}']
    if readme:
        entries.append(f'  "readme": {json.dumps(" ".join(readme), ensure_ascii=False)}')
    for name, rows in tables.items():
        lines = ",".join(f"\n    {json.dumps(row, ensure_ascii=False)}" for row in rows)
        entries.append(f'  "{name}": [{lines}\n  ]')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _with_zeros(table: str, rows: list[Record]) -> list[Record]:
    """Work with a blank among filled figures would get a warning when it is read."""
    columns = ("teardown_minutes", "teardown_cost") if table == "items" else ("minutes", "cost")
    for column in columns if table in ("items", "steps", "joints", "operations") else ():
        if any(row.get(column) for row in rows):
            return [row | {column: row[column] or 0} if column in row else row for row in rows]
    return rows


def _without_blanks(row: Record) -> Record:
    return {
        column: int(value) if isinstance(value, float) and value.is_integer() else value
        for column, value in row.items()
        if value is not None and value != ""
    }
