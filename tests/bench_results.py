"""Results sheets, filled in as a bench would."""

from collections import Counter

import takeapart
from takeapart.report.workbook.results import results_sheet
from takeapart.tables.write import problem_to_tables


def blank(plan):
    sheet = results_sheet(plan)
    return [{k: v for k, v in zip(sheet.columns, row, strict=True) if v is not None} for row in sheet.rows]


def as_planned(row, share=1):
    return row | {"done": row["planned"] * share} | ({"good": row["expected"] * share} if "expected" in row else {})


def updated(problem, rows, **options):
    """Its next tables must read back the same."""
    done = takeapart.update(problem, {"results": rows}, **options)
    again = takeapart.read(problem_to_tables(done.problem))
    assert (again.supply, again.demand, again.log) == (done.problem.supply, done.problem.demand, done.problem.log)
    return done


def on_hand(problem):
    stock = Counter()
    for row in (row for row in problem.supply if row.cost is None and row.period == 0 and row.quantity):
        stock[(row.item, *row.done) if row.done else row.item] += row.quantity
    return dict(stock)
