"""Tell a row of totals at the foot of a table from a row about a thing called Total."""

import math
import re
from collections.abc import Sequence
from functools import partial

from takeapart.arrays import Ints
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.layouts import Layout
from takeapart.tables.cells.values import CellError, Notation, parse_number
from takeapart.tables.files.coded import Coded
from takeapart.tables.files.grid import is_blank

_TOTAL = re.compile(r"(?:grand|sub)?[- ]?(?:totals?|sum|summe|gesamt|合计)\b[ :.]*(?:\(.*\))?(.*)", re.IGNORECASE)


def could_be_total(name: str) -> bool:
    label = _TOTAL.fullmatch(name)
    return label is not None and not label[1]  # A total station is a thing.


def is_total(layout: Layout, used: dict[str, Coded], filled: Ints, others: Sequence[Layout]) -> bool:
    """Whether the last of the filled rows sums up the others."""
    last = {name: coded.values[coded.codes[filled[-1]]] for name, coded in used.items()}
    columns = [column for column in layout.table.columns if column.name in used]
    texts = [str(last[c.name]).strip() for c in columns if c.kind not in schema.NUMERIC and not is_blank(last[c.name])]
    if not texts and not is_blank(last.get("description", "")):  # It would pass for a part with no number.
        return could_be_total(str(last["description"]).strip())
    if len(texts) > 1 or (texts and not _TOTAL.fullmatch(texts[0])):
        return False
    if texts and any(column.needed and not column.own and is_blank(last[column.name]) for column in columns):
        return True
    if texts and (not could_be_total(texts[0]) or any(_names(other, texts[0]) for other in others)):
        return False
    if layout.table is schema.MATRIX or (layout.table is schema.STEPS and texts):  # Such a step would give nothing.
        return bool(texts)
    for column in (column for column in columns if column.kind in schema.NUMERIC):
        coded = used[column.name]
        for mark in ".,":
            try:
                notation = Notation(partial(str, mark))
                numbers = {c: parse_number(coded.values[c], "signed money", notation) for c in coded.codes[filled]}
            except CellError:
                continue
            *above, total = (numbers[code] or 0.0 for code in coded.codes[filled])
            if total and math.isclose(sum(above), total, abs_tol=0.011):
                return True
    return False


def _names(layout: Layout, name: str) -> bool:
    """Whether a table has the name in a row that cannot be totals: one with a second name, or with nothing else."""
    places = [layout.positions[c.name] for c in layout.table.columns if c.kind == "name" and c.name in layout.positions]
    key, listing = header_key(name), layout.table in (schema.ITEMS, schema.RESOURCES)
    for row in layout.grid.rows[layout.header_row + 1 :]:
        names = [header_key(str(row[at])) for at in places if at < len(row) and not is_blank(row[at])]
        if key in names and (len(names) > 1 or (listing and sum(not is_blank(cell) for cell in row) == 1)):
            return True
    return False
