"""Books what was bought, delivered and cleared."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from takeapart.phrases import listed_in_quotes, quoted
from takeapart.results.books import Books, lots_in
from takeapart.results.jobs import by_key, check_whole, refuse, spelt
from takeapart.results.sheet import BUY, CLEAR, DELIVER
from takeapart.results.store import NOISE, Units, described, less, plain
from takeapart.results.teardowns import done_steps
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.table_rows import Row


def book_purchase(books: Books, item: str, row: Row) -> None:
    done, offers = done_steps(books.problem, item, row), books.supply
    own = [k for k in books.rows_of[BUY, item, books.period] if _has_price(row, offers[k].cost)]
    own = [k for k in own if offers[k].done == done or "already_done" not in row.rows.layout.positions]
    own = [k for k in own if name_key(offers[k].lot) == name_key(row.get("lot", ""))] or own
    if len({offers[k].cost for k in own}) != 1:
        remedy = "Give its price." if own else "Check the price and the period, or add the offer to the supply table."
        refuse(
            f"{'more than one' if own else 'no'} offer of {described(item, done)} fits this row. {remedy}",
            row.place("item"),
        )
    if plain(row["done"]) % 1:
        refuse(
            f"{row['done']:.10g} is no whole number, and units are bought whole. Write the count.", row.place("done")
        )
    for number, amount in _shared_out(row, [(k, offers[k].quantity) for k in own], item, "supply"):
        offer = offers[number]
        offers[number] = less(offer, amount)
        books.money["purchases"] += amount * (offer.cost or 0.0)
        each = max(offer.cost or 0.0, 0.0) if offer.book_value is None else offer.book_value
        books.store.add(units := Units(item, amount, row.get("lot", offer.lot), amount * each, offer.done))
        books.move("purchases", "buy", units)
    books.log_trade(item, BUY, row)


def book_delivery(books: Books, item: str, row: Row) -> None:
    orders, given = books.demand, item
    if row["output"]:
        stand_ins = by_key(books.problem.stand_ins(item))
        given = spelt(row["output"], stand_ins, f"{quoted(item)} has no substitute", row.place("output"))
    check_whole(books.problem, given, row["done"], row.place("done"))
    own = [k for k in books.rows_of[DELIVER, item, books.period] if _has_price(row, orders[k].price)]
    named = [k for k in own if name_key(orders[k].order) == name_key(row.get("order", ""))]
    own = named if named or row["order"] else own
    own = [k for k in own if row["price"] is not None or not orders[k].price] or own
    if len({(orders[k].order, orders[k].price) for k in own}) != 1:
        references = listed_in_quotes(dict.fromkeys(filter(None, (one.order for one in orders if one.item == item))), 4)
        remedy = f"Check its order, price and period.{references and f' The tables have {references}.'}"
        refuse(
            f"{'more than one' if own else 'no'} order for {quoted(item)} fits this row. {remedy}", row.place("item")
        )
    for number, amount in _shared_out(row, [(k, orders[k].quantity) for k in own], item, "demand"):
        order = orders[number]
        if order.quantity < math.inf:
            orders[number] = replace(order, quantity=plain(order.quantity - amount))
        books.money["sales"] -= amount * order.price
        for units in books.take(given, amount, row.place("done"), lots_in(row)):
            books.move(f"order {order.order}" if order.order else "deliveries", "deliver", units, order=order.order)
    books.log_trade(item, DELIVER, row, given * (given != item))


def _shared_out(row: Row, rooms: Sequence[tuple[int, float]], item: str, table: str) -> Iterator[tuple[int, float]]:
    left, room = row["done"], sum(room for _, room in rooms)
    if left > room + NOISE:
        message = f"{left:.10g} is more than the {plain(room):.10g} of {quoted(item)} left in the {table} table."
        refuse(f"{message} Lower it, or raise that quantity.", row.place("done"))
    for number, room in rooms:
        if (amount := min(left, room)) > NOISE:
            yield number, amount
            left -= amount


def book_clearing(books: Books, item: str, row: Row) -> None:
    done, facts = done_steps(books.problem, item, row), books.problem.item(item)
    check_whole(books.problem, item, row["done"], row.place("done"))
    for units in books.take(item, row["done"], row.place("done"), lots_in(row), done):
        books.move("cleared", "clear", units)
    each = row.get("price", facts.remains_value if done else facts.value)
    books.money["remains" if done else "leftovers" if each > 0 else "disposal"] -= row["done"] * each
    books.log_trade(item, CLEAR, row)


def _has_price(row: Row, price: float | None) -> bool:
    """A blank cell fits any."""
    return row["price"] is None or math.isclose(row["price"], price or 0.0, abs_tol=1e-9)
