"""Scenarios side by side, for the terminal."""

from rich.console import Group, RenderableType

from takeapart.report.comparison import Line, headline, lines, measure, notes
from takeapart.report.terminal.layout import and_more, spaced, table, text
from takeapart.scenarios.outcome import Comparison

MOST_ROWS = 40

_BAR = 12  # Characters.


def comparison_report(comparison: Comparison) -> RenderableType:
    every = lines(comparison)
    rows = [
        [
            *(line.outcome.scenario, line.status, line.result, line.difference, _bar(line)),
            "" if line.outcome.net_cost is None else f"{sum(line.outcome.opened.values()):,}",
        ]
        for line in every[: MOST_ROWS + 1]
    ]
    more = and_more(len(every) - len(rows), "; see -o scenarios.html, -o scenarios.xlsx or --json.")
    return spaced(
        [
            text(headline(comparison), "bold"),
            table(["Scenario", "Status", measure(comparison)[0], "Difference", "", "Opened"], rows, left=(0, 1, 4)),
            Group(*more, *(text(note, "dim") for note in notes(comparison))),
        ]
    )


def _bar(line: Line) -> str:
    start, end = round(line.start * _BAR), round(line.end * _BAR)
    return " " * start + "█" * (end - start) if end > start else ""
