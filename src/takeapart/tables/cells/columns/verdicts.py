"""Whether an unused column could be a given one, by its header's words and by its cells."""

import re
from collections.abc import Sequence
from contextlib import suppress

from takeapart.tables import schema
from takeapart.tables.cells.columns.clues import CLUES, Verdict, clue_for, meaningful_words, says_nothing_known
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.layouts import Layout, are_line_numbers, as_text, says_something
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.references import cited
from takeapart.tables.cells.values import CURRENCIES, MINUTES_IN, MONEY, CellError, Notation, parse_cell, parse_number
from takeapart.tables.files.grid import Cell
from takeapart.tables.schema import Column

ORDER = ("after", "successors", "sequence")
DEFAULTS = {"quantity": 1.0, "parent_quantity": 1.0, "yield": 1.0}


def verdict_on(layout: Layout, column: Column, at: int) -> Verdict:
    clue = clue_for(layout.table, column.name)
    verdict = clue.verdict(layout.title(at)) if clue else "no"
    if column.name == "parent_quantity" and header_key(layout.headers[at]) == "per":
        verdict = "doubtful"
    if column.name in ("after", "successors"):
        return _order_verdict(layout, column.name, at, verdict)
    if verdict == "no" or not (values := layout.values(at)):
        return "no"
    if column.kind == "flag":
        return verdict if are_flags(values) else "doubtful"
    if column.kind in schema.NUMERIC:
        numbers = figures_in(layout, at)
        if column.kind == "share" and max(numbers, default=0) > 100:
            return "no"
        changes_nothing = set(numbers) <= {0.0, DEFAULTS.get(column.name, 0.0)} and not column.needed
        return "no" if not numbers or (verdict == "doubtful" and changes_nothing) else verdict
    if column.name == "parent" and "parent" in meaningful_words(layout.headers[at]):
        return verdict
    if column.name == "level":
        return verdict if all(re.fullmatch(r"[-.*_+> lL]*[\d.]+", as_text(cell)) for cell in values) else "no"
    if (
        column.kind == "name"
        and column.name != "step"
        and (are_flags(values) or are_line_numbers(layout.first_cells(at)))
    ):
        return "no"
    return verdict


def figures_in(layout: Layout, at: int) -> list[float]:
    """A column's values, if most of them are numbers in some unit."""
    values, numbers = layout.values(at), []
    for cell in values:
        for kind in "signed money", "minutes", "share", "number":
            with suppress(CellError):
                numbers.append(parse_number(cell, kind, Notation(lambda: ".", "h" * (kind == "minutes"))) or 0.0)
                break
    return numbers if 2 * len(numbers) >= len(values) else []


def are_flags(values: Sequence[Cell]) -> bool:
    try:
        return all(parse_cell(cell, "flag", Notation()) is not None for cell in values)
    except CellError:
        return False


def _order_verdict(layout: Layout, name: str, at: int, verdict: Verdict) -> Verdict:
    """Cells that name the table's own steps give an order, whatever their header."""
    own = layout.positions.get("step", layout.positions.get("joint"))
    if own is None or not (values := layout.values(at)):
        return "no"
    entries = [entry for cell in values for entry in cited(as_text(cell))]
    numbered = [entry for entry in entries if entry[0].isdigit()]
    steps = {name_key(as_text(cell)) for cell in layout.column(own).values}
    known = [cell for cell in values if name_key(as_text(cell)) in steps] + [e for e in entries if name_key(e) in steps]
    if verdict != "no":
        return verdict if known or numbered else "no"
    if name != "after" or not known or CLUES["steps", "successors"].verdict(layout.headers[at]) != "no":
        return "no"
    pairs = zip(layout.first_cells(own), layout.first_cells(at), strict=True)
    filled = [(as_text(step), as_text(cell)) for step, cell in pairs if says_something(cell)]
    if any(name_key(step) == name_key(cell) for step, cell in filled):
        return "no"  # No step waits for itself, but it may be named after its part.
    if numbered and not says_nothing_known(layout.headers[at]):
        return "no"
    return (
        "doubtful"
        if all(name_key(entry) in steps or entry == "0" for entry in entries) or len(known) > len(values) / 2
        else "no"
    )


def is_unexplained(layout: Layout, at: int) -> bool:
    """Figures, or yes and no, under a header that says nothing."""
    return says_nothing_known(layout.title(at)) and bool(figures_in(layout, at) or are_flags(layout.values(at)))


def could_hold(layout: Layout, column: Column, at: int, numbers: Sequence[float]) -> bool:
    units = {word for cell in layout.values(at) for word in re.findall(r"[^\d\s.,-]+", str(cell).casefold())}
    if units & CURRENCIES.keys():
        return column.kind in MONEY
    if units & {*MINUTES_IN, ":"}:
        return column.kind == "minutes"
    if min(numbers) < 0 or set(numbers) <= {0.0} or (set(numbers) == {DEFAULTS.get(column.name)}):
        return False
    if column.name == "yield":
        return max(numbers) <= 1 and any(0 < number < 1 for number in numbers)
    if column.name == "quantity":
        return "%" not in units and (layout.table is not schema.STEPS or "releases" in layout.positions)
    return column.name in ("cost", "minutes") and "%" not in units
