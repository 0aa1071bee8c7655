"""The units on hand while results are booked, lot by lot."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from takeapart.errors import Fault, InputError, Place
from takeapart.phrases import listed, quoted
from takeapart.problem.stock import Supply
from takeapart.tables.cells.names import name_key

NOISE = 1e-6  # A sheet holds its figures to nine decimals, and sums of them are a little off.
Steps = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Units:
    item: str
    quantity: float
    lot: str = ""
    value: float = 0.0  # Of all of them.
    done: Steps = ()


def described(item: str, done: Steps) -> str:
    return quoted(item) + f" with {listed(done, 3)} done" * bool(done)


def plain(amount: float) -> float:
    return round(amount) if abs(amount - round(amount)) < NOISE else round(amount, 9)


class Store:
    """First in, first out, unless lots are named."""

    def __init__(self) -> None:
        self._rows: defaultdict[tuple[str, Steps], list[Supply]] = defaultdict(list)

    @property
    def rows(self) -> list[Supply]:
        return [row for own in self._rows.values() for row in own]

    def states(self, item: str) -> list[Steps]:
        return [done for (name, done), own in self._rows.items() if name == item and own]

    def count(self, item: str) -> float:
        return sum(row.quantity for row in self._rows[item, ()])

    def receive(self, row: Supply) -> None:
        if row.quantity > NOISE:
            self._rows[row.item, row.done].append(row)

    def add(self, units: Units) -> None:
        each = units.value / units.quantity if units.quantity else 0.0
        self.receive(Supply(units.item, plain(units.quantity), done=units.done, lot=units.lot, book_value=each))

    def take(self, item: str, amount: float, place: Place, lots: Sequence[str] = (), done: Steps = ()) -> list[Units]:
        """Raises InputError if there are too few."""
        own, rank = self._rows[item, done], {name_key(lot): number for number, lot in enumerate(lots)}
        if amount > (there := sum(row.quantity for row in own)) + NOISE:
            message = (
                f"this takes {plain(amount):.10g} of {described(item, done)}, but only {plain(there):.10g} "
                f"{'is' if there == 1 else 'are'} there by then. "
                "Lower it, or record the purchase or the work that gave more."
            )
            raise InputError(Fault(message, place))
        taken = []
        for number in sorted(range(len(own)), key=lambda k: rank.get(name_key(own[k].lot), len(rank))):
            if amount <= NOISE:
                break
            row = own[number]
            part = min(amount, row.quantity)
            taken.append(Units(item, part, row.lot, part * (row.book_value or 0.0), done))
            own[number], amount = less(row, part), amount - part
        own[:] = [row for row in own if row.quantity]
        return taken


def less(row: Supply, amount: float) -> Supply:
    if row.quantity == float("inf"):
        return row
    at_least = None if row.at_least is None else plain(max(0.0, row.at_least - amount))
    return replace(row, quantity=plain(row.quantity - amount), at_least=at_least)


def between(units: Iterable[Units], start: float, end: float) -> dict[str, float]:
    """By lot, those of some units that stand in a stretch of the row in which they were taken."""
    found: defaultdict[str, float] = defaultdict(float)
    for one in units:
        if (part := min(end, one.quantity) - max(start, 0.0)) > NOISE:
            found[one.lot] += part
        start, end = start - one.quantity, end - one.quantity
    return found


def common_lot(lots: Iterable[str]) -> str:
    """For what may have come of any of these. More than three are no use as a name."""
    names = list(dict.fromkeys(name for lot in lots for name in lot.split(" or ")))
    return " or ".join(names) if all(names) and len(names) <= 3 else ""
