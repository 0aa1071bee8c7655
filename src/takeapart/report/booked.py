"""What results came to, for every medium: planned against actual, and what was learnt."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from takeapart.phrases import listed
from takeapart.problem.log import LogLine
from takeapart.report import words
from takeapart.results.learning import Revision
from takeapart.results.pieces import OPENED
from takeapart.results.sheet import BUY, CLEAR, DELIVER
from takeapart.results.update import Update


class Listing(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int] = (0,)  # The columns that hold words.
    is_whole: bool = False  # It is never cut short.


class Booked(NamedTuple):
    title: str
    facts: list[tuple[str, str]]
    listings: list[Listing]


def booked(update: Update) -> Booked:
    currency, lines = update.problem.currency, update.lines
    spent = sum(cost for cost in update.costs.values() if cost > 0)
    earned = -sum(cost for cost in update.costs.values() if cost < 0)
    half_done: defaultdict[str, float] = defaultdict(float)
    for row in (row for row in update.problem.supply if row.done and row.cost is None):
        half_done[row.item] += row.quantity
    timed = [line for line in lines if line.minutes is not None]
    took, typed = sum(line.minutes or 0.0 for line in timed), sum(line.expected_minutes or 0.0 for line in timed)
    facts = [
        ("Bought", _traded(lines, BUY)),
        ("Delivered", _traded(lines, DELIVER)),
        ("Cleared", _traded(lines, CLEAR)),
        ("Timed", f"{words.duration(took)}, for work that should take {words.duration(typed)}" * bool(timed)),
        ("Half done", listed((words.units(quantity, item) for item, quantity in half_done.items()), 4)),
    ]
    title = f"Results booked: {words.money(spent, currency)} spent, {words.money(earned, currency)} earned"
    listings = _batches(update), _outputs(lines), _revisions(update.revisions)
    return Booked(
        title, [fact for fact in facts if fact[1]], [_without_blank_columns(one) for one in listings if one.rows]
    )


def _without_blank_columns(listing: Listing) -> Listing:
    kept = [at for at in range(len(listing.header)) if at in listing.left or any(row[at] for row in listing.rows)]
    header, *rows = ([row[at] for at in kept] for row in (listing.header, *listing.rows))
    return listing._replace(header=header, rows=rows)


def _traded(lines: Iterable[LogLine], step: str) -> str:
    own = [line for line in lines if not line.batch and line.step == step]
    planned = sum(line.planned or 0.0 for line in own)
    done = words.counted(sum(line.done for line in own), "unit")
    return (done + f", of {words.amount(planned)} planned" * bool(planned)) * bool(own)


def _batches(update: Update) -> Listing:
    batches: defaultdict[str, dict[str, LogLine]] = defaultdict(dict)
    for line in (line for line in update.lines if line.batch):
        batches[line.batch].setdefault(line.step, line)
    half_done: defaultdict[str, float] = defaultdict(float)
    for one in (one for one in update.movements if one.kind == "produce" and (one.done or OPENED in one.item)):
        half_done[one.reference] += one.quantity
    rows, order = [], update.problem.index
    for batch, steps in sorted(batches.items(), key=lambda pair: (len(pair[0]), pair[0])):
        first = min(steps.values(), key=lambda line: (not line.done, order.get(line.item, 0), -line.done))
        left = min(first.done, half_done[f"batch {batch}"])
        timed = [line for line in steps.values() if line.minutes is not None]
        times = [sum(line.expected_minutes or 0.0 for line in timed), sum(line.minutes or 0.0 for line in timed)]
        counts = ["" if first.planned is None else words.amount(first.planned), words.amount(first.done)]
        counts.append(words.amount(left) if left else "")
        rows.append([batch, first.item, *counts, *(words.amount(minutes) if timed else "" for minutes in times)])
    header = ["Batch", "Item", "Planned", "Started", "Half done", "Due min", "Took min"]
    return Listing("Planned against actual", header, rows, (0, 1))


def _outputs(lines: Iterable[LogLine]) -> Listing:
    """Where luck had a part, the furthest from what was expected first."""
    sums: defaultdict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for line in (line for line in lines if line.good is not None):
        sums[line.output][0] += line.expected or 0.0
        sums[line.output][1] += line.good or 0.0
    off = {item: abs(expected - good) for item, (expected, good) in sums.items() if abs(expected - good) > 1e-6}
    rows = [[item, *map(words.amount, sums[item])] for item in sorted(off, key=lambda item: -off[item])]
    return Listing("Good parts against what was expected", ["Came out", "Expected", "Good"], rows)


def _revisions(revisions: Sequence[Revision]) -> Listing:
    def said(one: Revision) -> list[str]:
        show = words.amount if one.figure == "minutes" else lambda share: words.percent(round(share, 3))
        what = f"{one.item}: {one.output or one.step}"
        return [
            what,
            one.figure,
            show(one.before),
            show(one.after),
            words.amount(one.count),
            f"{show(one.low)} to {show(one.high)}",
        ]

    header = ["Revised", "Figure", "Was", "Now", "Units", "19 times in 20"]
    return Listing("What was learnt", header, list(map(said, revisions)), (0, 1), is_whole=True)
