"""What `check` took each file for."""

from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.padding import Padding

from takeapart.phrases import listed
from takeapart.report import words
from takeapart.report.terminal.layout import labelled, text
from takeapart.tables.findings import Reading

MOST_FILES = 40


def readings_report(readings: Sequence[Reading]) -> Group:
    more = len(readings) - MOST_FILES
    return Group(
        *map(_reading, readings[:MOST_FILES]), *[text(f"… and {more:,} more; --json has them all.")] * (more > 0)
    )


def _reading(reading: Reading) -> RenderableType:
    if not reading.table:
        return text(f"{reading.place}: not read", "bold")
    origin = (reading.system and f" from {reading.system}") + (reading.product and f" for {reading.product}")
    meanings = (name if header == name else f'"{header}" as {name}' for header, name in reading.columns)
    lines = labelled([("Columns", ", ".join(meanings)), ("Not used", listed(reading.unused, 40))], "dim")
    title = f"{reading.place}: {reading.table}{origin}, {words.counted(reading.rows, 'row')}"
    return Group(text(title, "bold"), Padding(lines, (0, 0, 0, 2)))
