"""A product's batches side by side: which steps each one gets."""

from collections import defaultdict
from typing import NamedTuple

from takeapart.plan import Plan
from takeapart.plan.lines import Batch
from takeapart.report import words

MOST_COMMON = 12  # More steps that all the batches get are only counted.


class BatchGrid(NamedTuple):
    batches: dict[int, Batch]  # By number, from 1.
    steps: list[tuple[str, list[bool]]]
    common: int  # The steps that are left out, since every batch gets them.


def batch_grids(plan: Plan) -> dict[int, BatchGrid]:
    """For each product with several batches in a period, by the number of the first."""
    products: defaultdict[tuple[str, str], dict[int, Batch]] = defaultdict(dict)
    for number, batch in enumerate(plan.batches, 1):
        if batch.form != "builds":
            products[batch.stock, batch.period][number] = batch
    return {min(own): _grid(own) for own in products.values() if len(own) > 1}


def _grid(batches: dict[int, Batch]) -> BatchGrid:
    gets = [{task.operation: words.action(batch.form, task) for task in batch.tasks} for batch in batches.values()]
    names = {step: said for own in sorted(gets, key=len, reverse=True) for step, said in own.items()}
    rows = [(said, [step in own for own in gets]) for step, said in names.items()]
    differing = [row for row in rows if not all(row[1])]
    common = len(rows) - len(differing)
    return BatchGrid(batches, differing, common) if common > MOST_COMMON else BatchGrid(batches, rows, 0)
