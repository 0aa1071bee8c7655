"""From the tables and a filled-in results sheet to the next tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from takeapart.errors import Fault
from takeapart.ledger.money import in_cents
from takeapart.phrases import listed, quoted
from takeapart.plan import FORMAT
from takeapart.problem import Problem
from takeapart.problem.log import LogLine
from takeapart.results.books import Books
from takeapart.results.jobs import refuse
from takeapart.results.learning import Revision, learnt
from takeapart.results.movements import Movement
from takeapart.results.next_tables import next_tables
from takeapart.results.periods import book_period
from takeapart.results.pieces import OpenPieces
from takeapart.results.sheet import Results, is_filled, read_results
from takeapart.results.store import plain
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.findings import Findings
from takeapart.tables.read import read
from takeapart.tables.sources import Source
from takeapart.tables.write import problem_to_tables


@dataclass(frozen=True, repr=False)
class Update:
    """What the results came to. `problem` is the next tables."""

    problem: Problem
    net_cost: float  # Of what was done.
    costs: dict[str, float]  # By kind, as in a plan.
    lines: tuple[LogLine, ...]  # Planned against actual, for each row of the sheet. Those not done have `done` 0.
    movements: tuple[Movement, ...]
    revisions: tuple[Revision, ...]
    warnings: tuple[Fault, ...] = field(default=(), compare=False)

    def to_dict(self) -> dict[str, Any]:
        """As `update --json` prints it."""
        return {
            "format": FORMAT,
            "net_cost": self.net_cost,
            "costs": dict(self.costs),
            "lines": [asdict(line) for line in self.lines],
            "movements": [asdict(one) | {"done": list(one.done)} for one in self.movements],
            "revisions": [asdict(one) for one in self.revisions],
            "warnings": [warning.to_dict() for warning in self.warnings],
        }

    def __repr__(self) -> str:
        return f"<Update: net cost {self.net_cost:,.2f}, {len(self.movements)} movements>"


def update(problem: Problem, results: Source, *, learn: bool = False, encoding: str | None = None) -> Update:
    """The tables as they stand after the work that was really done. Impossible results raise InputError.

    `results` is a plan's workbook with its sheet `results` filled in, a file with that table, or `{"results": rows}`.
    With `learn`, yields, shares and minutes are revised by the log.
    """
    findings = Findings()
    sheet = read_results(results, findings, encoding)
    _refuse_second_time(problem, sheet)
    by_period = _by_period(problem, sheet.rows)
    books = Books(problem, sheet.name, findings)
    for period in range(max(when for when, rows in by_period.items() if any(map(is_filled, rows))) + 1):
        book_period(books, period, by_period[period])
    _warn_of_fractions(books, sheet.rows)
    following = _with_pieces(next_tables(books), books.pieces)
    following, revisions = learnt(following) if learn else (following, ())
    net_cost = round(sum(books.money.values()), 8) + 0.0
    return Update(
        replace(following, files=(*problem.files, *sheet.files), warnings=()),
        net_cost,
        dict(zip(books.money, in_cents(list(books.money.values()), net_cost), strict=True)),
        (*books.log, *_not_done(by_period, books)),
        tuple(books.movements),
        revisions,
        findings.warnings,
    )


def _refuse_second_time(problem: Problem, sheet: Results) -> None:
    logged = {line.plan for line in problem.log}
    for row in (row for row in sheet.rows if is_filled(row) and row.get("plan", sheet.name) in logged):
        message = "these results are in the tables' log already, so they would count twice. Plan again for a new sheet"
        other = "To add to this one, apply it to the tables that it was planned from."
        if not row["plan"]:
            other = "If the same work was really done again, add a column plan with a new name in each row."
        refuse(f"{message}. {other}", row.place("plan" if row["plan"] else "done"))


def _warn_of_fractions(books: Books, rows: Sequence[Row]) -> None:
    """They are booked, so that a plan can be tried out by copying its own figures."""
    filled = [(row, column) for row in rows for column in ("done", "good") if plain(row[column] or 0.0) % 1]
    measured = _measured(books.problem) if filled else set()
    cells = [
        (row, column, item)
        for row, column in filled
        for item in [row["output"] if column == "good" and row["output"] else row["item"]]
        if name_key(item) not in measured
    ]
    for row, column, item in cells[:1]:
        others = f" So it is in {len(cells) - 1} more of the cells." * (len(cells) > 1)
        message = f"{row[column]:.10g} was booked, but {quoted(item)} comes in whole units.{others}"
        books.findings.warn(f"{message} The plan's figures are averages: write what was counted.", row.place(column))


def _measured(problem: Problem) -> set[str]:
    """By key, what the tables weigh or pour rather than count."""
    table = problem.operations
    poured = (table.quantity % 1 > 0) & ~table.is_test.repeat(table.first_output[1:] - table.first_output[:-1])
    amounts = [(out.item, out.quantity) for _, out in problem.releases()]
    amounts += [(row.item, row.quantity) for rows in (problem.supply, problem.demand) for row in rows]
    amounts += [part for build in problem.builds for part in build.parts]
    names = [problem.items[item].name for item in table.output[poured].tolist()]
    return set(map(name_key, [*names, *(item for item, amount in amounts if amount % 1 > 0)]))


def _by_period(problem: Problem, rows: Sequence[Row]) -> defaultdict[int, list[Row]]:
    found, numbers = defaultdict(list), {label: number for number, label in enumerate(problem.periods)}
    for row in rows:
        label = row["period"].label if row["period"] else problem.periods[0] if len(numbers) == 1 else ""
        if label in numbers:
            found[numbers[label]].append(row)
        elif is_filled(row):
            lack = f"the tables have no period {quoted(label)}" if label else "the period is blank"
            remedy = f"Write one of {listed(numbers)}." if any(numbers) else "Leave the cell blank."
            refuse(f"{lack}. {remedy}", row.place("period"))
    return found


def _not_done(by_period: dict[int, list[Row]], books: Books) -> list[LogLine]:
    """Up to the last period with a result, what was planned and did not happen."""
    done = {(line.batch, name_key(line.step)) for line in books.log if line.batch}
    return [
        LogLine(
            row.get("plan", books.name),
            row["item"],
            row["step"],
            done=0,
            period=books.problem.periods[period],
            batch=row.get("batch", ""),
            output=row.get("output", ""),
            planned=row["planned"],
        )
        for period in range(books.period + 1)
        for row in by_period[period]
        if row["planned"] and not row["done"] and (row["batch"], name_key(row["step"])) not in done
    ]


def _with_pieces(problem: Problem, pieces: OpenPieces) -> Problem:
    """Through the tables, so that the new products are put in order and checked like any others."""
    if not pieces.items:
        return problem
    items, assemblies = (*problem.items, *pieces.items.values()), (*problem.assemblies, *pieces.assemblies)
    tables = problem_to_tables(replace(problem, items=items, assemblies=assemblies))
    if pieces.operations:
        tables.setdefault("operations", []).extend(pieces.operations)
    return read(tables)
