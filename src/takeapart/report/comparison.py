"""Scenarios side by side, as every medium shows them."""

from collections.abc import Iterator
from typing import NamedTuple

from takeapart.report import words
from takeapart.scenarios.outcome import Comparison, Outcome


class Line(NamedTuple):
    """A scenario as it is shown. Its bar runs from `start` to `end`, as shares of the room for it."""

    outcome: Outcome
    status: str
    result: str
    difference: str
    start: float
    end: float
    cheaper: bool


def measure(comparison: Comparison) -> tuple[str, int]:
    """All are shown as profits if the plan as given makes one."""
    return words.measure(comparison.outcomes[0].net_cost or 0.0)


def lines(comparison: Comparison) -> list[Line]:
    sign, currency = measure(comparison)[1], comparison.currency
    differences = [None if more is None else sign * more for more in map(comparison.difference, comparison.outcomes)]
    known = [0.0, *filter(None, differences)]
    low, span = min(known), (max(known) - min(known)) or 1.0
    return [
        Line(
            outcome,
            f"{outcome.units_short:,} short" if outcome.units_short else outcome.status,
            "" if outcome.net_cost is None else words.money(sign * outcome.net_cost, currency),
            "" if more is None or not number else "+" * (words.cents(more) > 0) + words.money(more, currency),
            (min(more or 0.0, 0.0) - low) / span,
            (max(more or 0.0, 0.0) - low) / span,
            sign * (more or 0.0) < 0,
        )
        for number, (outcome, more) in enumerate(zip(comparison.outcomes, differences, strict=True))
    ]


def headline(comparison: Comparison) -> str:
    scenarios = comparison.outcomes[1:]
    counts = {
        "short of required demand": sum(one.status == "short" for one in scenarios),
        "failed": sum(one.status == "failed" for one in scenarios),
    }
    said = [f"{count:,} {what}" for what, count in counts.items() if count]
    return words.counted(len(scenarios), "scenario") + (f": {', '.join(said)}" if said else "")


def notes(comparison: Comparison) -> Iterator[str]:
    name, sign = measure(comparison)
    yield f"Difference is {name.lower()} against the plan as given; {'below' if sign > 0 else 'above'} zero is better."
    if any(one.units_short for one in comparison.outcomes):
        yield "A plan that is short may look better only because it delivers less."
    if cut := sum(one.stopped == "time limit" for one in comparison.outcomes):
        yield f"{words.counted(cut, 'plan')} stopped at the time limit, and may differ on another run."
