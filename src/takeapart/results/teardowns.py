"""One batch's rows as what went in, the jobs that were done, and what is left half done."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, NoReturn

import numpy as np

from takeapart.decisions import Move, Teardown
from takeapart.errors import PlanError
from takeapart.graph.hazards import hazardous_steps
from takeapart.graph.joints.piece_names import Parts, PieceNames
from takeapart.ledger.bench import Bench
from takeapart.phrases import did_you_mean, quoted
from takeapart.problem import Problem
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import Assembly, Build, TeardownSheet
from takeapart.results.jobs import Job, Work, by_key, check_whole, read_job, read_jobs, refuse, spelt
from takeapart.results.pieces import OpenPieces
from takeapart.results.sheet import SCRAP, use_step
from takeapart.results.store import NOISE, Steps, Store, plain
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.findings import Findings
from takeapart.tables.forms.done_steps import DoneSteps


class HalfDone(NamedTuple):
    """The units from `start` to `end` of those taken. The first ones got the most work."""

    item: str
    start: float
    end: float
    done: Steps = ()


@dataclass
class Booking:
    """Work that takes its units from stock together: a batch of a `steps` or `joints` product, or one operation."""

    item: str
    jobs: list[Job]
    takes: dict[str, float]
    is_build: bool = False
    done: Steps = ()
    finished: float = 0.0  # Units whose remains are let go.
    half_done: list[HalfDone] = field(default_factory=list)


ByStep = Mapping[str, Sequence[Row]]
_SCRAPPING = Work(SCRAP, (), 0.0, {0: 0.0})
_SCRAPPED = -1  # Its number among the steps of a sheet.


class Batches:
    def __init__(self, problem: Problem, store: Store, pieces: OpenPieces) -> None:
        self.problem, self.store, self.pieces, self.bench = problem, store, pieces, Bench(problem)

    def bookings(self, item: str, rows: Sequence[Row]) -> Iterator[Booking]:
        """Raises InputError at the first cell that cannot be true."""
        steps: defaultdict[str, list[Row]] = defaultdict(list)
        for row in rows:
            steps[name_key(row["step"])].append(row)
        first, bench = next(iter(steps)), self.bench
        sheet, assembly, build = bench.sheets.get(item), bench.assemblies.get(item), bench.builds.get(item)
        if sheet and not by_key(step.name for step in sheet.steps).keys().isdisjoint(steps):
            yield self._steps(sheet, steps)
        elif build and name_key(build.name) in steps:
            yield self._build(build, steps)
        elif first in self._operations:
            yield from (self._listed(key, own) for key, own in steps.items())
        elif assembly:
            yield self._splits(assembly, steps)
        elif sheet:
            yield self._steps(sheet, steps)
        else:
            yield self._listed(first, steps[first])

    @cached_property
    def _operations(self) -> dict[str, int]:
        return {name_key(name): number for number, name in enumerate(self.problem.operations.names)}

    def _listed(self, key: str, rows: Sequence[Row]) -> Booking:
        problem, table, number = self.problem, self.problem.operations, self._operations.get(key)
        if number is None:
            own = np.flatnonzero(table.input == problem.index.get(rows[0]["item"], -1)).tolist()
            known = [table.names[k] for k in own] + [build.name for build in problem.builds]
            remedy = did_you_mean(rows[0]["step"], known, "Check that these are the tables that were planned.")
            refuse(f"{quoted(rows[0]['item'])} has no step {quoted(rows[0]['step'])}. {remedy}", rows[0].place("step"))
        minutes = {int(table.resource[number]): float(table.minutes[number])}
        work = Work(
            table.names[number], problem.outputs(number), float(table.cost[number]), minutes, table.is_test[number]
        )
        job, item = read_job(problem, work, rows), problem.items[table.input[number]].name
        check_whole(problem, item, job.done, job.place)
        return Booking(item, [job], {item: job.done})

    def _build(self, build: Build, steps: ByStep) -> Booking:
        work = Work(build.name, [build.output], build.cost, {build.resource: build.minutes})
        job = read_job(self.problem, work, steps[name_key(build.name)])
        if job.done % 1:
            refuse(f"{job.done:.10g} is no whole number of builds. Write the count.", job.place)
        uses = {
            use_step(other, part): (part, other)
            for part, _ in build.parts
            for other in self.problem.stand_ins(part)[1:]
        }
        lacking, takes = {part: each * job.done for part, each in build.parts}, defaultdict[str, float](float)
        for row in (row for key, rows in steps.items() if key != name_key(build.name) for row in rows if row["done"]):
            part, other = uses[spelt(row["step"], by_key(uses), "this build has no step", row.place("step"))]
            check_whole(self.problem, other, row["done"], row.place("done"))
            takes[other] += row["done"]
            lacking[part] -= row["done"]
            if lacking[part] < -NOISE:
                message = f"{row['done']:.10g} is more than {job.done:.10g} builds need of {quoted(part)}. Lower it."
                refuse(message, row.place("done"))
        for part, amount in lacking.items():
            takes[part] += amount
        return Booking(build.product, [job], takes, is_build=True)

    def _steps(self, sheet: TeardownSheet, steps: ByStep) -> Booking:
        """A unit is finished once it has had all the batch's steps. Any other goes back into stock, half done."""
        numbers = {step.name: number for number, step in enumerate(sheet.steps)}
        known = {name_key(SCRAP): SCRAP} | by_key(numbers)
        works = []
        for rows in steps.values():
            name = spelt(rows[0]["step"], known, f"{quoted(sheet.product)} has no step", rows[0].place("step"))
            work = _SCRAPPING
            if name in numbers:
                step = sheet.steps[numbers[name]]
                work = Work(name, step.releases, step.cost, {step.resource: step.minutes})
            works.append((work, rows))
        jobs = {numbers.get(job.work.name, _SCRAPPED): job for job in read_jobs(self.problem, works)}
        for job in jobs.values():
            check_whole(self.problem, sheet.product, job.done, job.place)
        before = self._done_before(sheet, jobs)
        had, hazards = {numbers[name] for name in before}, hazardous_steps(sheet, self.bench.hazardous_names)
        planned = {number for number, job in jobs.items() if job.planned} or set(jobs)
        is_whole = len(jobs) >= max(row.get("step_count", 0) for rows in steps.values() for row in rows)
        levels = sorted({job.done for job in jobs.values()} | {0.0})
        booking = Booking(sheet.product, list(jobs.values()), {sheet.product: levels[-1]}, done=before)
        for start, end in pairwise(levels):
            got = {number for number, job in jobs.items() if job.done >= end}
            _check_order(sheet, had, got - {_SCRAPPED}, jobs)
            if _SCRAPPED in got and not hazards <= had | got:
                message = f"{quoted(sheet.product)} still holds something hazardous, so it cannot be scrapped whole."
                lacking = sheet.steps[min(hazards - had - got)]
                refuse(f"{message} Add the step {quoted(lacking.name)}.", jobs[_SCRAPPED].place)
            if _SCRAPPED in got or (is_whole and planned <= got and hazards <= had | got):
                booking.finished += end - start
            else:
                done = tuple(sheet.steps[number].name for number in sorted(had | got))
                booking.half_done.append(HalfDone(sheet.product, start, end, done))
        return booking

    def _done_before(self, sheet: TeardownSheet, jobs: Mapping[int, Job]) -> Steps:
        """Without the column, it is the one state in stock from which the batch's steps can be done."""
        row = next(iter(jobs.values())).rows[0]
        if "already_done" in row.rows.layout.positions:
            return done_steps(self.problem, sheet.product, row)
        listed, precedence, fitting = jobs.keys() - {_SCRAPPED}, Precedence.of(sheet), []
        for state in self.store.states(sheet.product):
            had = {number for number, step in enumerate(sheet.steps) if step.name in state}
            if had.isdisjoint(listed) and not precedence.stuck(had | listed):
                fitting.append(state)
        if len(fitting) > 1:
            message = (
                f"there are half-done units of {quoted(sheet.product)}, and this batch could be for several kinds."
            )
            refuse(f"{message} Add the column already_done, as in the plan's own sheet.", row.place("item"))
        return fitting[0] if fitting else ()

    def _splits(self, assembly: Assembly, steps: ByStep) -> Booking:
        """A piece that waits for a later split goes back into stock as a product of its own."""
        product, names = assembly.product, PieceNames(assembly)
        first = next(iter(steps.values()))[0]
        if list(steps) == [name_key(SCRAP)]:
            splits, jobs = [], [read_job(self.problem, _SCRAPPING, steps[name_key(SCRAP)])]
        elif len(steps) < first.get("step_count", 0):
            message = f"this batch has {first['step_count']} steps, but {len(steps)} are listed."
            refuse(f"{message} Keep all its rows, and leave done blank where nothing was.", first.place("step_count"))
        else:
            splits, jobs = _in_order(names, frozenset(range(len(assembly.parts))), list(steps.values())), []
        try:
            moves = tuple(Move(parts=names.listed(off)) for _, off, _ in splits)
            tasks = self.bench.work(Teardown(product, 1, 0, "joints", moves)).tasks
        except PlanError as fault:
            refuse(f"this batch cannot be done: {fault}. Keep the steps of the plan's own sheet.", first.place("step"))
        joints = {joint.name: joint for joint in assembly.joints}
        works = []
        for task, (_, _, rows) in zip(tasks, splits, strict=True):
            minutes: defaultdict[int, float] = defaultdict(float)
            for joint in map(joints.__getitem__, task.joints):
                minutes[joint.resource] += joint.minutes
            works.append((Work(task.operation, task.outputs, task.cost, minutes, joints=task.joints), rows))
        jobs += read_jobs(self.problem, works)

        booking = Booking(product, jobs, {product: jobs[0].done}, finished=jobs[0].done)
        check_whole(self.problem, product, jobs[0].done, jobs[0].place)
        freed: dict[Parts, Job] = {}
        body = splits[0][0] if splits else None  # What the remains go with.
        for (piece, off, _), job in zip(splits, jobs, strict=False):
            check_whole(self.problem, product, job.done, job.place)
            if earlier := freed.get(piece):
                if job.done > earlier.done:
                    _refuse_early(job, quoted(earlier.work.name), earlier.done)
                if job.done < earlier.done:
                    name = self.pieces.product_of(assembly, piece, has_remains=piece == body)
                    booking.half_done.append(HalfDone(name, job.done, earlier.done))
            if piece == body:
                body, booking.finished = piece - off, job.done
            freed[off] = freed[piece - off] = job
        return booking


