"""Tables to start from, with a note on each and on each column."""

import textwrap
from pathlib import Path
from typing import Any

from takeapart.tables import schema
from takeapart.tables.example_rows import EXAMPLE_ROWS
from takeapart.tables.files.grid import column_letters
from takeapart.tables.files.whole_writes import whole_file
from takeapart.tables.files.writers import workbook
from takeapart.tables.suggestions import choices_for, names_in
from takeapart.tables.write import WRITTEN, add_readme, add_table, write_tables

_TABLES = [table for table in WRITTEN.values() if table not in (schema.MATRIX, schema.LOG)]
_LAST_ROW = 2000  # With a drop-down list.
# A spreadsheet's list has one source. Any other name may still be typed.
_SOURCES = {"steps": "steps.step", "joints": "joints.joint", "resources": "resources.resource"}
_OWN_SOURCES = {"supply.item": "steps.product", "demand.item": "steps.releases", "items.item": "steps.releases"}


def write_starter(target: Path) -> None:
    if target.suffix.lower() != ".xlsx":
        write_tables({table.name: [] for table in _TABLES}, target, readme=_readme())
        return
    with whole_file(target) as draft, workbook(draft) as book:
        add_readme(book, _readme("The grey rows are made-up examples. One that you leave as it is does not count."))
        for table in _TABLES:
            sheet = add_table(book, table, EXAMPLE_ROWS[table.name])
            _grey_examples(book, sheet, table)
            _add_lists(sheet, table)


def _readme(*more: str) -> list[str]:
    readme = [
        "Fill in supply, demand, and one table that says how each product comes apart: "
        "steps, bom, joints or operations. For tests and rebuilds, add grades, builds and substitutes. "
        "Leave the rest empty, or delete them.",
        *more,
        "The same name is the same item everywhere. Columns marked * are needed.",
    ]
    for table in _TABLES:
        readme += ["", table.name, table.note]
        readme += [f"  - {column.name}{'*' * column.needed}: {column.note}" for column in table.columns]
    return [
        line
        for text in readme
        for line in textwrap.wrap(text, 110, subsequent_indent="    " * text.startswith(" ")) or [""]
    ]


def _grey_examples(book: Any, sheet: Any, table: schema.Table) -> None:
    """By a rule, so that a row looks like any other once it is typed over."""
    names, grey = [column.name for column in table.columns], book.add_format({"font_color": "#7A8591", "italic": True})
    for row, example in enumerate(EXAMPLE_ROWS[table.name], 1):
        cells = {f"${column_letters(names.index(name))}${row + 1}": value for name, value in example.items()}
        same = ",".join(f'{at}="{value}"' if isinstance(value, str) else f"{at}={value}" for at, value in cells.items())
        rule = {"type": "formula", "criteria": f"=AND({same})", "format": grey}
        sheet.conditional_format(row, 0, row, len(names) - 1, rule)


def _add_lists(sheet: Any, table: schema.Table) -> None:
    for at, column in enumerate(table.columns):
        own = f"{table.name}.{column.name}"
        source = _OWN_SOURCES.get(own) or _SOURCES.get(names_in(table, column), own)
        if choices := choices_for(column) or (source != own and _range(source)):
            sheet.data_validation(
                1, at, _LAST_ROW - 1, at, {"validate": "list", "source": choices, "show_error": False}
            )


def _range(source: str) -> str:
    table, name = source.split(".")
    letter = column_letters([column.name for column in WRITTEN[table].columns].index(name))
    return f"={table}!${letter}$2:${letter}${_LAST_ROW}"
