"""Books a batch's work: what it took, cost and gave."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from takeapart.ledger.money import in_cents
from takeapart.problem.products import Output
from takeapart.results.books import Books, lots_in
from takeapart.results.jobs import Job
from takeapart.results.movements import Kind
from takeapart.results.store import Steps, Units, between, common_lot, plain
from takeapart.results.teardowns import Booking
from takeapart.tables.cells.names import name_key


def book_work(books: Books, booking: Booking) -> None:
    jobs = [job for job in booking.jobs if job.done]
    first, facts = max(jobs, key=lambda job: job.done), books.problem.item(booking.item)
    row = first.rows[0]
    reference = f"batch {row['batch']}" if row["batch"] else booking.item
    reference += f", {first.work.name}" * (name_key(row["item"]) != name_key(booking.item))
    taken = [
        units
        for item, amount in booking.takes.items()
        for units in books.take(item, amount, first.place, lots_in(row), booking.done)
    ]
    for units in taken:
        books.move(reference, "consume", units)
    if not (booking.is_build or booking.done or (facts.name, books.period) in books.set_up):
        books.set_up.add((facts.name, books.period))
        books.money["set-ups"] += facts.setup_cost
    books.money["remains"] -= booking.finished * facts.remains_value
    value = sum(round(units.value, 2) for units in taken) + round(
        sum(_book_job(books, booking, job) for job in jobs), 2
    )

    leaving = list(_leaving(books, booking, jobs, taken))
    weights = [weight for _, _, weight in leaving]
    weights = weights if sum(weights) else [units.quantity * (kind == "produce") for kind, units, _ in leaving]
    weights = weights if sum(weights) else [units.quantity for _, units, _ in leaving]
    shares = [weight / sum(weights) for weight in weights]
    values, percents = (in_cents([total * share for share in shares], total) for total in (value, 100.0))
    parts = [units.item for units in taken if booking.is_build]
    for (kind, units, _), cents, percent in zip(leaving, values, percents, strict=True):
        books.move(reference, kind, replace(units, value=cents), round(percent / 100, 4), built_from=parts)
        if kind == "produce":
            books.store.add(replace(units, value=cents))


def _book_job(books: Books, booking: Booking, job: Job) -> float:
    """Returns what its work and hours cost."""
    typed, period = sum(job.work.minutes.values()), books.period
    took = typed * job.done if job.minutes is None else job.minutes
    hours = 0.0
    for resource, each in job.work.minutes.items():
        minutes = took * (each / typed if typed else 1 / len(job.work.minutes))
        books.minutes[resource, period] += minutes
        hours += minutes * books.problem.resources[resource].rate[period] / 60
    books.money["work"] += job.work.cost * job.done
    books.money["hours"] += hours
    books.money["disposal"] += sum(one.failed * books.problem.item(one.item).disposal_fee for one in job.outcomes)
    line = books.log_line(job.rows[0], booking.item, job.work.name, job.done)
    line = replace(line, planned=job.planned, joints="; ".join(job.work.joints))
    lines = [replace(line, output=one.item, expected=one.expected, good=one.good) for one in job.outcomes] or [line]
    books.log += [replace(lines[0], expected_minutes=plain(typed * job.done), minutes=job.minutes), *lines[1:]]
    return job.work.cost * job.done + hours


def _leaving(
    books: Books, booking: Booking, jobs: Iterable[Job], taken: Sequence[Units]
) -> Iterator[tuple[Kind, Units, float]]:
    """What leaves the bench, with its weight. A part has its own unit's lot, unless luck hides which that was."""
    for job in jobs:
        lots = between(taken, 0.0, math.inf if booking.is_build else job.done)
        if booking.is_build:
            lots.pop("", None)  # New parts have no lot, and do not hide that of the used ones.
        for one in job.outcomes:
            is_sure = not (one.failed or booking.is_build or job.work.is_test)
            good = {lot: n * one.each for lot, n in lots.items()} if is_sure else {common_lot(lots): one.good}
            for lot, amount in ((lot, amount) for lot, amount in good.items() if amount):
                yield "produce", Units(one.item, amount, lot), amount * books.worth.of(one.item)
            if one.failed:
                yield "fail", Units(one.item, one.failed, common_lot(lots)), 0.0
    for item, start, end, done in booking.half_done:
        each = books.worth.inside(_still_inside(books, item, done), books.item(item).remains_value)
        for lot, amount in between(taken, start, end).items():
            yield "produce", Units(item, amount, lot, done=done), amount * each
    for lot, amount in between(taken, 0.0, booking.finished).items():
        yield "remains", Units(booking.item, amount, lot), 0.0


def _still_inside(books: Books, item: str, done: Steps) -> list[Output]:
    if done:
        return [
            out for step in books.batches.bench.sheets[item].steps if step.name not in done for out in step.releases
        ]
    pieces = next(
        assembly.pieces
        for assembly in (*books.pieces.assemblies, *books.problem.assemblies)
        if assembly.product == item
    )
    return [piece.output for piece in pieces if len(piece.parts) == 1]
