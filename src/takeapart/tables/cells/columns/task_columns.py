"""What other people's task lists have beside the order of work: numbers, outlines, a column for each predecessor."""

from takeapart.errors import Fault
from takeapart.tables import schema
from takeapart.tables.cells.columns.clues import IDENTIFIER, meaningful_words
from takeapart.tables.cells.columns.doubts import add_doubt
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.indentation import spread
from takeapart.tables.cells.columns.layouts import ASKED, Layout, are_line_numbers, as_text, is_outline
from takeapart.tables.cells.columns.verdicts import are_flags
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.references import as_whole, cited
from takeapart.tables.cells.values import Notation, parse_cell


def without_number(header: str) -> str:
    return header_key(header).rstrip("0123456789").removesuffix("s")


def join_predecessors(layout: Layout) -> None:
    """Predecessor 1, Predecessor 2 and so on are one list."""
    if (at := layout.positions.get("after")) is not None:
        stem = without_number(layout.headers[at])
        layout.join(at, [k for k in layout.spare if without_number(layout.headers[k]) == stem])


def _spare_or(layout: Layout, name: str) -> list[int]:
    """A number such as 1.2 can be both a task's ID and its depth."""
    return [*layout.spare, *(at for other, at in layout.positions.items() if other == name)]


def find_outline(layout: Layout) -> None:
    """Summary rows may show in a WBS number, in indentation, or only in a flag, which is not enough."""
    if layout.table is not schema.STEPS or "outline_level" in layout.positions or "step" not in layout.positions:
        return
    step = layout.positions["step"]
    outlines = [at for at in _spare_or(layout, "id") if is_outline(layout.first_cells(at))]
    flags = [at for at in layout.spare if header_key(layout.headers[at]) == "summary" and are_flags(layout.values(at))]
    if named := [at for at in outlines if flags or meaningful_words(layout.headers[at]) & {"wbs", "outline"}]:
        layout.assign("outline_level", named[0])
    elif spread(layout.column(step).values) > 1:
        layout.assign("outline_level", step)
    elif outlines and layout.ranks.get("id") != ASKED:
        add_doubt(layout, "outline_level", outlines[:1], ["outline_level", "id"])
    elif any(parse_cell(cell, "flag", Notation()) for at in flags for cell in layout.values(at)):
        message = 'this marks summary rows, but nothing says which tasks they hold. Export "Outline Level" too.'
        place = layout.grid.place(layout.header_row, layout.headers[flags[0]])
        layout.doubts.append(("outline_level", Fault(message, place)))


def find_step_numbers(layout: Layout) -> None:
    """Predecessors that are no step's name are looked for in the other columns."""
    order = layout.positions.get("after", layout.positions.get("successors"))
    if layout.table is not schema.STEPS or order is None or "step" not in layout.positions or "id" in layout.positions:
        return

    def keys(at: int) -> set[str]:
        return {name_key(as_whole(as_text(cell))) for cell in layout.column(at).values}

    steps = keys(layout.positions["step"])
    cells = [text for cell in layout.values(order) if name_key(text := as_text(cell)) not in steps]
    unknown = {name_key(entry) for cell in cells for entry in cited(cell)} - steps - {"0", "none"}
    free = [at for at in _spare_or(layout, "outline_level") if at in layout.spare or is_outline(layout.first_cells(at))]
    found = [at for at in free if unknown and 2 * len(unknown & keys(at)) >= len(unknown)]
    found = [
        at
        for at in found
        if meaningful_words(layout.headers[at]) & {*IDENTIFIER, "seq", "wbs", "task", "step"}
        or not header_key(layout.headers[at])
    ] or [at for at in found if are_line_numbers(layout.first_cells(at)) and len(keys(at)) >= len(steps)]
    found = [at for at in found if header_key(layout.headers[at]) == "id"] or found
    if found and layout.are_alike(found):
        layout.assign("id", found[0])
    else:
        add_doubt(layout, "id", found)
