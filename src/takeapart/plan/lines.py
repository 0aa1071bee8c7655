"""The lines of a plan: its batches, and what enters and leaves stock.

A line's `stock` is the key of its units in `Plan.items`. That is its `item`, unless they are half done.
Counts are whole, and rounded up; the exact `amount` stands beside each.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal

from takeapart.problem.products import Output

Form = Literal["operations", "steps", "joints", "grades", "builds"]

Reason = Literal[
    "no return holds the item",
    "cannot be reached",
    "too few returns",
    "no hours left",
    "not worth its cost",
    "too few returns and no hours left",
    "no hours left and not worth its cost",
    "too few returns and not worth its cost",
    "too few returns, no hours left and not worth its cost",
    "cannot be opened",
    "too few batches",
]


def rounded_up(amount: float) -> int:
    return math.ceil(amount - min(1e-9 + 1e-13 * amount, 0.01))


def lacking(wanted: float, delivered: float) -> float:
    short = round(wanted - delivered, 12)
    return short if rounded_up(short) > 0 else 0


@dataclass(frozen=True, slots=True)
class Substitution:
    """`amount` of `substitute` is taken in place of `item`."""

    item: str
    substitute: str
    amount: float


def taken_for(item: str, needed: float, substitutions: Iterable[Substitution]) -> list[tuple[str, float]]:
    """What meets a need: the item itself, and then its substitutes."""
    others = [(one.substitute, one.amount) for one in substitutions if one.item == item]
    return [(item, needed - math.fsum(amount for _, amount in others)), *others]


@dataclass(frozen=True, slots=True)
class Task:
    """A piece of work, done `times` times for each unit of a batch. Figures are for one time."""

    operation: str
    input: str
    times: int = 1
    cost: float = 0.0  # Without the resource's rate.
    minutes: float = 0.0
    outputs: tuple[Output, ...] = ()  # The items that come out.
    hazardous: bool = False  # An output is hazardous, or holds something that is.
    resource: str = ""
    tool: str = ""
    note: str = ""
    joints: tuple[str, ...] = ()  # For a split: the joints to undo,
    parts: tuple[str, ...] = ()  # the parts that come off together,
    pieces: tuple[str, ...] = ()  # and the pieces that are no item: a later task's input, or left behind.
    said: str = ""  # The split in a few words,
    on: str = ""  # and the piece that it is done on, unless that is the whole unit.
    picture: str = ""
    guessed_minutes: float = 0.0  # Those of its minutes that come from the look of a CAD model.
    model: str = ""  # For a split of such a model: its file,
    staying: tuple[str, ...] = ()  # the parts that `parts` come off,
    directions: tuple[str, ...] = ()  # and where `parts` are free to move, like +x. Empty if there are no blocks.

    def to_dict(self) -> dict[str, Any]:
        split = {"parts": list(self.parts), "joints": list(self.joints)} if self.parts else {}
        return {"operation": self.operation, "input": self.input, "times": self.times} | split


@dataclass(frozen=True, slots=True)
class Batch:
    """Take `amount` units of `item` and do the tasks in order on each. With no tasks, scrap them whole.

    In the `operations` form a later task opens an output of an earlier one; such an output has no losses.
    In the `builds` form, `item` is what is built, from `parts`.
    """

    item: str
    stock: str
    amount: float
    period: str
    form: Form
    tasks: tuple[Task, ...]
    cost: float  # Work and hours x rate, for the whole batch.
    minutes: float  # For the whole batch.
    takes_rest: bool = False  # It takes all that is left of the item, of which `amount` is expected.
    done: tuple[str, ...] = ()
    parts: tuple[tuple[str, float], ...] = ()  # For each build.
    substitutions: tuple[Substitution, ...] = ()
    lots: tuple[str, ...] = ()

    @property
    def count(self) -> int:
        return rounded_up(self.amount)

    @property
    def guessed_minutes(self) -> float:
        return sum(task.guessed_minutes * task.times for task in self.tasks) * self.amount

    @property
    def leaves_remains(self) -> bool:
        return self.form in ("steps", "joints")

    @property
    def inputs(self) -> dict[str, float]:
        """What it takes from stock."""
        taken: dict[str, float] = defaultdict(float)
        for part, each in self.parts or [(self.stock, 1)]:
            for item, amount in taken_for(part, each * self.amount, self.substitutions):
                taken[item] += amount
        return {item: amount for item, amount in taken.items() if amount > 1e-10}

    @property
    def inner_inputs(self) -> dict[int, tuple[str, int]]:
        """By task: the output of an earlier task that it opens, and how many for each unit of the batch."""
        later = enumerate(self.tasks[1:], 1) if self.form == "operations" else ()
        return {number: (task.input, task.times) for number, task in later}

    @property
    def opened(self) -> list[tuple[str, float]]:
        """The batch's own units, and then those of its outputs that it opens further."""
        if self.form == "builds":
            return []
        return [(self.stock, self.amount), *((item, each * self.amount) for item, each in self.inner_inputs.values())]

    @property
    def outputs(self) -> dict[str, float]:
        """The good units that the whole batch leaves in stock, by item."""
        made: dict[str, float] = defaultdict(float)
        for task in self.tasks:
            for output in task.outputs:
                made[output.item] += output.good * task.times * self.amount
        for item, units in self.opened[1:]:
            made[item] -= units
        return {item: round(quantity, 9) for item, quantity in made.items() if quantity > 1e-9}

    def to_dict(self) -> dict[str, Any]:
        return {
            "item": self.item,
            "count": self.count,
            "amount": self.amount,
            "takes_rest": self.takes_rest,
            "done": list(self.done),
            "lots": list(self.lots),
            "period": self.period,
            "form": self.form,
            "cost": self.cost,
            "minutes": self.minutes,
            "tasks": [task.to_dict() for task in self.tasks],
            "substitutions": [asdict(one) for one in self.substitutions],
            "outputs": self.outputs,
        }


