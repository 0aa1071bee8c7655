"""The `resources` table."""

import math
from collections.abc import Iterator, Mapping

from takeapart.phrases import listed_in_quotes, quoted
from takeapart.problem import Problem
from takeapart.problem.stock import Resource
from takeapart.tables.cells.periods import Period
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.written import Record, period_cell


def read_resources(draft: Draft, periods: Mapping[Period, int]) -> tuple[Resource, ...]:
    rows: list[dict[Period | None, list[Row]]] = [{} for _ in draft.resources]
    for row in draft.rows("resources"):
        rows[draft.resources.add(row["resource"], row.place())].setdefault(row["period"], []).append(row)
    count = max(len(periods), 1)
    if not rows:
        return (Resource("", (math.inf,) * count, (0.0,) * count),)
    return tuple(_resource(number, by_period, periods, draft) for number, by_period in enumerate(rows))


def _resource(
    number: int, rows: Mapping[Period | None, list[Row]], periods: Mapping[Period, int], draft: Draft
) -> Resource:
    name, place = draft.resources[number], draft.resources.places[number]
    if rows and None not in rows and (missing := [period.label for period in periods if period not in rows]):
        draft.findings.warn(
            f"{quoted(name)} has no row for the period {listed_in_quotes(missing)}, "
            "so there it is free and has no limit. Add rows, with 0 minutes if it is closed.",
            place,
        )

    def by_period(column: str, blank: float) -> tuple[float, ...]:
        usual = draft.agreed(rows.get(None, []), column, name, blank)
        return tuple(draft.agreed(rows.get(period, []), column, name, usual) for period in periods) or (usual,)

    return Resource(name, by_period("minutes", math.inf), by_period("rate", 0.0), place)


def resources_records(problem: Problem) -> Iterator[Record]:
    # A period that no other row names lives on in these rows alone.
    named = {row.period for row in problem.supply} | {row.period for row in problem.demand}
    for resource in problem.resources:
        figures = list(zip(resource.minutes, resource.rate, strict=True))
        constant = len(named) == len(problem.periods) and len(set(figures)) == 1
        for number, (minutes, rate) in enumerate(figures[: 1 if constant else None] if resource.name else []):
            yield {
                "resource": resource.name,
                "minutes": None if minutes == math.inf else minutes,
                "rate": rate or None,
                "period": None if constant else period_cell(problem, number),
            }
