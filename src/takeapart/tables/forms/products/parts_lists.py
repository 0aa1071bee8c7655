"""Bills of materials with no parent on each row: the depth is a level, an outline number, or indentation."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from takeapart.phrases import listed_in_quotes, quoted
from takeapart.tables import schema
from takeapart.tables.cells.columns.indentation import indent, indented_column, is_indented
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.table_rows import Row, Rows
from takeapart.tables.cells.values import DASHES
from takeapart.tables.files.coded import Coded
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.products.bills import Bill

_DEPTH = re.compile(r"(?:[-.*_+> ]*|l|level )(\d{1,6})(?:\.0+)?", re.IGNORECASE)
_MARKED = re.compile(r"[-.>·_*]+ |\.\.|--")
_OUTLINE = re.compile(r"\d{1,9}(?:[-.,:]\d{1,9})*\.?")


def parts_list_bills(rows: Rows, draft: Draft) -> list[Bill]:
    entries = list(_depths(rows, draft))
    if not entries:
        return []
    top = min(depth for depth, _ in entries)
    product = _unlisted_product(rows, [row for depth, row in entries if depth == top], top, draft)
    own_names, absent = _own_names(rows, draft), _in_other_configurations(rows)
    listings, wholes = [product] if product else [], []
    above: list[tuple[Bill | None, str, float]] = [(product, product.parent if product else "", 1.0)]
    for depth, row in entries:
        if depth - top >= len(above):
            message = f"no row one level above {quoted(row['item'])} comes before it. Check the order."
            draft.findings.error(message, row.place("level" if "level" in row.values else "item"))
            continue
        del above[depth - top + 1 :]
        (parent, parent_name, parents), named = above[-1], row.values.get("parent")
        if named and parent and depth > top and name_key(named) != name_key(parent_name):
            draft.findings.error(
                f"by its level this row is in {quoted(parent.parent)}, not in {quoted(named)}. "
                'Check the order, or leave one of the two columns out with --column "HEADER=ignore".',
                row.place("parent"),
            )
        elif named and depth == top and name_key(named) not in (name_key(row["item"]), name_key(parent_name)):
            parent = Bill(draft.item(row, "parent"), row.place())
            above[0] = parent, named, 1.0
            listings.append(parent)
        name = own_names.get(row.number, row["item"])
        bill, total = Bill(draft.items.kept(name, row.place("item")), row.place()), row["total_quantity"]
        if parent and row.number in absent:
            draft.findings.warn(f"{quoted(name)} has a dash as its quantity, so it is left out.", row.place("quantity"))
        elif parent:
            each = row.get("quantity", 1.0 if total is None else float(f"{total / parents:.12g}"))
            parent.add(bill.parent, each, row, "item", draft.findings)
        above.append((bill, row["item"], abs(total or parents * (row["quantity"] or 1.0))))
        listings.append(bill)
        if not parent:
            wholes.append((bill, row))
    for bill, row in wholes if len(entries) > 1 else ():
        if not bill.children:
            message = f"{quoted(bill.parent)} is at the top and has nothing below it, so it is in no product."
            report = draft.findings.warn if any(one.children for one, _ in wholes) else draft.findings.error
            report(f"{message} Give each part a level below its product's.", row.place("item"))
    if own_names:  # Hazards and units are read from these rows later, and must go by the same names.
        rows.columns["item"] = Coded.of([own_names.get(row.number, row["item"]) for row in rows])
    return listings


def _in_other_configurations(rows: Rows) -> set[int]:
    layout = rows.layout
    if not (layout.profile and layout.profile.dash_is_none and "quantity" in layout.positions):
        return set()
    cells = layout.column(layout.positions["quantity"]).cells()
    return {
        row for row, line in enumerate(rows.lines.tolist()) if str(cells[line - layout.first_line]).strip() in DASHES
    }


def _own_names(rows: Rows, draft: Draft) -> dict[int, str]:
    """By row, for different items that share a name."""
    if "identifier" not in rows.layout.positions:
        return {}
    sharing: defaultdict[str, dict[str, list[Row]]] = defaultdict(dict)
    for row in rows:
        sharing[name_key(row["item"])].setdefault(row["identifier"], []).append(row)
    names: dict[int, str] = {}
    for parts in (parts for parts in sharing.values() if len(parts) > 1):
        firsts = [own[0] for own in parts.values()]
        marks = [row["description"] for row in firsts]
        marks = marks if all(marks) and len(set(marks)) == len(marks) else list(parts)
        new = [f"{row['item']} ({mark})" if mark else row["item"] for row, mark in zip(firsts, marks, strict=True)]
        names |= {row.number: name for name, own in zip(new, parts.values(), strict=True) for row in own}
        message = f"different parts are called {quoted(firsts[0]['item'])}, so they go by {listed_in_quotes(new)}."
        draft.findings.warn(message, firsts[1].place("item"))
    return names


def _depths(rows: Rows, draft: Draft) -> Iterator[tuple[int, Row]]:
    layout = rows.layout
    column = "level" if layout.table is schema.INDENTED_BOM else "position"
    texts = [text for text in rows.columns[column].values if text] if column in rows.columns else []
    outline = any(_OUTLINE.fullmatch(text) and not _DEPTH.fullmatch(text) for text in texts)
    if column == "position" and not outline and (is_indented(layout) or "0" not in texts):
        return _by_indentation(rows, draft)
    return _by_numbers(rows, column, outline or column == "position", draft)


def _by_numbers(rows: Rows, column: str, outline: bool, draft: Draft) -> Iterator[tuple[int, Row]]:
    path: list[str] = []
    for row in rows:
        text = row.get(column, "")
        if not outline and (match := _DEPTH.fullmatch(text)):
            yield int(match[1]), row
        elif outline and _OUTLINE.fullmatch(text):
            numbers = [] if text == "0" else re.findall(r"\d+", text.removesuffix(".0"))
            # A spreadsheet shows 1.10 as 1.1, so trailing zeros cannot be relied on.
            numbers = [number.rstrip("0") if at else number for at, number in enumerate(numbers)]
            if numbers[:-1] == path[: max(len(numbers) - 1, 0)]:
                yield len(numbers), row
            else:
                message = f"{quoted(text)} does not stand below its parent's row. Keep the list in its order."
                draft.findings.error(message, row.place(column))
            path = numbers
        else:
            draft.findings.error(f"{quoted(text)} is no {column}. Write 0, 1, 2, or 1, 1.1, 1.2.", row.place(column))


def _by_indentation(rows: Rows, draft: Draft) -> Iterator[tuple[int, Row]]:
    layout, at = rows.layout, indented_column(rows.layout)
    if at is None or not is_indented(layout):
        if at is not None:
            message = "some names have one space before them, which is not taken as indentation. For that, use two."
            draft.findings.warn(message, layout.grid.place())
        for row in rows:
            if _MARKED.match(row["item"]):
                message = f"the marks before {quoted(row['item'])} could show its depth. Use spaces, or a column level."
                draft.findings.error(message, row.place("item"))
            elif "position" in row.values and row["position"] is None:
                message = f"{quoted(row['item'])} has no number, so it could be inside the item above."
                draft.findings.error(f"{message} Give it one, as 3 or 2.1.", row.place("position"))
            yield 1, row
        return
    draft.findings.warn("an item with spaces before it is read as inside the one above.", layout.grid.place())
    cells, indents = layout.column(at).cells(), list[int]()
    for row in rows:
        cell = cells[rows.lines[row.number] - layout.first_line]
        spaces = indent(cell) if str(cell).strip() else indents[-1] if indents else 0
        deeper = not indents or spaces > indents[-1] + 1
        if not (deeper or spaces in indents):
            message = f"the spaces before {quoted(row['item'])} match no row above it. Indent each level alike."
            draft.findings.error(message, row.place("item"))
            continue
        indents = [*(one for one in indents if one < spaces), spaces]
        yield len(indents), row


def _unlisted_product(rows: Rows, tops: Sequence[Row], top: int, draft: Draft) -> Bill | None:
    """A list that starts with the product's parts leaves the product to be named after the file."""
    layout, first = rows.layout, tops[0]
    if first.values.get("parent") or name_key(layout.product) in {name_key(row["item"]) for row in tops}:
        return None
    is_whole = top == 0 or (len(tops) == 1 < len(rows) and first.get("quantity", 1) == 1)
    if is_whole and not (layout.profile and layout.profile.never_lists_product and top):
        return None
    place = layout.grid.place()
    draft.findings.note(
        f"the list has no row for the product itself, so that is called {quoted(layout.product)}.", place
    )
    return Bill(draft.items.kept(layout.product, place), place)
