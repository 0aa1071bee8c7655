"""The tables as they stand once the results are booked."""

import math
from collections.abc import Iterator
from dataclasses import replace

from takeapart.graph.hazards import holders_of
from takeapart.phrases import quoted
from takeapart.problem import Problem
from takeapart.problem.stock import Demand, Resource, Supply
from takeapart.results.books import Books
from takeapart.results.store import plain


def next_tables(books: Books) -> Problem:
    """They begin with the last period that has a result. What the earlier ones left undone is settled here."""
    problem, now = books.problem, books.period
    later = (row for row in books.supply if row.quantity and row.period >= now + (row.cost is None))
    supply = [*_on_hand(books), *(replace(row, period=row.period - now) for row in later)]
    # A row of 0 says that a return is used up, where no row would look like a slip in its name.
    accounted_for = {row.item for row in supply} | holders_of(problem).keys()
    supply += (
        Supply(item, 0) for item in dict.fromkeys(row.item for row in problem.supply) if item not in accounted_for
    )
    return replace(
        problem,
        supply=tuple(supply),
        demand=tuple(_orders(books)),
        resources=tuple(_hours(books, number, one) for number, one in enumerate(problem.resources)),
        periods=problem.periods[now:],
        log=(*problem.log, *books.log),
    )


def _on_hand(books: Books) -> list[Supply]:
    """One row for each item, state and lot. Book values are kept only where the tables had some."""
    has_books = any(row.book_value is not None for row in books.problem.supply)
    rows: dict[object, Supply] = {}
    for number, row in enumerate(books.store.rows):
        key = number if row.at_least is not None else (row.item, row.done, row.lot, row.book_value is None)
        other = rows.get(key, replace(row, quantity=0))
        quantity = plain(other.quantity + row.quantity)
        value = sum(one.quantity * (one.book_value or 0.0) for one in (row, other)) / quantity
        each = round(value, 6) if has_books and row.book_value is not None else None
        rows[key] = replace(row, quantity=quantity, period=0, book_value=each)
    return list(rows.values())


def _orders(books: Books) -> Iterator[Demand]:
    now, periods = books.period, books.problem.periods
    for order in (order for order in books.demand if order.quantity):
        if order.period >= now or order.required:
            yield replace(order, period=max(0, order.period - now))
        if order.period < now and order.quantity < math.inf:
            lacking = f"{order.quantity:.10g} of {quoted(order.item)} due in {periods[order.period]} were not delivered"
            fate = f"so they are now due in {periods[now]}" if order.required else "and that order has lapsed"
            books.findings.warn(f"{lacking}, {fate}.", order.place)
            books.money["penalties"] += order.quantity * (order.penalty or 0.0)


def _hours(books: Books, number: int, resource: Resource) -> Resource:
    now = books.period
    left = resource.minutes[now] - books.minutes[number, now]
    if left < -1e-6:
        books.findings.note(
            f"{quoted(resource.name)} worked {plain(-left):.10g} minutes more than it had.", resource.place
        )
    minutes = left if left == math.inf else plain(max(0.0, left))
    return replace(resource, minutes=(minutes, *resource.minutes[now + 1 :]), rate=resource.rate[now:])
