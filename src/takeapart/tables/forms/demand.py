"""The `demand` table."""

import math
from collections.abc import Iterator, Mapping

from takeapart.phrases import quoted
from takeapart.problem import Problem
from takeapart.problem.stock import Demand
from takeapart.tables.cells.periods import Period
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.overrides import Overrides, read_overrides
from takeapart.tables.forms.written import Record, period_cell


def read_demand(draft: Draft, periods: Mapping[Period, int], overrides: Overrides) -> tuple[Demand, ...]:
    """Read last, since it may only name items that are known."""
    given = read_overrides(overrides, "demand", draft)
    rows = [row for row in draft.rows("demand") if draft.check_known(row["item"], row.place("item"))]
    rows = [row for row in rows if draft.item(row, "item") not in given]
    if len(periods) > 1 or any(row["period"] for row in rows):
        for row in rows:
            if row["period"] is None and not any(f.place == row.place("period") for f in draft.findings.errors):
                message = f"other rows have a period, so this one needs one too. When is {quoted(row['item'])} due?"
                draft.findings.error(message, row.place("period"))
    for row in rows:
        if row["quantity"] == math.inf and (row["penalty"] or not row["optional"]):
            message = (
                f"an unlimited order for {quoted(row['item'])} can never be met in full. "
                "Set optional to yes and leave the penalty blank, or give a quantity."
            )
            draft.findings.error(message, row.place("quantity"))
    for item, (quantity, place) in given.items():
        if quantity and len(periods) > 1:
            message = (
                f"there are several periods, and this cannot say when {quoted(item)} is due. "
                f"Give it a row in the demand table instead, with a period such as {max(periods).label}."
            )
            draft.findings.error(message, place)
    demand = [
        Demand(
            draft.item(row, "item"),
            _plain(row.get("quantity", 0.0)),
            price=row.get("price", 0.0),
            optional=row.get("optional", False),
            penalty=row["penalty"],
            period=periods.get(row["period"], 0),
            order=row.get("order", ""),
            place=row.place(),
        )
        for row in rows
    ]
    return (*demand, *(Demand(item, _plain(quantity), place=place) for item, (quantity, place) in given.items()))


def _plain(quantity: float) -> float:
    """A formula's 2.9999999999999996 is 3, and makes no item divisible."""
    return round(quantity) if quantity < math.inf and abs(quantity - round(quantity)) <= 1e-9 else quantity


def demand_records(problem: Problem) -> Iterator[Record]:
    for row in problem.demand:
        yield {
            "item": row.item,
            "quantity": "unlimited" if row.quantity == math.inf else row.quantity,
            "price": row.price or None,
            "optional": "yes" if row.optional else None,
            "penalty": row.penalty,
            "period": period_cell(problem, row.period),
            "order": row.order,
        }
