"""What there is, what is wanted, and who does the work."""

from dataclasses import dataclass, field

from takeapart.errors import NOWHERE, Place


@dataclass(frozen=True, slots=True)
class Item:
    name: str
    value: float = 0.0
    remains: float | None = None
    hazardous: bool = False
    holding_cost: float = 0.0
    setup_cost: float = 0.0
    description: str = ""
    must_open: bool = False
    max_batches: int | None = None
    product: str = ""  # Only for half-done units: what they were,
    done: tuple[str, ...] = ()  # and the steps that are done.
    place: Place = field(default=NOWHERE, compare=False)

    @property
    def disposal_fee(self) -> float:
        return max(0.0, -self.value)

    @property
    def remains_value(self) -> float:
        """The scrap value of what is left of one opened unit of a `steps` or `joints` product."""
        return min(self.value, 0.0) if self.remains is None else self.remains


@dataclass(frozen=True, slots=True)
class Supply:
    """On hand where `cost` is None; otherwise an offer, whose `quantity` may be infinite."""

    item: str
    quantity: float
    cost: float | None = None
    period: int = 0  # Here and below, an index into Problem.periods.
    at_least: float | None = None  # The fewest that may arrive. Plans count on `quantity`.
    done: tuple[str, ...] = ()  # Steps, in the sheet's order.
    lot: str = ""
    book_value: float | None = None
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Demand:
    item: str
    quantity: float
    price: float = 0.0
    optional: bool = False
    penalty: float | None = None
    period: int = 0
    order: str = ""
    place: Place = field(default=NOWHERE, compare=False)

    @property
    def required(self) -> bool:
        return not self.optional and self.penalty is None


@dataclass(frozen=True, slots=True)
class Substitute:
    """An order or a build that needs `item` may take `substitute`, one for one."""

    item: str
    substitute: str
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Resource:
    """A bench, crew or machine, with one entry for each period. No limit is infinite minutes."""

    name: str
    minutes: tuple[float, ...]
    rate: tuple[float, ...]
    place: Place = field(default=NOWHERE, compare=False)
