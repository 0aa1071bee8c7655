"""The `supply` table."""

import math
from collections.abc import Iterator, Mapping, Sequence

from takeapart.phrases import quoted
from takeapart.problem import Problem
from takeapart.problem.products import TeardownSheet
from takeapart.problem.stock import Supply
from takeapart.tables.cells.periods import Period
from takeapart.tables.forms.done_steps import DoneSteps
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.overrides import Overrides, read_overrides
from takeapart.tables.forms.written import Record, period_cell


def read_supply(
    draft: Draft, periods: Mapping[Period, int], sheets: Sequence[TeardownSheet], overrides: Overrides
) -> tuple[Supply, ...]:
    supply, done_steps = [], DoneSteps(sheets, draft.findings)
    for row in draft.rows("supply"):
        item, quantity = draft.item(row, "item"), row.get("quantity", 0.0)
        if quantity == math.inf and row["cost"] is None:
            message = f"an unlimited supply of {quoted(item)} needs a cost. Give one, even 0, or give a quantity."
            draft.findings.error(message, row.place("quantity"))
        if row["quantity"] is not None and row.get("at_least", 0.0) > quantity:
            message = f"at least {row['at_least']:g} is more than the quantity, {quantity:g}. Lower it."
            draft.findings.error(message, row.place("at_least"))
        period = periods.get(row["period"], 0)
        done, lot = done_steps.read(item, row["done"], row.place("done")), row.get("lot", "")
        supply.append(
            Supply(item, quantity, row["cost"], period, row["at_least"], done, lot, row["book_value"], row.place())
        )
    given = read_overrides(overrides, "supply", draft)
    for item, (quantity, place) in given.items():
        if quantity and len(periods) > 1:
            message = f"all of {quoted(item)} is on hand in the first period, {min(periods).label}, and no more comes."
            draft.findings.warn(message, place)
    kept = [row for row in supply if row.item not in given]
    return (*kept, *(Supply(item, quantity, place=place) for item, (quantity, place) in given.items()))


def supply_records(problem: Problem) -> Iterator[Record]:
    for row in problem.supply:
        quantity = "unlimited" if row.quantity == math.inf else row.quantity
        period = period_cell(problem, row.period)
        yield {
            "item": row.item,
            "quantity": quantity,
            "cost": row.cost,
            "period": period,
            "at_least": row.at_least,
            "done": "; ".join(row.done),
            "lot": row.lot,
            "book_value": row.book_value,
        }
