"""What the builders of a problem share while they read its tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from takeapart.errors import Place
from takeapart.phrases import did_you_mean, listed_in_quotes, quoted
from takeapart.tables.cells.spellings import Names
from takeapart.tables.cells.table_rows import Row, Rows
from takeapart.tables.cells.values import is_not_applicable
from takeapart.tables.findings import Findings


class Draft:
    def __init__(self, tables: Sequence[Rows], findings: Findings) -> None:
        self._tables = tables
        self.findings = findings
        self.items = Names("item", findings)
        self.resources = Names("resource", findings)
        for row in self.rows("resources"):
            self.resources.add(row["resource"], row.place())
        if not self.resources:  # With no table of them, work names its own.
            for rows in tables:
                if "resource" in rows.columns:
                    self.resources.add_column(rows, "resource")

    def tables(self, name: str) -> list[Rows]:
        return [rows for rows in self._tables if rows.layout.table.name == name]

    def rows(self, name: str) -> Iterator[Row]:
        for rows in self.tables(name):
            yield from rows

    def item(self, row: Row, column: str) -> str:
        """The kept spelling of the item in a cell."""
        return self.items.kept(row[column], row.place(column))

    def by_item(self, table: str, column: str) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row in self.rows(table):
            groups.setdefault(self.item(row, column), []).append(row)
        return groups

    def check_known(self, name: str, place: Place) -> bool:
        """For a row that may only name an item that another table has; otherwise that is an error."""
        if name in self.items:
            return True
        otherwise = "Check the name, or add the table that releases it."
        if unread := self.findings.unread:
            otherwise += f" No table was recognised in {' or '.join(map(str, unread[:3]))}."
        self.findings.error(f"no product holds {quoted(name)}. {did_you_mean(name, self.items, otherwise)}", place)
        return False

    def resource(self, name: str | None, minutes: float | None, place: Place) -> int:
        """The resource that some work uses."""
        if name is None or (is_not_applicable(name) and name not in self.resources):
            if minutes and len(self.resources) > 1:
                self.findings.error(
                    f"this work takes time, but whose? Name one of {listed_in_quotes(self.resources)}.", place
                )
        elif name in self.resources:
            return self.resources.add(name, place)
        else:
            remedy = did_you_mean(name, self.resources, "Add a row for it.")
            self.findings.error(f"the resources table has no {quoted(name)}. {remedy}", place)
        return 0

    def work(self, rows: Sequence[Row], owner: str) -> tuple[float, float, int]:
        """The cost, minutes and resource of some work that has several rows."""
        minutes = self.agreed(rows, "minutes", owner, 0.0)
        resource = self.resource(self.agreed(rows, "resource", owner), minutes, rows[0].place("resource"))
        return self.agreed(rows, "cost", owner, 0.0), minutes, resource

    def warn_of_blank_work(self, work: Mapping[str, Sequence[Row]], prefix: str = "") -> None:
        """A blank time among filled ones may be a slip. So may a blank cost, where no times are given."""
        for column in f"{prefix}minutes", f"{prefix}cost":
            if any(row[column] for rows in work.values() for row in rows):
                for name, rows in work.items():
                    if all(row[column] is None for row in rows):
                        self.findings.warn(no_work(name, column), rows[0].place(column))
                return

    def check_once(self, rows: Sequence[Row], column: str, owner: str) -> None:
        """No two of an owner's rows name the same item."""
        first: dict[str, Row] = {}
        for row in rows:
            if (other := first.setdefault(self.item(row, column), row)) is not row:
                message = f"{quoted(owner)} has the {column} {quoted(row[column])} already, at {other.place()}."
                self.findings.error(f"{message} Write one row with the sum.", row.place(column))

    def agreed(self, rows: Sequence[Row], column: str, owner: str, blank: Any = None) -> Any:
        """The one value that several rows about the same thing give in a column."""
        filled = [row for row in rows if row[column] is not None]
        for row in filled[1:]:
            if row[column] != filled[0][column]:
                self.findings.error(
                    conflict(owner, column, row[column], filled[0][column], filled[0].place()),
                    row.place(column),
                )
        return filled[0][column] if filled else blank


def no_work(name: str, column: str) -> str:
    return f"{quoted(name)} has no {column}, while others do, so that counts as 0. Fill it in, if only with 0."


def conflict(owner: str, column: str, value: object, other: object, where: Place) -> str:
    this, that = (f"{v:.15g}" if isinstance(v, float) else quoted(v) for v in (value, other))
    return (
        f"{quoted(owner)} has the {column} {this} here, but {that} at {where}. "
        "Keep one, or use two names if they are two things."
    )
