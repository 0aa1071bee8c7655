"""The geometry of small charts. templates/parts.html draws them as SVG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from takeapart.report import words

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 500, 200, 58, 10, 26


@dataclass(frozen=True)
class Column:
    x: float
    y: float
    width: float
    height: float
    label: str  # Blank where the axis has no room for it.
    title: str
    limit: float | None  # The y of its limit.


@dataclass(frozen=True)
class ColumnChart:
    columns: list[Column]
    ticks: list[tuple[float, str]]
    width: int = WIDTH
    height: int = HEIGHT
    left: int = LEFT


def column_chart(
    labels: Sequence[str],
    values: Sequence[float],
    limits: Sequence[float | None] | None = None,
    show: Callable[[float], str] = words.amount,
) -> ColumnChart:
    """A column for each value, from zero up or down, with a line across it at its limit."""
    limits = limits or [None] * len(values)
    marks = ticks(min([0.0, *values]), max([0.0, *values, *filter(None, limits)]))

    def y(value: float) -> float:
        return round(TOP + (HEIGHT - TOP - BOTTOM) * (marks[-1] - value) / (marks[-1] - marks[0]), 1)

    pitch = (WIDTH - LEFT) / max(len(values), 1)
    width = min(pitch * 0.7, 56)
    every = math.ceil((max(map(len, labels), default=0) * 7 + 10) / pitch)
    columns = [
        Column(
            round(LEFT + (number + 0.5) * pitch - width / 2, 1),
            min(y(value), y(0)),
            round(width, 1),
            round(abs(y(value) - y(0)), 1),
            "" if number % every else label,
            f"{label}: {show(value)}" + ("" if limit is None else f" of {show(limit)}"),
            None if limit is None else y(limit),
        )
        for number, (label, value, limit) in enumerate(zip(labels, values, limits, strict=True))
    ]
    return ColumnChart(columns, [(y(mark), show(mark)) for mark in marks])


def spread_chart(bands: Sequence[tuple[float, float]], sign: int = 1) -> ColumnChart:
    """A histogram, from the middle of each band and its share. A `sign` of -1 turns net costs into profits."""
    bands = sorted((sign * middle, share) for middle, share in bands)
    wide = bands[-1][0] - bands[0][0] >= len(bands)
    labels = [words.amount(round(middle) if wide else middle) for middle, _ in bands]
    return column_chart(labels, [share for _, share in bands], show=words.percent)


def ticks(low: float, high: float) -> list[float]:
    """A few round numbers that span the range."""
    high = high if high > low else low + 1
    power = 10.0 ** math.floor(math.log10((high - low) / 4))
    step = next(power * size for size in (1, 2, 2.5, 5, 10) if power * size * 4 >= high - low)
    return [step * number for number in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
