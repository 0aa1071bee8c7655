"""The work instructions as a flat sheet."""

from collections.abc import Iterator

from takeapart.ledger.flows import flows
from takeapart.plan import Plan
from takeapart.plan.lines import rounded_up
from takeapart.report.instructions.batches import hazard, instructions
from takeapart.report.workbook.sheets import Row, Sheet, sheet_of


def work_steps_sheet(plan: Plan) -> Sheet:
    columns = (
        "batch period item step operation input times minutes cost resource tool joints note "
        "hazard releases amount guessed_minutes"
    )
    return sheet_of(columns, _rows(plan))


def _rows(plan: Plan) -> Iterator[Row]:
    for order in instructions(plan, flows(plan)):
        batch = order.batch
        start = order.number, batch.period, batch.item
        if not order.lines:
            yield *start, 1, "scrap whole", batch.item, batch.count, 0, 0, "", "", "", "", "", "", batch.amount, 0
        for number, task, parts in order.lines:
            times = task.times * batch.amount
            releases = "; ".join(f"{part.what} ({part.where})" for part in parts)
            yield (
                *start,
                *(number, task.operation, task.input, rounded_up(times), task.minutes * times, task.cost * times),
                *(task.resource, task.tool, "; ".join(task.joints), task.note, hazard(plan, task), releases, times),
                task.guessed_minutes * times,
            )
