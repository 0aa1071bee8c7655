"""What other people's bills of materials have beside their lines: a second quantity, revisions, a hidden structure."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from takeapart.tables import schema
from takeapart.tables.cells.columns.clues import DESCRIPTION, OTHER, QUANTITY, meaningful_words
from takeapart.tables.cells.columns.doubts import add_doubt
from takeapart.tables.cells.columns.layouts import Layout, as_text, says_something
from takeapart.tables.cells.columns.verdicts import verdict_on
from takeapart.tables.files.grid import Cell


def tell_quantities_apart(layout: Layout) -> None:
    """Beside the quantity of each line, an export may have that of the parent, under the plainer header."""
    at, parent = layout.positions.get("quantity"), layout.positions.get("parent")
    if layout.table is not schema.BOM or at is None or parent is None or layout.ranks.get("quantity", 0) < 0:
        return
    column = next(column for column in layout.table.columns if column.name == "quantity")
    rivals = [k for k in layout.spare if verdict_on(layout, column, k) == "clear"]
    rivals = [k for k in rivals if not layout.are_alike([at, k])]
    own: dict[Cell, Cell] = {}
    pairs = zip(layout.column(parent).cells(), layout.column(at).cells(), strict=True)
    if (
        rivals
        and all(own.setdefault(name, cell) == cell for name, cell in pairs)
        and not says_something(own.get("", ""))
    ):
        if "" in own and len(rivals) == 1 and "parent_quantity" not in layout.positions:
            layout.assign("parent_quantity", at)
            layout.assign("quantity", rivals[0])
        elif any(meaningful_words(layout.headers[k]) & {"component", "child", "line", "lines"} for k in rivals):
            add_doubt(layout, "quantity", [rivals[0], at])


def is_each_used_once(layout: Layout, at: int) -> bool:
    """Whether a total for the product is also the quantity for each parent."""
    if "level" not in layout.positions:
        return False
    levels = [re.sub(r"\D", "", as_text(cell)).zfill(20) for cell in layout.column(layout.positions["level"]).cells()]
    rows = zip(pairwise(levels), layout.column(at).cells(), strict=False)
    return all(re.fullmatch(r"1([.,]0+)?|", as_text(cell)) for (level, below), cell in rows if below > level)


def find_revisions(layout: Layout) -> None:
    """A revision is the parent's, and not the part's, if a line stands again under another."""
    if layout.table is schema.BOM and {"parent", "child"} <= layout.positions.keys() and "bill" not in layout.positions:
        line = layout.positions["parent"], layout.positions["child"]
        for at in layout.spare:
            if meaningful_words(layout.headers[at]) & {"rev", "revision", "version", "alternative", "stlal"}:
                rows = {*zip(*(layout.column(k).cells() for k in (*line, at)), strict=True)}
                rows = {row for row in rows if says_something(row[0])}
                if len(rows) > len({row[:2] for row in rows}):
                    layout.assign("bill", at)


def shows_depth(layout: Layout, at: int, numbers: Sequence[float]) -> bool:
    """Whether a list that seems flat has levels there, or parents: its own items, or groups that share some."""
    if "item" not in layout.positions:
        return False
    if numbers:
        levels = [as_text(cell).lstrip(".") for cell in layout.first_cells(at)]
        steps = (
            [int(b) - int(a) for a, b in pairwise(levels)]
            if all(map(str.isdecimal, levels)) and max(map(len, levels)) < 3
            else []
        )
        return levels[0] in ("0", "1") and max(steps, default=0) == 1 and min(steps) <= 0
    pairs = list(zip(layout.first_cells(layout.positions["item"]), layout.first_cells(at), strict=True))
    items = {item for item, _ in pairs if says_something(item)}
    groups = [cell for cell, _ in groupby(cell for _, cell in pairs if says_something(cell))]
    is_grouped = len({*groups}) == len(groups) < len(pairs)
    is_shared = len({pair for pair in pairs if pair[0] in items}) > len(items)
    return (is_grouped and is_shared) or holds_own_items(layout, at)


def holds_own_items(layout: Layout, at: int) -> bool:
    if "item" not in layout.positions or _has_own_meaning(layout, at):
        return False
    pairs = list(zip(layout.first_cells(layout.positions["item"]), layout.first_cells(at), strict=True))
    items = {item for item, _ in pairs if says_something(item)}
    return any(cell in items and cell != item for item, cell in pairs)


def _has_own_meaning(layout: Layout, at: int) -> bool:
    """Whether a column has a meaning of its own, so that it may hold an item's name by chance."""
    return bool(
        meaningful_words(layout.headers[at]) & (OTHER | QUANTITY | DESCRIPTION | {"material", "substitute", "replaces"})
    )
