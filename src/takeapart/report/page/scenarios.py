"""Scenarios side by side, as a page."""

from takeapart.report.comparison import headline, lines, measure, notes
from takeapart.report.page import charts
from takeapart.report.page.render import render
from takeapart.scenarios.outcome import Comparison


def comparison_page(comparison: Comparison, name: str, template: str = "scenarios.html") -> str:
    """With `comparison.html`, the page's content alone."""
    return render(
        template,
        name=name,
        headline=headline(comparison),
        notes=list(notes(comparison)),
        lines=lines(comparison),
        measure=measure(comparison)[0],
        swept=comparison.swept,
        sweep_charts=_sweep_charts(comparison),
        failed=comparison.failed,
        warnings=comparison.warnings,
    )


def _sweep_charts(comparison: Comparison) -> dict[str, charts.ColumnChart]:
    """By title."""
    planned = [one for one in comparison.outcomes[1:] if one.net_cost is not None and comparison.swept]
    labels = [one.scenario.removeprefix(comparison.swept).strip() for one in planned]
    name, sign = measure(comparison)
    series = {
        name + (comparison.currency and f" in {comparison.currency}"): [
            sign * (one.net_cost or 0.0) for one in planned
        ],
        "Required units short": [float(one.units_short or 0) for one in planned],
    }
    return {title: charts.column_chart(labels, values) for title, values in series.items() if any(values)}
