"""The rows of one step of a batch, checked against what that step can give."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from takeapart.errors import Fault, InputError, Place
from takeapart.phrases import did_you_mean, listed_in_quotes, quoted
from takeapart.problem import Problem
from takeapart.problem.products import Output
from takeapart.results.store import NOISE, plain
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.findings import Findings


def refuse(message: str, place: Place) -> NoReturn:
    raise InputError(Fault(message, place))


def spelt(name: str, known: Mapping[str, str], lack: str, place: Place) -> str:
    """A name as the tables have it. `known` is by key."""
    if name_key(name) not in known:
        otherwise = f"It may be {listed_in_quotes(known.values(), 4)}." * (0 < len(known) < 30)
        refuse(f"{lack} {quoted(name)}. {did_you_mean(name, known.values(), otherwise or 'Check the name.')}", place)
    return known[name_key(name)]


def by_key(names: Iterable[str]) -> dict[str, str]:
    return {name_key(name): name for name in names}


def check_whole(problem: Problem, item: str, amount: float, place: Place) -> None:
    if plain(amount) % 1 and not problem.is_divisible(item):
        refuse(f"{amount:.10g} is no whole number, and {quoted(item)} comes in whole units. Write the count.", place)


@dataclass(frozen=True)
class Work:
    """A step, operation, split or build, as the tables have it for one unit."""

    name: str
    outputs: Sequence[Output]
    cost: float
    minutes: Mapping[int, float]  # By resource.
    is_test: bool = False
    joints: tuple[str, ...] = ()


class Outcome(NamedTuple):
    """What came out of one item."""

    item: str
    each: float  # From one unit, good or not.
    expected: float
    good: float
    failed: float
    row: Row | None


@dataclass
class Job:
    work: Work
    rows: Sequence[Row]
    done: float = 0.0
    minutes: float | None = None  # As timed.
    outcomes: list[Outcome] = field(default_factory=list)

    @property
    def planned(self) -> float | None:
        return next((row["planned"] for row in self.rows if row["planned"] is not None), None)

    @property
    def place(self) -> Place:
        return next((row for row in self.rows if row["done"]), self.rows[0]).place("done")


def read_jobs(problem: Problem, steps: Iterable[tuple[Work, Sequence[Row]]]) -> list[Job]:
    """Raises InputError with the first fault of each step."""
    jobs, findings = [], Findings()
    for work, rows in steps:
        with findings.collecting():
            jobs.append(read_job(problem, work, rows))
    findings.raise_errors()
    return jobs


def read_job(problem: Problem, work: Work, rows: Sequence[Row]) -> Job:
    """Raises InputError at the first cell that cannot be true."""
    job = Job(work, rows, plain(_agreed(rows, "done", work.name) or 0.0), _agreed(rows, "minutes", work.name))
    if not job.done:
        for row, column in ((row, column) for row in rows for column in ("good", "minutes") if row[column]):
            message = f"{column} is {row[column]:.10g}, but {quoted(work.name)} was done on no unit."
            refuse(f"{message} Fill in done, or clear this cell.", row.place(column))
        return job
    own = _by_output(work, rows)
    for item in dict.fromkeys(output.item for output in work.outputs):
        job.outcomes.append(_outcome(problem, job, item, own.get(item)))
    if work.is_test and abs((graded := sum(one.good for one in job.outcomes)) - job.done) > NOISE:
        message = f"{job.done:.10g} were tested, but the grades come to {plain(graded):.10g}. Each unit is one grade."
        refuse(f"{message} Give each grade's count under good.", rows[0].place("good"))
    return job


def _agreed(rows: Sequence[Row], column: str, step: str) -> float | None:
    """A step's own cells need only stand on one of its rows."""
    filled = [row for row in rows if row[column] is not None]
    for row in (row for row in filled if row[column] != filled[0][column]):
        message = f"{column} is {row[column]:.10g} here, but {filled[0][column]:.10g} in row {filled[0].place().row}."
        refuse(f"{message} Both are {quoted(step)} in one batch, so give one figure.", row.place(column))
    return float(filled[0][column]) if filled else None


def _by_output(work: Work, rows: Sequence[Row]) -> dict[str, Row]:
    found: dict[str, Row] = {}
    known = by_key(output.item for output in work.outputs)
    for row in rows:
        if row["output"]:
            item = spelt(row["output"], known, f"{quoted(work.name)} gives no", row.place("output"))
        elif row["good"] and len(known) != 1:
            remedy = "Name it under output." if known else "Nothing comes out in this step, so clear the cell."
            refuse(f"good is {row['good']:.10g}, but of what? {remedy}", row.place("good"))
        else:
            item = next(iter(known.values())) if len(known) == 1 else ""
        if (first := found.setdefault(item, row)) is not row:
            message = f"this batch has {quoted(work.name)} in row {first.place().row} already."
            refuse(f"{message} Keep one row, or give this one another batch.", row.place("step"))
    return found


def _outcome(problem: Problem, job: Job, item: str, row: Row | None) -> Outcome:
    outputs = [output for output in job.work.outputs if output.item == item]
    each, expected = sum(one.quantity for one in outputs), job.done * sum(one.good for one in outputs)
    good, place = row["good"] if row else None, (row or job.rows[0]).place("good")
    most = job.done * (1.0 if job.work.is_test else each)
    if good is None and job.work.is_test:
        good = 0.0
    elif good is None and any(one.yield_ < 1 and one.quantity for one in outputs):
        remedy = "Write how many were good, even if that is 0." if row else "Add a row for it, with how many were good."
        refuse(f"{quoted(job.work.name)} was done, and {quoted(item)} can fail. {remedy}", place)
    elif good is None:
        good = most
    if good > most + NOISE:
        message = (
            f"{good:.10g} good is more than came out: {job.done:.10g} done gives {plain(most):.10g} of {quoted(item)}."
        )
        refuse(f"{message} Lower good, or raise done.", place)
    check_whole(problem, item, good, place)
    return Outcome(item, each, plain(expected), plain(good), 0 if job.work.is_test else plain(most - good), row)
