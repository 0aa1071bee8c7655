"""The answers of `reach` and `graph`, for the terminal."""

from collections.abc import Sequence

from rich.console import Group, RenderableType

from takeapart.graph.andor import AndOrGraph
from takeapart.paper.reach import MAX_WAYS, Reach
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet
from takeapart.report import words
from takeapart.report.terminal.layout import spaced, table, text

MOST_ROWS = 60
MOST_WAYS = 3


def reach_report(reached: Sequence[Reach], in_full: bool) -> RenderableType:
    if not reached:
        return text("Nothing comes out of any return.")
    shown = reached if in_full else reached[:MOST_ROWS]
    rows = []
    for one in shown:
        most = MAX_WAYS if in_full or len(one.ways) <= MOST_WAYS + 1 else MOST_WAYS
        first, *others = words.ways(one.ways[:most])
        rows.append([one.item, "" if one.cost is None else words.money(one.cost), first])
        rows += [["", "or", way] for way in others]
        if len(one.ways) > most:
            rows.append(["", "or", f"{len(one.ways) - most} more; see --item"])
    notes = []
    if any(len(one.ways) == MAX_WAYS for one in shown):
        notes.append(f"At most {MAX_WAYS} ways that tie are kept for an item.")
    if len(shown) < len(reached):
        notes.append(f"The first {len(shown)} of {len(reached):,} items. For any other, give --item or --json.")
    return spaced([table(["Item", "Least cost", "Way"], rows, left=(0, 2)), *(text(note, "dim") for note in notes)])


def graph_report(graph: AndOrGraph, sheets: Sequence[TeardownSheet], builds: int) -> RenderableType:
    blocks: list[RenderableType] = []
    if graph.operations or not (sheets or builds):
        counts = words.counted(graph.subassemblies, "subassembly", "subassemblies")
        blocks.append(text(f"{counts}, {words.counted(graph.operations, 'operation')}", "bold"))
    if builds:
        blocks.append(text(words.counted(builds, "build"), "bold"))
    if len(sheets) > 1 and sum(len(sheet.steps) for sheet in sheets) > MOST_ROWS:
        rows = [[sheet.product, f"{len(sheet.steps):,}"] for sheet in sheets[:MOST_ROWS]]
        advice = f"{len(sheets):,} products have a teardown sheet. Give --product for one's order of steps."
        return spaced([*blocks, table(["Product", "Steps"], rows), text(advice, "dim")])
    return spaced([*blocks, *map(_steps, sheets)])


def _steps(sheet: TeardownSheet) -> RenderableType:
    steps = [sheet.steps[number] for number in Precedence.of(sheet).order()]
    rows = [
        [
            step.name,
            "; ".join(" | ".join(sheet.steps[earlier].name for earlier in group) for group in step.after),
            ", ".join(words.units(output.quantity, output.item) for output in step.releases),
        ]
        for step in steps
    ]
    title = text(f"{sheet.product}: {words.counted(len(steps), 'step')}, in an order that works", "bold")
    return Group(title, table(["Step", "After", "Releases"], rows, left=(0, 1, 2)))
