"""What the paper's methods cannot plan, refused by name."""

import math
from collections.abc import Iterator

import numpy as np

from takeapart.errors import NOWHERE, Fault, InputError, Place
from takeapart.problem import Problem


def check_assumptions(problem: Problem, method: str) -> None:
    faults: dict[tuple[str, str], Fault] = {}
    for table, column, place in _beyond_the_paper(problem):
        what = "a fraction as `quantity`" if column == "quantity" else f"`{column}`"
        message = f"the {method} method cannot honour {what} in the {table} table. Use --method exact."
        faults.setdefault((table, column), Fault(message, place))
    if faults:
        raise InputError(faults.values())


def _beyond_the_paper(problem: Problem) -> Iterator[tuple[str, str, Place]]:
    if len(problem.periods) > 1:
        yield "demand", "period", NOWHERE
    yield from (("steps", "step", sheet.steps[0].place) for sheet in problem.sheets)
    yield from (("supply", "cost", row.place) for row in problem.supply if row.cost is not None)
    yield from (("demand", "optional", row.place) for row in problem.demand if row.optional)
    yield from (("demand", "penalty", row.place) for row in problem.demand if row.penalty is not None)
    for column in "value", "remains", "hazardous", "must_open", "setup_cost", "max_batches":
        yield from (("items", column, item.place) for item in problem.items if getattr(item, column))
    yield from (("resources", "minutes", row.place) for row in problem.resources if row.minutes[0] < math.inf)
    yield from (("parts", "yield", p.place) for a in problem.assemblies for p in a.pieces if p.yield_ < 1)
    listed = problem.operations
    yield from (("supply", "done", row.place) for row in problem.supply if row.done)
    yield from (("demand", "quantity", row.place) for row in problem.demand if row.quantity % 1 > 0)
    yield from (("builds", "part", build.place) for build in problem.builds)
    yield from (("substitutes", "substitute", row.place) for row in problem.substitutes)
    yield from (("grades", "share", NOWHERE) for _ in np.flatnonzero(listed.is_test)[:1])
    from_bom, is_test = (flags.repeat(np.diff(listed.first_output)) for flags in (listed.from_bom, listed.is_test))
    for column, odd in (("yield", listed.yields < 1), ("quantity", (listed.quantity > 0) & (listed.quantity < 1))):
        yield from (("bom" if bom else "operations", column, NOWHERE) for bom in np.unique(from_bom[odd & ~is_test]))
