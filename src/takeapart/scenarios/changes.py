"""One change to a problem's figures, and the problem that a list of them makes."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np

from takeapart.errors import NOWHERE, Fault, InputError, Place
from takeapart.problem import Problem
from takeapart.problem.stock import Demand, Supply
from takeapart.risk.yields import with_yields
from takeapart.tables.schema import Kind

Line = TypeVar("Line", Supply, Demand)


class Figure(NamedTuple):
    table: str
    column: str
    kind: Kind
    rows: str = ""  # Those that have it.


FIGURES = {
    "supply": Figure("supply", "quantity", "number", "supply on hand"),
    "offer": Figure("supply", "quantity", "limit", "supply row with a cost"),
    "cost": Figure("supply", "cost", "signed money", "supply row with a cost"),
    "demand": Figure("demand", "quantity", "limit", "demand row"),
    "price": Figure("demand", "price", "money", "demand row"),
    "penalty": Figure("demand", "penalty", "money", "demand row with a penalty"),
    "value": Figure("items", "value", "signed money"),
    "holding_cost": Figure("items", "holding_cost", "money"),
    "setup_cost": Figure("items", "setup_cost", "money"),
    "yield": Figure("outputs", "yield", "share"),
    "share": Figure("grades", "share", "share"),
    "hours": Figure("resources", "minutes", "limit"),
    "minutes": Figure("resources", "minutes", "minutes"),
    "rate": Figure("resources", "rate", "rate"),
}


@dataclass(frozen=True, slots=True)
class Change:
    """Sets a figure to `number`, or multiplies it. With no name or no period, it applies to all."""

    figure: str
    number: float
    is_factor: bool = False
    name: str = ""  # An item or a resource, as the problem spells it.
    period: int | None = None
    place: Place = field(default=NOWHERE, compare=False)

    def of(self, old: float, unit: float = 1.0) -> float:
        if not self.is_factor:
            return self.number * unit
        return round(old * self.number, 9) if self.number else 0.0

    def reaches(self, name: str, period: int | None = None) -> bool:
        return self.name in ("", name) and self.period in (None, period)

    def refusal(self, message: str) -> InputError:
        return InputError(Fault(message, self.place))

    def said(self, periods: Sequence[str]) -> str:
        where = f" of {self.name}" * bool(self.name) + ("" if self.period is None else f" in {periods[self.period]}")
        number = "unlimited" if math.isinf(self.number) else f"{self.number:.12g}"
        return f"{self.figure}{where} {'×' if self.is_factor else '='} {number}"


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str
    changes: tuple[Change, ...] = ()
    errors: tuple[Fault, ...] = ()  # In its rows. It then fails, and the others go on.


def changed(problem: Problem, changes: Iterable[Change]) -> Problem:
    """In order, each on the result of the one before. One that reaches no row is refused."""
    tables = {
        "supply": _supply,
        "demand": _demand,
        "items": _items,
        "outputs": _yields,
        "grades": _shares,
        "resources": _resources,
    }
    for change in changes:
        problem = tables[FIGURES[change.figure].table](problem, change)
    return problem


def _supply(problem: Problem, change: Change) -> Problem:
    def new(row: Supply) -> Supply:
        if change.figure == "cost":
            return replace(row, cost=change.of(row.cost or 0.0))
        quantity = _quantity(change, row)
        if row.at_least is None:
            return replace(row, quantity=quantity)
        share = quantity / row.quantity if 0 < row.quantity < math.inf and quantity < math.inf else 1.0
        return replace(row, quantity=quantity, at_least=min(quantity, _as_whole(row.at_least * share, row.at_least)))

    def has_figure(row: Supply) -> bool:
        # A quantity that is set is that of whole returns; half-done ones are there as well.
        is_set = change.figure != "cost" and not change.is_factor
        return (row.cost is None) == (change.figure == "supply") and not (row.done and is_set)

    reached = _reached(problem, change, problem.supply, list(map(has_figure, problem.supply)))
    supply = [new(row) if chosen else row for row, chosen in zip(problem.supply, reached, strict=True)]
    if not any(reached):
        supply.append(Supply(change.name, change.number, period=change.period or 0, place=change.place))
    return replace(problem, supply=tuple(supply))


def _demand(problem: Problem, change: Change) -> Problem:
    def new(row: Demand) -> Demand:
        if change.figure == "price":
            return replace(row, price=change.of(row.price))
        if change.figure == "penalty":
            return replace(row, penalty=change.of(row.penalty or 0.0))
        return replace(row, quantity=_quantity(change, row))

    # To set an item's penalty gives its rows one; for all items, required orders stay required.
    any_row = change.figure != "penalty" or bool(change.name and not change.is_factor)
    reached = _reached(problem, change, problem.demand, [any_row or r.penalty is not None for r in problem.demand])
    demand = [new(row) if chosen else row for row, chosen in zip(problem.demand, reached, strict=True)]
    if not any(reached):
        demand.append(Demand(change.name, change.number, period=change.period or 0, place=change.place))
    for row in demand:
        if row.quantity == math.inf and (row.required or row.penalty):
            raise change.refusal(
                f'an unlimited order for "{row.item}" must be optional, with no penalty. Give a quantity.'
            )
    return replace(problem, demand=tuple(demand))


def _reached(problem: Problem, change: Change, rows: Sequence[Line], eligible: Sequence[bool]) -> list[bool]:
    """The rows to change. None at all means that the change is a row of its own."""
    figure = FIGURES[change.figure]
    reached = [may and change.reaches(row.item, row.period) for row, may in zip(rows, eligible, strict=True)]
    if not any(reached):
        where = f' for "{change.name}"' * bool(change.name)
        if change.period is not None:
            where += f" in {problem.periods[change.period]}"
        if change.figure not in ("supply", "demand") or change.is_factor or not change.name:
            remedy = 'Name an item and set a quantity, or change its "offer".' * (change.figure == "supply")
            raise change.refusal(f"there is no {figure.rows}{where}. {remedy or 'Check the item and the figure.'}")
        if change.period is None and len(problem.periods) > 1:
            raise change.refusal(f"there is no {figure.rows}{where} yet. Give the period for it.")
    if figure.column == "quantity" and not change.is_factor and change.number:
        places = Counter((row.item, row.period) for row, chosen in zip(rows, reached, strict=True) if chosen)
        for (item, _), count in places.most_common(1):
            if count > 1:
                raise change.refusal(
                    f'"{item}" has {count} {figure.table} rows in one period, so {change.number:g} could be '
                    "for each or for all. Give a factor instead."
                )
    return reached


def _quantity(change: Change, row: Supply | Demand) -> float:
    """A factor leaves a whole quantity whole."""
    return _as_whole(change.of(row.quantity), row.quantity) if change.is_factor else change.number


def _as_whole(quantity: float, before: float) -> float:
    return float(math.floor(quantity + 0.5)) if math.isfinite(quantity) and not before % 1 else quantity


def _items(problem: Problem, change: Change) -> Problem:
    column = FIGURES[change.figure].column
    items = tuple(
        replace(item, **{column: change.of(getattr(item, column))})  # type: ignore[arg-type]
        if change.reaches(item.name)
        else item
        for item in problem.items
    )
    return replace(problem, items=items)


def _yields(problem: Problem, change: Change) -> Problem:
    found = set()

    def new(item: str, share: float) -> float:
        found.add(item)
        return min(1.0, change.of(share)) if change.reaches(item) else share

    problem = with_yields(problem, new)
    if change.name and change.name not in found:
        raise change.refusal(f'nothing releases "{change.name}", so it has no yield. Name the part that comes out.')
    return problem


def _shares(problem: Problem, change: Change) -> Problem:
    """The test's other grades make up the difference, in the proportions that they had."""
    table, grade = problem.operations, problem.index.get(change.name, -1)
    shares, tests = table.quantity.copy(), np.flatnonzero(table.is_test).tolist()
    spans = (slice(table.first_output[test], table.first_output[test + 1]) for test in tests)
    spans_with_grade = [span for span in spans if grade in table.output[span]]
    if not spans_with_grade:
        lack = f'no test gives "{change.name}"' if change.name else "a share is that of one grade"
        raise change.refusal(f"{lack}. Name an item in the grade column of the grades table.")
    for span in spans_with_grade:
        own = table.output[span] == grade
        share, others = min(1.0, change.of(float(shares[span][own][0]))), shares[span][~own].sum()
        if share < 1 and not others:
            raise change.refusal(f'no other grade could take up what "{change.name}" loses. Give one a share first.')
        shares[span] = np.where(own, share, shares[span] * (1 - share) / (others or 1.0))
    return replace(problem, operations=replace(table, quantity=shares))


def _resources(problem: Problem, change: Change) -> Problem:
    def new(name: str, figures: tuple[float, ...]) -> tuple[float, ...]:
        unit = 60.0 if change.figure == "hours" else 1.0
        return tuple(change.of(old, unit) if change.reaches(name, when) else old for when, old in enumerate(figures))

    resources = tuple(
        replace(one, rate=new(one.name, one.rate))
        if change.figure == "rate"
        else replace(one, minutes=new(one.name, one.minutes))
        for one in problem.resources
    )
    return replace(problem, resources=resources)
