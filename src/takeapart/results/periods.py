"""Books one period's rows. A fault in a row goes to the findings; work that lacks its units ends the booking."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from takeapart.results.books import Books, lots_in
from takeapart.results.jobs import spelt
from takeapart.results.sheet import BUY, CLEAR, DELIVER, is_filled
from takeapart.results.teardowns import Booking
from takeapart.results.trade import book_clearing, book_delivery, book_purchase
from takeapart.results.work import book_work
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.table_rows import Row


def book_period(books: Books, period: int, rows: Sequence[Row]) -> None:
    """Whatever the order of the rows: purchases, then work from the returns down, then what leaves."""
    for stock in books.store.rows:
        books.money["holding"] += stock.quantity * books.item(stock.item).holding_cost
    books.period = period
    for offer in books.problem.supply:
        if offer.cost is None and offer.period == period:
            books.store.receive(offer)
    batches: defaultdict[tuple[str, str, str], list[Row]] = defaultdict(list)
    trade: dict[str, list[tuple[str, Row]]] = {BUY: [], DELIVER: [], CLEAR: []}
    for row in rows:
        with books.findings.collecting():
            item = spelt(row["item"], books.items, "the tables have no item", row.place("item"))
            if row["batch"] or name_key(row["step"]) not in trade:
                batches[row.get("batch", ""), item, name_key(row.get("already_done", ""))].append(row)
            elif row["done"]:
                trade[name_key(row["step"])].append((item, row))
    for item, row in trade[BUY]:
        with books.findings.collecting():
            book_purchase(books, item, row)
    bookings: list[Booking] = []
    for (_, item, _), own in batches.items():
        with books.findings.collecting():
            if any(is_filled(row) or row["minutes"] for row in own):
                bookings += (one for one in books.batches.bookings(item, own) if any(job.done for job in one.jobs))
    books.findings.raise_errors()
    # Batches that name their lots choose first, and the fewer they name the sooner.
    for booking in sorted(bookings, key=partial(_turn, books)):
        book_work(books, booking)
    for kind, book in (DELIVER, book_delivery), (CLEAR, book_clearing):
        for item, row in trade[kind]:
            with books.findings.collecting():
                book(books, item, row)
    books.findings.raise_errors()


def _turn(books: Books, booking: Booking) -> tuple[int, bool, float]:
    return books.problem.index[booking.item], not booking.is_build, len(lots_in(booking.jobs[0].rows[0])) or math.inf
