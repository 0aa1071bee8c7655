"""The figures that explain a plan."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Worth:
    """What one more is worth: the most to bid for a return or an hour, the least to quote for a part.

    `value` is None where money does not measure it, and `note` then says why.
    """

    kind: Literal["return", "demand", "hour"]
    name: str
    period: str
    value: float | None
    estimate: bool  # From the linear relaxation.
    note: str = ""


@dataclass(frozen=True, slots=True)
class PartCost:
    """An item's share of the plan's work, hours, purchases and set-ups. An `item` of "" is what no part bears."""

    item: str
    quantity: float
    cost: float
    book_value: float = 0.0  # Its shares of the returns' book values, which are no part of `cost`.


@dataclass(frozen=True, slots=True)
class BookShare:
    """The part of one supply row's book value that ends in `output`. An `output` of "" is the remains."""

    item: str
    lot: str
    period: str
    book_value: float  # Of all the row's units.
    output: str
    share: float


@dataclass(frozen=True, slots=True)
class Saving:
    """Against going on until every opened unit is fully apart, with the same deliveries."""

    money: float
    minutes: float


@dataclass(frozen=True, slots=True)
class BatchLimit:
    """What the limits on batches cost, against the best plan found without them."""

    extra_cost: float
    extra_short: float  # Of required demand.
    batches_without: int


@dataclass(frozen=True, slots=True)
class Round:
    """One round of the paper's heuristic."""

    target: str
    source: str
    path: tuple[str, ...]
    flow: int
    labels: dict[str, float]
