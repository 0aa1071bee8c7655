"""The bench's results: the sheet behind the page's form."""

import re
from dataclasses import replace
from typing import Any

from flask import abort

from takeapart.errors import Fault, InputError, Place
from takeapart.phrases import quoted
from takeapart.plan import Plan
from takeapart.report import words
from takeapart.results.sheet import blank_results, results_layouts
from takeapart.tables import schema
from takeapart.tables.cells.columns.layouts import Layout
from takeapart.tables.files.grid import Grid, is_blank
from takeapart.web.sheets.sheet import Sheet, grid_of, own_sheet
from takeapart.web.store import Store
from takeapart.web.transfers import Opened

# The form needs these, and `update` does not get them.
_FOR_THE_FORM = (schema.Column("said", "text", ""), schema.Column("can_fail", "text", ""))
_FORM = replace(schema.RESULTS, columns=(*schema.RESULTS.columns, *_FOR_THE_FORM))


def results_form(plan: Plan) -> tuple[str, Sheet]:
    """With its id, which is the same for the same plan."""
    rows = blank_results(plan)
    for row in (row for row in rows if "step_number" in row):
        batch = plan.batches[row["batch"] - 1]
        task = batch.tasks[row["step_number"] - 1]
        can_fail = any(out.item == row.get("output") and out.yield_ < 1 for out in task.outputs)
        row |= {
            "said": words.action(batch.form, task),
            "can_fail": "test" if batch.form == "grades" else "yes" * can_fail,
        }
    return (rows[0]["plan"] if rows else "none"), own_sheet(_FORM, rows)


def stored_results(store: Store, key: str) -> tuple[str, Sheet]:
    with store.entries(key) as entries:
        plan = entries.get("plan") or abort(404, "There is no plan yet. Make one first.")
        return plan["results"], entries.get(f"sheet {plan['results']}")


def filled_in(opened: Opened, blank: Sheet) -> list[list[Any]]:
    """The rows of an uploaded sheet, for the form. It must be this plan's."""
    header, *planned = blank["rows"]
    keys = [header.index(name) for name in ("batch", "step", "output")]
    for_form = {tuple(str(row[at]) for at in keys): row[-len(_FOR_THE_FORM) :] for row in planned}
    records = [record for layout in results_layouts(opened.grids, opened.name) for record in _records(layout)]
    own = {row[header.index("plan")] for row in planned}
    if others := {str(record["plan"]) for record in records if record.get("plan")} - own:
        message = f"these are the results of another plan, {quoted(min(others))}. Open the job that has that plan."
        raise InputError(Fault(message, Place(opened.name)))
    rows: list[list[Any]] = own_sheet(_FORM, records)["rows"][1:]
    for row in rows:
        key = tuple(f"{row[at]:.15g}" if isinstance(row[at], float) else str(row[at]) for at in keys)
        row[-len(_FOR_THE_FORM) :] = for_form.get(key, [""] * len(_FOR_THE_FORM))
    return rows


def _records(layout: Layout) -> list[dict[str, Any]]:
    unit = layout.units.get("minutes", "min")
    lines = (row for row in layout.grid.rows[layout.first_line :] if not all(map(is_blank, row)))
    records = [{name: row[at] for name, at in layout.positions.items() if at < len(row)} for row in lines]
    for record in records if not unit.startswith(("min", "?")) else ():
        if re.fullmatch(r"[\d.,]+", typed := str(record.get("minutes", "")).strip()):
            record["minutes"] = f"{typed} {unit}"
    return records


def results_grid(sheet: Sheet) -> Grid:
    """A column that was left out of an uploaded sheet stays out, since a blank says more than that."""
    grid = grid_of(sheet)
    header = list(grid.rows[0][: len(schema.RESULTS.columns)])
    if not any(row[header.index("plan")] or row[header.index("already_done")] for row in grid.rows[1:]):
        header[header.index("already_done")] = ""
    return replace(grid, rows=[header, *(row[: len(header)] for row in grid.rows[1:])])
