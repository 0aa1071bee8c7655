"""What results came to, for the terminal: planned against actual, and what was learnt."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from rich.console import Group, RenderableType

from takeapart.phrases import listed
from takeapart.problem.log import LogLine
from takeapart.report import words
from takeapart.report.terminal.layout import labelled, spaced, table, text
from takeapart.results.learning import Revision
from takeapart.results.pieces import OPENED
from takeapart.results.sheet import BUY, CLEAR, DELIVER
from takeapart.results.update import Update

MOST_ROWS = 20


def update_report(update: Update) -> RenderableType:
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
    title = text(
        f"Results booked: {words.money(spent, currency)} spent, {words.money(earned, currency)} earned", "bold"
    )
    return spaced([Group(title, labelled(facts)), *_batches(update), *_outputs(lines), *_revisions(update.revisions)])


def _traded(lines: Iterable[LogLine], step: str) -> str:
    own = [line for line in lines if not line.batch and line.step == step]
    planned = sum(line.planned or 0.0 for line in own)
    done = words.counted(sum(line.done for line in own), "unit")
    return (done + f", of {words.amount(planned)} planned" * bool(planned)) * bool(own)


def _cut(header: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> Iterator[RenderableType]:
    more = text(f"… and {len(rows) - MOST_ROWS:,} more; see --movements or --json", "dim")
    if rows:
        yield Group(table(header, rows[:MOST_ROWS], left), *[more] * (len(rows) > MOST_ROWS))


def _batches(update: Update) -> Iterator[RenderableType]:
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
        rows.append(
            [
                *(
                    batch,
                    first.item,
                    "" if first.planned is None else words.amount(first.planned),
                    words.amount(first.done),
                ),
                words.amount(left) * bool(left),
                *(words.amount(minutes) * bool(timed) for minutes in times),
            ]
        )
    return _cut(["Batch", "Item", "Planned", "Started", "Half done", "Due min", "Took min"], rows, (0, 1))


def _outputs(lines: Iterable[LogLine]) -> Iterator[RenderableType]:
    """Where luck had a part, the furthest from what was expected first."""
    sums: defaultdict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for line in (line for line in lines if line.good is not None):
        sums[line.output][0] += line.expected or 0.0
        sums[line.output][1] += line.good or 0.0
    off = {item: abs(expected - good) for item, (expected, good) in sums.items() if abs(expected - good) > 1e-6}
    rows = [[item, *map(words.amount, sums[item])] for item in sorted(off, key=lambda item: -off[item])]
    return _cut(["Came out", "Expected", "Good"], rows)


def _revisions(revisions: Sequence[Revision]) -> Iterator[RenderableType]:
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

    if revisions:
        yield table(["Revised", "Figure", "Was", "Now", "Units", "19 times in 20"], map(said, revisions), (0, 1))
