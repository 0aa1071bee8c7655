"""The `builds` table."""

from collections.abc import Iterator

from takeapart.phrases import quoted
from takeapart.problem import Problem
from takeapart.problem.products import Build
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.written import Record, output_cells, work_cells


def read_builds(draft: Draft) -> tuple[Build, ...]:
    return tuple(_build(product, rows, draft) for product, rows in draft.by_item("builds", "product").items())


def _build(product: str, rows: list[Row], draft: Draft) -> Build:
    draft.check_once(rows, "part", product)
    for row in rows:
        if row["quantity"] == 0:
            message = f"{quoted(product)} takes 0 of {quoted(row['part'])}. Give a quantity, or delete the row."
            draft.findings.error(message, row.place("quantity"))
    parts = tuple((draft.item(row, "part"), row.get("quantity", 1.0)) for row in rows)
    return Build(product, parts, draft.agreed(rows, "yield", product, 1.0), *draft.work(rows, product), rows[0].place())


def builds_records(problem: Problem) -> Iterator[Record]:
    for build in problem.builds:
        own = {
            "yield": output_cells(build.output)["yield"],
            **work_cells(problem, build.cost, build.minutes, build.resource),
        }
        for number, (part, quantity) in enumerate(build.parts):
            yield {"product": build.product, "part": part, "quantity": quantity, **({} if number else own)}
