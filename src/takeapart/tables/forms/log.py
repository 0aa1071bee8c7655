"""The `log` table."""

from collections.abc import Iterator
from dataclasses import asdict

from takeapart.problem import Problem
from takeapart.problem.log import LogLine
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.written import Record


def read_log(draft: Draft) -> tuple[LogLine, ...]:
    """Its names are not checked, since it outlives the items and steps that it tells of."""
    rows = (row.values for row in draft.rows("log") if row["done"] is not None)
    return tuple(LogLine(**{name: cell for name, cell in row.items() if cell is not None}) for row in rows)


def log_records(problem: Problem) -> Iterator[Record]:
    return (asdict(line) | {"learnt": "yes" * line.learnt} for line in problem.log)
