"""Scenarios side by side, as flat tables."""

from collections.abc import Iterator

from takeapart.report import words
from takeapart.report.workbook.sheets import Row, Sheet, sheet_of
from takeapart.scenarios.outcome import Comparison


def comparison_sheets(comparison: Comparison) -> dict[str, Sheet]:
    columns = "scenario changes status net_cost difference bound units_short delivered wanted minutes note profit"
    return {
        "summary": sheet_of(columns, _summary(comparison))._replace(currency=comparison.currency),
        "by item": sheet_of("scenario item opened bought short built", _items(comparison)),
        "warnings": sheet_of("place message", ((str(one.place), one.message) for one in comparison.warnings)),
    }


def _summary(comparison: Comparison) -> Iterator[Row]:
    for one in comparison.outcomes:
        money = one.net_cost, comparison.difference(one), one.bound
        yield (
            *(one.scenario, one.changes, one.status, *(None if m is None else words.cents(m) for m in money)),
            *(one.units_short, one.delivered, one.wanted, one.minutes, one.error or one.stopped),
            None if one.net_cost is None else words.cents(-one.net_cost),
        )


def _items(comparison: Comparison) -> Iterator[Row]:
    for one in comparison.outcomes:
        for item in one.opened | one.bought | one.short | one.built:
            yield one.scenario, item, *(units.get(item, 0) for units in (one.opened, one.bought, one.short, one.built))
