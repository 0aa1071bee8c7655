"""The `items` table."""

from collections.abc import Iterator, Mapping, Sequence

from takeapart.phrases import listed_in_quotes, quoted
from takeapart.problem import Problem
from takeapart.problem.stock import Item
from takeapart.tables import schema
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.cells.values import CURRENCIES, MONEY
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.hazards import near_misses
from takeapart.tables.forms.written import Record, operation_work_cells


def values_in_steps(draft: Draft) -> dict[str, float]:
    valued: dict[str, list[Row]] = {}
    for rows in (rows for rows in draft.tables("steps") if "value" in rows.layout.positions):
        for row in (row for row in rows if row["releases"] and row["value"] is not None):
            valued.setdefault(draft.item(row, "releases"), []).append(row)
    return {name: draft.agreed(rows, "value", name) for name, rows in valued.items()}


def read_item(
    number: int, facts: Mapping[str, Sequence[Row]], hazardous: set[str], values: Mapping[str, float], draft: Draft
) -> Item:
    """`hazardous` and `values` are what other tables say."""
    name = draft.items[number]
    if name not in facts:
        return Item(name, values.get(name, 0.0), hazardous=name in hazardous, place=draft.items.places[number])
    columns = ("value", "remains", "hazardous", "must_open", "holding_cost", "setup_cost", "description", "max_batches")
    cells = {column: draft.agreed(facts[name], column, name) for column in columns}
    if cells["max_batches"] == 0:
        message = f"{quoted(name)} may have 0 batches. Give 1 or more, or leave the cell blank for no limit."
        draft.findings.error(message, facts[name][0].place("max_batches"))
    cells["value"] = values.get(name) if cells["value"] is None else cells["value"]
    cells["hazardous"] = cells["hazardous"] or name in hazardous
    return Item(name, **{k: v for k, v in cells.items() if v is not None}, place=facts[name][0].place())


def read_currency(draft: Draft) -> str:
    """From the column, or the signs in headers and cells, or else from the number formats of money."""
    named = {
        CURRENCIES.get(row["currency"].casefold(), row["currency"]): row
        for row in draft.rows("items")
        if row["currency"]
    }
    found = list(dict.fromkeys([*draft.findings.currencies, *named]))
    if len(found) > 1 and named:
        message = f"money is in {listed_in_quotes(found)}, and none is converted. Give all figures in one currency."
        draft.findings.warn(message, next(reversed(named.values())).place("currency"))
    found = found or list(_formatted_currencies(draft))
    return found[0] if len(found) == 1 and len(found[0]) <= 5 else ""


def _formatted_currencies(draft: Draft) -> set[str]:
    """A format is often a template's leftover, so several are no fault."""
    return {
        CURRENCIES[sign.casefold()]
        for name in schema.NAMES
        for rows in draft.tables(name)
        for at, sign in rows.layout.grid.signs
        if sign.casefold() in CURRENCIES
        and any(one.kind in MONEY and rows.layout.positions.get(one.name) == at for one in rows.layout.table.readable)
    }


def items_records(problem: Problem) -> Iterator[Record]:
    table = problem.operations
    teardowns = {int(table.input[k]): operation_work_cells(problem, k) for k in table.from_bom.nonzero()[0].tolist()}
    mentioned = {problem.items[number].name for number in {*table.input.tolist(), *table.output.tolist()}}
    mentioned |= {row.item for row in problem.supply}
    mentioned |= {form.product for form in problem.forms} | {output.item for _, output in problem.releases()}
    mentioned |= {name for build in problem.builds for name in (build.product, *dict(build.parts))}
    mentioned |= {name for row in problem.substitutes for name in (row.item, row.substitute)}
    harmless = {held for _, held in near_misses(problem)}
    for number, item in enumerate(problem.items):
        work, currency = teardowns.get(number, {}), problem.currency * (number == 0)
        if (
            item != Item(item.name)
            or any(work.values())
            or item.name not in mentioned
            or item.name in harmless
            or currency
        ):
            yield {
                "item": item.name,
                "value": item.value or None,
                "remains": item.remains,
                "hazardous": "yes" if item.hazardous else "no" if item.name in harmless else None,
                "must_open": "yes" if item.must_open else None,
                "holding_cost": item.holding_cost or None,
                "setup_cost": item.setup_cost or None,
                **{f"teardown_{name}": work[name] for name in ("cost", "minutes") if name in work},
                "resource": work.get("resource"),
                "description": item.description,
                "max_batches": item.max_batches,
                "currency": currency,
            }
