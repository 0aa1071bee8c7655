"""The `grades` table. A test is one more operation on its item, with the shares as its quantities."""

import math
from collections.abc import Iterator, Sequence

from takeapart.phrases import quoted
from takeapart.problem import Problem
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.products.operation_rows import OperationRows
from takeapart.tables.forms.written import Record, operation_work_cells


def read_tests(draft: Draft) -> OperationRows:
    tests: list[tuple[str, int, float, float, int]] = []
    outputs = []
    for item, rows in draft.by_item("grades", "item").items():
        draft.check_once(rows, "grade", item)
        _check_shares(item, rows, draft)
        for row in rows:
            place = row.place("grade")
            outputs.append((len(tests), draft.items.add(row["grade"], place), row.get("share", 0.0), 1.0, place))
        tests.append((f"test {item}", draft.items.add(item, rows[0].place("item")), *draft.work(rows, item)))
    return OperationRows.of(tests, outputs, is_test=True)


def _check_shares(item: str, rows: Sequence[Row], draft: Draft) -> None:
    if any(row["share"] is None for row in rows):
        return  # That cell has its error already.
    total = math.fsum(row["share"] for row in rows)
    if abs(total - 1) > 1e-9:
        remedy = (
            f"Add {1 - total:.9g} to one, or a grade for those that fail."
            if total < 1
            else f"Take {total - 1:.9g} off."
        )
        message = f"the shares of {quoted(item)} sum to {total:.12g}, but each unit is exactly one grade. {remedy}"
        draft.findings.error(message, rows[-1].place("share"))


def grades_records(problem: Problem) -> Iterator[Record]:
    table = problem.operations
    for k in table.is_test.nonzero()[0].tolist():
        work = operation_work_cells(problem, k)
        for number, grade in enumerate(problem.outputs(k)):
            names = {"item": problem.items[table.input[k]].name, "grade": grade.item}
            yield {**names, "share": grade.quantity, **({} if number else work)}