def done_steps(problem: Problem, item: str, row: Row) -> Steps:
    findings = Findings()
    done = DoneSteps(problem.sheets, findings).read(item, row["already_done"], row.place("already_done"))
    findings.raise_errors()
    return done


def _check_order(sheet: TeardownSheet, had: set[int], got: set[int], jobs: Mapping[int, Job]) -> None:
    for number in sorted(had & got):
        refuse(f"these units have had {quoted(sheet.steps[number].name)} already. Clear this cell.", jobs[number].place)
    if stuck := Precedence.of(sheet).stuck(had | got):
        number, group = stuck
        first = " or ".join(quoted(sheet.steps[earlier].name) for earlier in group)
        _refuse_early(jobs[number], first, max(jobs[k].done if k in jobs else 0.0 for k in group))


def _refuse_early(job: Job, first: str, units: float) -> NoReturn:
    message = f"{quoted(job.work.name)} is done on {job.done:.10g}, but {first} must come first"
    refuse(f"{message}, and is done on {plain(units):.10g}. Lower this figure, or raise that one.", job.place)


def _in_order(names: PieceNames, whole: Parts, steps: list[Sequence[Row]]) -> list[tuple[Parts, Parts, Sequence[Row]]]:
    """Each split's piece, what comes off it, and its rows. The sheet may have been sorted."""
    splits, waiting = [], [whole]
    while waiting:
        piece = waiting.pop()
        for rows in steps:
            if off := names.off_in(rows[0]["step"], piece):
                splits.append((piece, off, rows))
                steps.remove(rows)
                waiting += off, piece - off
                break
    for rows in steps:
        message = f"no piece of this batch has the split {quoted(rows[0]['step'])}."
        refuse(f"{message} Keep the steps as the plan's own sheet has them.", rows[0].place("step"))
    return splits
