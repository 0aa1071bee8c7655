"""The pieces that every terminal report is made of."""

from collections.abc import Iterable, Sequence

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from takeapart.report import words

COLOURS = {"good": "green", "warn": "yellow", "bad": "red", "plain": ""}


def text(content: str, style: str = "") -> Text:
    """Every string reaches Rich through here, so none is read as markup or as a control code."""
    return Text(words.visible(content), style, overflow="fold")


def and_more(hidden: int, what: str) -> list[Text]:
    """The line under a list that was cut, or none. `what` follows the word "more"."""
    return [text(f"… and {hidden:,} more{what}", "dim")] if hidden > 0 else []


def table(header: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = (0,)) -> Table:
    """Columns are set right, but for those in `left`. One that is blank throughout is dropped."""
    rows = list(rows)
    shown = [number for number in range(len(header)) if any(row[number] for row in rows)]
    grid = Table(box=None, padding=(0, 2, 0, 0), pad_edge=False, header_style="bold")
    for number in shown:
        is_figure = number not in left and not any(" to " in row[number] for row in rows)  # Only a range may break.
        grid.add_column(
            text(header[number]), justify="left" if number in left else "right", overflow="fold", no_wrap=is_figure
        )
    for row in rows:
        grid.add_row(*(text(row[number]) for number in shown))
    return grid


def spaced(blocks: Iterable[RenderableType]) -> Group:
    return Group(*[part for block in blocks for part in (Text(), block)][1:])


def labelled(lines: Iterable[tuple[str, str]], style: str = "bold") -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, content in lines:
        if content:
            grid.add_row(text(label, style), text(content))
    return grid
