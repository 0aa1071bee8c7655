"""The one rule for a missing column: its default applies only if no unused column could be it.

A column is judged by its header's words and by its cells. One clear candidate is read. Two, or one that is in doubt,
are an error that gives the --column to type.
"""

from collections.abc import Sequence
from itertools import pairwise

from takeapart.tables import schema
from takeapart.tables.cells.columns.bill_columns import (
    find_revisions,
    holds_own_items,
    is_each_used_once,
    shows_depth,
    tell_quantities_apart,
)
from takeapart.tables.cells.columns.clues import (
    CLUES,
    DESCRIPTION,
    IDENTIFIER,
    clue_for,
    meaningful_words,
    says_nothing_known,
)
from takeapart.tables.cells.columns.doubts import add_doubt
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.layouts import Layout, are_line_numbers
from takeapart.tables.cells.columns.task_columns import (
    find_outline,
    find_step_numbers,
    join_predecessors,
    without_number,
)
from takeapart.tables.cells.columns.verdicts import ORDER, could_hold, figures_in, verdict_on
from takeapart.tables.files.grid import Cell
from takeapart.tables.schema import Column

_ITEMS = ("item", "child", "releases", "part")
_RANK = {name: rank for rank, name in reversed(list(enumerate(name for _, name in CLUES)))}


def complete(layout: Layout) -> Layout:
    """Assigns the columns that are clear, and lists those in doubt."""
    if layout.table is schema.MATRIX or layout.is_complete:
        return layout
    layout.is_complete = True
    _look_past_names(layout)
    if layout.profile and not layout.profile.other_headers:
        return layout
    columns = [column for column in layout.table.readable if clue_for(layout.table, column.name)]
    for column in sorted(columns, key=lambda column: _RANK[column.name]):
        if _is_wanted(layout, column):
            _settle(layout, column)
    tell_quantities_apart(layout)
    _prefer_identifiers(layout)
    join_predecessors(layout)
    find_step_numbers(layout)
    find_outline(layout)
    find_revisions(layout)
    if layout.table not in schema.STOCK and not layout.profile:
        _ask_about_figures(layout)
    return layout


def _is_wanted(layout: Layout, column: Column) -> bool:
    found = layout.found_or_doubted
    if column.name == "parent" and not column.needed:
        return False  # It only confirms the levels.
    if column.name == "quantity" and "total_quantity" in found:
        return False
    return found.isdisjoint(ORDER if column.name in ORDER else [column.name])


def _look_past_names(layout: Layout) -> None:
    """A known header does not count where the cells belie it: Units that holds "kg", or Item that holds 10, 20, 30."""
    for column in layout.table.columns:
        at, rank = layout.positions.get(column.name), layout.ranks.get(column.name, 0)
        if at is None or rank < 0:
            continue
        rivals = [*layout.runners_up.get(column.name, []), *(k for name, k in layout.duplicates if name == column.name)]
        if column.kind in schema.NUMERIC and rank and layout.values(at) and not figures_in(layout, at):
            rivals += [k for k in layout.spare if verdict_on(layout, column, k) == "clear"]
            better = [k for k in rivals if figures_in(layout, k)]
        elif column.name in _ITEMS and are_line_numbers(layout.first_cells(at)):
            if layout.table.form:
                rivals += _best([k for k in layout.spare if verdict_on(layout, column, k) == "clear"], layout)
            better = [k for k in rivals if layout.values(k) and not are_line_numbers(layout.first_cells(k))]
        else:
            continue
        if better:
            layout.assign(column.name, better[0])
            layout.ignored.add(at)
            layout.duplicates = [pair for pair in layout.duplicates if pair[0] != column.name]


def _settle(layout: Layout, column: Column) -> None:
    verdicts = {at: verdict_on(layout, column, at) for at in layout.spare}
    clear = [at for at, verdict in verdicts.items() if verdict == "clear"]
    if column.kind == "name":
        clear = _best(clear, layout, words_first=column.name == "step")
    doubtful = [at for at, verdict in verdicts.items() if verdict == "doubtful"]
    if column.name == "quantity" and not clear and len(doubtful) == 1:
        is_total = "total" in meaningful_words(layout.headers[doubtful[0]])
        clear = doubtful * (is_total and is_each_used_once(layout, doubtful[0]))
    if column.name in ORDER and len({without_number(layout.headers[at]) for at in clear}) == 1:
        clear = clear[:1]
    if clear and layout.are_alike(clear):
        layout.assign(column.name, clear[0])
    elif column.name not in ("unit", "bill"):
        add_doubt(layout, column.name, clear or doubtful)


def _best(candidates: list[int], layout: Layout, words_first: bool = False) -> list[int]:
    """An item's identifier beats its description. A step is best named in words."""

    def rank(at: int) -> int:
        found = meaningful_words(layout.headers[at])
        return 0 if found & IDENTIFIER else 2 if found & DESCRIPTION else 1

    best = (max if words_first else min)(map(rank, candidates), default=0)
    return [at for at in candidates if rank(at) == best]


def _prefer_identifiers(layout: Layout) -> None:
    """Also finds the description that stands in where an identifier is blank or known nowhere else."""
    column = next((c for c in layout.table.columns if c.name in _ITEMS and c.name in layout.positions), None)
    if column is None or layout.table in (schema.PARTS, schema.BLOCKS, schema.GRADES):
        return
    at, rank = layout.positions[column.name], layout.ranks.get(column.name)
    spare = [k for k in layout.spare if verdict_on(layout, column, k) != "no"]

    def holding(wanted: frozenset[str]) -> list[int]:
        return [k for k in spare if meaningful_words(layout.headers[k]) & wanted]

    if (rank is None or rank > 0) and meaningful_words(layout.headers[at]) & DESCRIPTION:
        if len(identifiers := holding(IDENTIFIER)) == 1:
            layout.assign(column.name, identifiers[0])
            layout.description = column.name, at
    elif rank != 0 and (descriptions := holding(DESCRIPTION)):
        layout.description = column.name, descriptions[0]
    if layout.table.name == "bom" and "description" not in layout.positions:
        for k in [layout.description[1]] if layout.description else holding(DESCRIPTION)[:1]:
            layout.assign("description", k)


def _ask_about_figures(layout: Layout) -> None:
    """In a product's table, the cells alone decide for a header whose words say nothing."""
    absent = [column for column in layout.table.columns if _is_wanted(layout, column)]
    for at in layout.spare:
        header, cells = layout.headers[at], layout.first_cells(at)
        is_number = header_key(header) in ("no", "nr", "number", "num", "op")
        if (is_number or not header_key(header)) and are_line_numbers(cells) and _rise(cells):
            continue
        if says_nothing_known(layout.title(at)) or is_number:
            numbers = figures_in(layout, at)
            names = [column.name for column in absent if numbers and could_hold(layout, column, at, numbers)]
            if layout.table in schema.PARTS_LISTS and shows_depth(layout, at, numbers):
                names.append("parent" if not numbers else "level")
            if names:
                add_doubt(layout, names[0], [at], names)
        elif layout.table in schema.PARTS_LISTS and holds_own_items(layout, at):
            add_doubt(layout, "parent", [at])


def _rise(cells: Sequence[Cell]) -> bool:
    return len({*cells}) > len(cells) / 2 or all(str(a) <= str(b) for a, b in pairwise(cells))
