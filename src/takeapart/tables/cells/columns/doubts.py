"""The error for a column in doubt, with the --column that settles it."""

from collections.abc import Sequence

from takeapart.errors import Fault
from takeapart.phrases import quoted
from takeapart.tables import schema
from takeapart.tables.cells.columns.clues import clue_for, meaningful_words
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.layouts import Layout
from takeapart.tables.cells.columns.verdicts import ORDER, are_flags
from takeapart.tables.files.grid import column_letters


def add_doubt(layout: Layout, name: str, candidates: Sequence[int], names: Sequence[str] = ()) -> None:
    """`names` are all the columns that a single candidate could be."""
    if not candidates:
        return
    headers = [layout.headers[at] for at in candidates[:4]]
    lacking = " or ".join(map(quoted, ["after"] if name in ORDER else names or [name]))
    if all(map(header_key, headers)):
        shown, remedy = " or ".join(map(quoted, headers)), _remedy(layout, name, candidates[:4], names)
    else:
        shown, remedy = "this column", "Give it a header, or delete it."
    message = f"the {layout.table.name} table has no column {lacking}, and {shown} could be it. {remedy}"
    place = layout.grid.place(layout.header_row, headers[0][:80] or column_letters(candidates[0]))
    layout.doubts.append((name, Fault(message, place)))
    layout.ignored.update(candidates)


def _remedy(layout: Layout, name: str, candidates: Sequence[int], names: Sequence[str]) -> str:
    headers, clue = [layout.headers[at] for at in candidates], clue_for(layout.table, name)

    def option(meaning: str) -> str:
        return " or ".join(f'--column "{header}={meaning}"' for header in headers)

    ignore = f'--column "{headers[0]}=ignore"'
    if clue and not names and (objection := clue.objection(headers[0])):
        return f"{objection}, or give {ignore}."
    if name == "hazardous" and not are_flags(layout.values(candidates[0])):
        return f"Add a column hazardous that says yes or no, or give {ignore}."
    if name == "sequence":
        return f"If each step needs all those before it, give {option(name)}. If none does, give {ignore}."
    if name == "after" and layout.table is schema.STEPS:
        return (
            f"If it names the steps that come first, give {option(name)}; if those that must wait, "
            f"{option('successors')}. If it is something else, give {ignore}."
        )
    is_total = name == "quantity" and layout.table.form and "total" in meaningful_words(headers[0])
    options = " or ".join(map(option, names or [name, *["total_quantity"] * bool(is_total)]))
    return f"Rename it, or give {options}. If it is something else, give {ignore}."
