"""The results sheet: its rows for a plan, and reading it once it is filled in."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from takeapart.errors import Fault, InputError, Place
from takeapart.plan import Plan
from takeapart.plan.lines import Batch
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.columns.layouts import Layout, find_layout
from takeapart.tables.cells.columns.recognition import missing_columns
from takeapart.tables.cells.rows import read_rows
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.files.grid import Grid
from takeapart.tables.findings import Findings
from takeapart.tables.forms.written import Record
from takeapart.tables.sources import Source, Sources

BUY, DELIVER, CLEAR, SCRAP = "buy", "deliver", "clear", "scrap whole"


def blank_results(plan: Plan) -> list[Record]:
    """In the order of work. Figures are exact, so that the plan can be reported as done by copying them."""
    rows = list(_rows(plan))
    rank = {period: number for number, period in enumerate(plan.periods)}
    rows.sort(key=lambda row: rank[row["period"]])
    name = _name([plan.logged, plan.receipts, rows])
    return [row | {"plan": name} for row in rows]


def _rows(plan: Plan) -> Iterator[Record]:
    for bought in plan.purchases:
        terms = {"lot": bought.lot, "price": bought.price, "already_done": "; ".join(bought.done)}
        yield {"period": bought.period, "item": bought.item, "step": BUY, "planned": bought.quantity} | terms
    for number, batch in enumerate(plan.batches, 1):
        own = {"batch": number, "period": batch.period, "item": batch.item, "already_done": "; ".join(batch.done)}
        own |= {"lot": "; ".join(batch.lots[:200]), "step_count": len(batch.tasks) or 1}
        yield from (own | row for row in _work(batch))
    for order in plan.deliveries:
        for item, amount in order.taken:
            terms = {"output": item * (item != order.item), "order": order.order, "price": order.price or None}
            yield {"period": order.period, "item": order.item, "step": DELIVER, "planned": max(0.0, amount)} | terms


def _work(batch: Batch) -> Iterator[Record]:
    if not batch.tasks:
        yield {"step": SCRAP, "planned": batch.amount}
    for number, task in enumerate(batch.tasks, 1):
        times, good = task.times * batch.amount, dict[str, float]()
        for output in task.outputs:
            good[output.item] = good.get(output.item, 0.0) + output.good * times
        step = {"step_number": number, "step": task.operation, "planned": times}
        yield from [step | {"output": item, "expected": amount} for item, amount in good.items()] or [step]
    for one in batch.substitutions:
        yield {"step": use_step(one.substitute, one.item), "planned": one.amount}


def use_step(substitute: str, part: str) -> str:
    return f"use {substitute} for {part}"


def _name(content: object) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return f"P{hashlib.sha256(repr(content).encode()).hexdigest()[:8].upper()}"


@dataclass(frozen=True)
class Results:
    rows: list[Row]
    files: tuple[str, ...]
    name: str  # For rows that name no plan.


def is_filled(row: Row) -> bool:
    return bool(row["done"] or row["good"])


def results_layouts(grids: Sequence[Grid], file: str) -> list[Layout]:
    named = [grid for grid in grids if header_key(grid.name).startswith("result")]
    layouts = [layout for grid in named or grids if (layout := find_layout(grid, schema.RESULTS, {}))]
    if not layouts or (len(layouts) > 1 and not named):
        message = "it has no sheet called results. Fill in that of a workbook from `takeapart plan -o plan.xlsx`."
        raise InputError(Fault(message, Place(file)))
    for layout in (layout for layout in layouts if layout.missing):
        raise missing_columns(layout)
    return layouts


def read_results(source: Source, findings: Findings, encoding: str | None = None) -> Results:
    """From a plan's workbook or folder, or from a table of its own. Raises InputError."""
    found = Sources(findings, encoding, reports=True)
    found.add_all([source])
    findings.raise_errors()
    layouts = results_layouts(found.grids, next(iter(found.files), ""))
    rows = [row for layout in layouts for row in read_rows(layout, findings)]
    findings.raise_errors()
    if not any(map(is_filled, rows)):
        message = "no row has anything in the column done. Fill in what was done, and save the file."
        raise InputError(Fault(message, layouts[0].grid.place()))
    return Results(rows, tuple(found.files.values()), _name(sorted(repr(row.values) for row in rows if row["done"])))