@dataclass(frozen=True, slots=True)
class Receipt:
    """Units that enter stock: on hand where `price` is None, otherwise bought at that price each."""

    item: str
    stock: str
    period: str
    quantity: float
    price: float | None
    done: tuple[str, ...] = ()
    lot: str = ""
    book_value: float | None = None  # Of each.

    def to_dict(self) -> dict[str, Any]:
        terms = {"item": self.item, "period": self.period, "quantity": self.quantity, "price": self.price}
        return terms | {"done": list(self.done), "lot": self.lot}


@dataclass(frozen=True, slots=True)
class Delivery:
    """One demand row and how much of it is met. `reason` says why the rest is not.

    An `unlimited` row wants what it gets, so it is never short.
    """

    item: str
    period: str
    amount_wanted: float
    amount: float
    price: float
    penalty: float
    required: bool
    reason: Reason | None = None
    order: str = ""
    substitutions: tuple[Substitution, ...] = ()
    lots: tuple[str, ...] = ()
    unlimited: bool = False

    @property
    def limit(self) -> float:
        return math.inf if self.unlimited else self.amount_wanted

    @property
    def amount_short(self) -> float:
        return lacking(self.amount_wanted, self.amount)

    @property
    def wanted(self) -> int:
        return rounded_up(self.amount_wanted)

    @property
    def short(self) -> int:
        return rounded_up(self.amount_short)

    @property
    def quantity(self) -> int:
        return self.wanted - self.short

    @property
    def taken(self) -> list[tuple[str, float]]:
        return taken_for(self.item, self.amount, self.substitutions)

    def to_dict(self) -> dict[str, Any]:
        whole = {"wanted": self.wanted, "quantity": self.quantity, "short": self.short}
        lists = {"substitutions": [asdict(one) for one in self.substitutions], "lots": list(self.lots)}
        return (
            {"item": self.item, "period": self.period}
            | whole
            | asdict(self)
            | lists
            | {"amount_short": self.amount_short}
        )


@dataclass(frozen=True, slots=True)
class Leftover:
    """Stock at a period's end: `cleared` at `value` each, or `carried` at `holding_cost` each."""

    item: str
    stock: str
    period: str
    cleared: float
    carried: float
    value: float
    holding_cost: float
    must_open: bool = False  # What is cleared then counts as short, and `reason` says why it is.
    reason: Reason | None = None
    done: tuple[str, ...] = ()
    lots: tuple[str, ...] = ()  # Of what is cleared.

    def to_dict(self) -> dict[str, Any]:
        cells = asdict(self) | {"done": list(self.done), "lots": list(self.lots)}
        del cells["stock"]
        return cells


@dataclass(frozen=True, slots=True)
class Load:
    resource: str
    period: str
    minutes: float
    available: float | None  # None is no limit.
    cost: float
    guessed_minutes: float = 0.0
