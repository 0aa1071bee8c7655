"""Faults as the page shows them: at their cell, and with a click in place of a flag."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from takeapart.errors import Fault, Place
from takeapart.tables.cells.columns.layouts import Layout
from takeapart.tables.files.grid import Grid, column_letters
from takeapart.web.guards import described
from takeapart.web.sheets.understood import header_row

_HEADER = r"((?:(?!--column).)+?)"
_OPTION = re.compile(rf'--column "{_HEADER}=([\w:]+)"')
_MEANT = re.compile(r'Did you mean "(.+?)"\?')
_UNITS = {"seconds": ("seconds", "minutes", "hours"), "mm:ss": ("mm:ss", "hours")}
_IN_THE_APP = [
    (r'Add it, or give --column "HEADER=\w+"', "Fill it in, or choose it under a heading"),
    (r'Or say which, as in --column ".+?=(?:seconds|mm:ss)"', "Choose the unit under the heading"),
    (r"(has no unit\.) Name the column minutes, seconds or hours\.(?= Choose)", r"\1"),
    (rf'(?:give )?--column "{_HEADER}=ignore"', r'leave "\1" unread'),
    (rf'Give --column "{_HEADER}=(\w+)"', r'Read "\1" as \2'),
    (rf'(?:give )?--column "{_HEADER}=(\w+)"', r'read "\1" as \2'),
    (r"Rename (?:it|that), or read", "If so, read"),
    (r"Start its name with [\w, ]+\.", "Choose which table it is."),
    (r"(?:start its name with|give it that table's name)[\w, ']*\.", "choose which table it is."),
    (r' For one product, name the file after it instead: ".+?"\.', " For one product, type its name above the table."),
    (r'name the file after that: ".+?"', "type its name above the table"),
    (r' If this is no such table, give it a name that does not start with ".+?"\.', ""),
    (r"Add a supply table, or give --supply ITEM=N", "Enter the returns under Supply"),
    (r"For a workbook to start from, run: .*", "Add a product, or drop files on this page."),
    (r"Give them to `takeapart update` with --results", "Open them under Results"),
    (r"(?:Give its code page, such as --encoding cp1251 or gbk, or save|give --encoding)\b", "save"),
    (r"If that looks wrong, save\.", 'If that looks wrong, save the file as "CSV UTF-8".'),
    (
        r"Give costs, or minutes and a rate;.*",
        "Enter the bench's hourly rate under Resources, or give the work a cost.",
    ),
    (r"To name steps by number, add a column ID", "Type the step's name, or its row's number and then Tab"),
    (r"Use --method exact", "Choose the exact method"),
    (r"--max-operations raises the limit", "On the command line, --max-operations raises the limit"),
    (r"Leave out --view", "Choose another picture"),
    (r"To draw them, give --view steps", "To see them, choose the order of steps"),
    (r"Draw its order of steps instead: -o steps\.svg", "Choose the order of steps"),
    (r"Give --product, one of", "Choose one of"),
    (r"`takeapart reach` lists them", "The table below lists them"),
    (r"or give --sweep, as in .*", "or vary one figure."),
]


def in_the_app(message: str) -> str:
    """The remedy, for someone with no command line."""
    for flag, click in _IN_THE_APP:
        message = re.sub(flag, click, message)
    return message


def located(
    faults: Iterable[Fault], grids: Mapping[str, Grid], layouts: Mapping[str, Layout | None]
) -> list[dict[str, Any]]:
    ids = {grid.place(): one for one, grid in grids.items()}
    found = []
    for fault in faults:
        shown: dict[str, Any] = described(replace(fault, message=in_the_app(fault.message)))
        shown["harmless"] = fault.harmless
        if one := ids.get(Place(fault.place.file, fault.place.sheet)):
            shown |= {"sheet": one} | _cell(fault, grids[one], layouts.get(one))
        found.append(shown)
    return found


def _cell(fault: Fault, grid: Grid, layout: Layout | None) -> dict[str, Any]:
    """A column is its position, or its name where the sheet lacks it."""
    top, place = layout.header_row if layout else header_row(grid), fault.place
    headers = [" ".join(str(cell).split()) for row in grid.rows[top : top + 1] for cell in row]
    read = {*layout.positions.values()} if layout else set()
    titles = {column_letters(at): at for at in range(len(headers))}
    titles |= {headers[at][:80]: at for at in sorted(range(len(headers)), key=lambda at: at in read)}
    choices = [{"column": titles[h[:80]], "as": name} for h, name in _OPTION.findall(fault.message) if h[:80] in titles]
    if "as in --column" in fault.message:
        choices = [choice | {"as": unit} for choice in choices for unit in _UNITS[choice["as"]]]
    meant = _MEANT.search(fault.message)
    return {
        "meant": meant and meant[1],
        "row": None if place.row is None else place.row - grid.first_row,
        "column": titles.get(place.column, place.column) if place.column else None,
        "choices": choices,
    }
