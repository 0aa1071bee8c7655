"""The `operations` table, read as arrays since it can be very long."""

from collections.abc import Iterator

import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.phrases import quoted
from takeapart.problem import Problem
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.spellings import same_name
from takeapart.tables.cells.table_rows import Rows
from takeapart.tables.files.coded import Coded
from takeapart.tables.forms.draft import Draft, conflict, no_work
from takeapart.tables.forms.products.operation_rows import OperationRows, order_by_runs
from takeapart.tables.forms.written import Record, operation_work_cells, output_cells


def read_operations(rows: Rows, draft: Draft) -> OperationRows:
    names, owner, first = _operation_names(rows, draft)

    def own(column: str, values: Floats) -> Floats:
        """Each operation's value in a column, or NaN. Its rows must agree."""
        if column not in rows.layout.positions:
            return values[first]
        is_filled = ~np.isnan(values)
        source = first
        if not is_filled[first].all():
            source, backwards = first.copy(), np.flatnonzero(is_filled)[::-1]
            source[owner[backwards]] = backwards
        agreed, coded = values[source], rows.columns[column]
        for row in np.flatnonzero(is_filled & (values != agreed[owner])).tolist():
            other = source[owner[row]]
            this, that = (coded.values[coded.codes[at]] for at in (row, other))
            message = conflict(names[owner[row]], column, this, that, rows.place(other))
            draft.findings.error(message, rows.place(row, column))
        return agreed

    items = draft.items.add_column(rows, "input")
    inputs = own("input", np.where(items < 0, np.nan, items))
    for row in first[np.isnan(inputs)]:
        message = f"the operation {quoted(names[owner[row]])} has no input. Name the item that it opens."
        draft.findings.error(message, rows.place(row, "input"))
    minutes, cost = (own(column, rows.columns[column].floats()) for column in ("minutes", "cost"))
    timed = np.nan_to_num(minutes).any()
    column, blank = ("minutes", np.isnan(minutes)) if timed else ("cost", np.isnan(cost) & np.nan_to_num(cost).any())
    draft.findings.warn_of_each(
        np.flatnonzero(blank).tolist(), lambda k: (no_work(names[k], column), rows.place(first[k], column))
    )
    minutes = np.nan_to_num(minutes)
    named = rows.columns["resource"]
    numbers = [
        None if name is None or row < 0 else draft.resource(name, None, rows.place(row, "resource"))
        for name, row in zip(named.values, named.first_rows().tolist(), strict=True)
    ]
    resource = own("resource", Coded(numbers, named.codes).floats())
    if len(draft.resources) > 1:
        for row in first[np.isnan(resource) & (minutes > 0)]:
            draft.resource(None, minutes[owner[row]], rows.place(row, "resource"))
    table = OperationRows(
        names,
        np.nan_to_num(inputs, nan=-1).astype(np.int64),
        np.nan_to_num(cost),
        minutes,
        np.nan_to_num(resource).astype(np.int64),
        owner,
        draft.items.add_column(rows, "output"),
        rows.columns["quantity"].floats(1.0),
        rows.columns["yield"].floats(1.0),
        lambda row: rows.place(row, "output"),
    )
    _warn_of_repeated_outputs(table, draft)
    return table


def _operation_names(rows: Rows, draft: Draft) -> tuple[list[str], Ints, Ints]:
    """The names, each row's operation, and each operation's first row."""
    coded = rows.columns["operation"]
    first = coded.first_rows()
    if (first >= 0).all() and _are_distinct(coded.values):
        return coded.values, coded.codes, first
    keys = [name and name_key(name) for name in coded.values]
    merged = Coded.of([keys[code] for code in coded.codes.tolist()])
    names = [coded.values[code] for code in coded.codes[merged.first_rows()].tolist()]
    for name, row in zip(coded.values, first.tolist(), strict=True):
        if row >= 0 and name != (kept := names[merged.codes[row]]):
            draft.findings.note(same_name(name, kept, "operation"), rows.place(row, "operation"))
    return names, merged.codes, merged.first_rows()


def _are_distinct(names: list[str]) -> bool:
    """True only if no two of these different names have the same key. Far quicker than making each key."""
    text = "\0".join(names)
    keys = "".join(text.casefold().split())
    return keys == text or len(set(keys.split("\0"))) == len(names)


def _warn_of_repeated_outputs(table: OperationRows, draft: Draft) -> None:
    pairs = table.owner * len(draft.items) + table.output
    order = order_by_runs(pairs)
    same = np.flatnonzero(np.diff(pairs[order]) == 0)
    rows = sorted({*order[same].tolist(), *order[same + 1].tolist()})
    first: dict[tuple[int, float], int] = {}
    draft.findings.warn_of_each(
        [row for row in rows if first.setdefault((pairs[row], table.yields[row]), row) != row],
        lambda row: (
            f"{quoted(table.names[table.owner[row]])} gives {quoted(draft.items[table.output[row]])} "
            "on two rows, and both count. If that is meant, write one row with a quantity.",
            table.place(row),
        ),
    )


def operations_records(problem: Problem) -> Iterator[Record]:
    table = problem.operations
    for k in (~table.from_bom & ~table.is_test).nonzero()[0].tolist():
        work = operation_work_cells(problem, k)
        names = {"operation": table.names[k], "input": problem.items[table.input[k]].name}
        for number, out in enumerate(problem.outputs(k)):
            yield {**names, "output": out.item, **output_cells(out), **({} if number else work)}
