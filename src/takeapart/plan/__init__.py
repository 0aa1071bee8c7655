"""A checked plan: the one view that the terminal, JSON, workbook, page and app all show.

Periods and resources go by name here; both are "" where the tables name none.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar, Literal

from takeapart.errors import Fault
from takeapart.plan.explanations import BatchLimit, BookShare, PartCost, Round, Saving, Worth
from takeapart.plan.lines import Batch, Delivery, Leftover, Load, Receipt, rounded_up
from takeapart.plan.progress import Stop, relative_gap
from takeapart.plan.risk import Risk
from takeapart.problem.stock import Item

FORMAT = 1
Status = Literal["optimal", "feasible", "short"]


@dataclass(frozen=True, repr=False)
class Plan:
    """What to open, how far and in what order, with its cost and what is proven about it."""

    status: Status
    net_cost: float
    bound: float | None  # No plan that is as few units short costs less.
    amount_short: float  # Of required demand, and of units that must be opened.
    periods: tuple[str, ...]
    batches: tuple[Batch, ...]  # In an order that can be followed.
    receipts: tuple[Receipt, ...]
    deliveries: tuple[Delivery, ...]  # One for each demand row, in the same order.
    leftovers: tuple[Leftover, ...]
    costs: dict[str, float]  # By kind, income negative, in cents that add up to the rounded net cost.
    loads: tuple[Load, ...]
    items: dict[str, Item]  # Those that the plan mentions.
    part_costs: tuple[PartCost, ...] = ()
    book_shares: tuple[BookShare, ...] = ()
    worth: tuple[Worth, ...] = ()
    saving: Saving | None = None
    method: str = "exact"
    shortage_proven: bool = True  # No plan is fewer units short.
    stopped: Stop = ""  # Why the search ended before its proof.
    rounds: tuple[Round, ...] = ()  # The heuristic's trace.
    risk: Risk | None = None
    batch_limit: BatchLimit | None = None  # Where some item has `max_batches`.
    currency: str = ""
    logged: int = field(default=0, compare=False)  # Rows in the tables' log, which tell this plan from yesterday's.
    warnings: tuple[Fault, ...] = field(default=(), compare=False)  # Those that can change the plan.
    seconds: dict[str, float] = field(default_factory=dict, compare=False)  # By phase.
    files: tuple[str, ...] = field(default=(), compare=False)  # As Problem.files.

    _repr_html_: ClassVar[Callable[["Plan"], str]]  # For notebooks. The package sets it, as a plan knows no report.

    @property
    def gap(self) -> float | None:
        return relative_gap(self.net_cost, self.bound)

    @property
    def units_short(self) -> int:
        return rounded_up(self.amount_short)

    @property
    def unopened(self) -> tuple[Leftover, ...]:
        """What is cleared although it must be opened."""
        return tuple(leftover for leftover in self.leftovers if leftover.must_open and leftover.cleared)

    @property
    def purchases(self) -> tuple[Receipt, ...]:
        return tuple(receipt for receipt in self.receipts if receipt.price is not None)

    @property
    def shortages(self) -> tuple[Delivery, ...]:
        return tuple(delivery for delivery in self.deliveries if delivery.short)

    @property
    def operations(self) -> dict[tuple[str, str], int]:
        """How often each (operation, input) is done in all, rounded up."""
        return {key: rounded_up(amount) for key, amount in self.operation_amounts.items()}

    @property
    def operation_amounts(self) -> dict[tuple[str, str], float]:
        amounts: dict[tuple[str, str], float] = {}
        for batch in self.batches:
            for task in batch.tasks:
                key = task.operation, task.input
                amounts[key] = amounts.get(key, 0) + task.times * batch.amount
        return amounts

    def to_dict(self) -> dict[str, Any]:
        """The plan as `plan --json` prints it."""
        return {
            "format": FORMAT,
            "status": self.status,
            "net_cost": self.net_cost,
            "bound": self.bound,
            "gap": self.gap,
            "units_short": self.units_short,
            "amount_short": self.amount_short,
            "shortage_proven": self.shortage_proven,
            "method": self.method,
            "stopped": self.stopped or None,
            "periods": list(self.periods),
            "operations": [
                {"operation": operation, "input": item, "count": rounded_up(amount), "amount": amount}
                for (operation, item), amount in self.operation_amounts.items()
            ],
            "batches": [batch.to_dict() for batch in self.batches],
            "purchases": [purchase.to_dict() for purchase in self.purchases],
            "deliveries": [delivery.to_dict() for delivery in self.deliveries],
            "leftovers": [leftover.to_dict() for leftover in self.leftovers],
            "costs": dict(self.costs),
            "loads": [asdict(load) for load in self.loads],
            "part_costs": [asdict(part) for part in self.part_costs],
            "book_shares": [asdict(share) for share in self.book_shares],
            "worth": [asdict(worth) for worth in self.worth],
            "saving": self.saving and asdict(self.saving),
            "rounds": [asdict(one) | {"path": list(one.path)} for one in self.rounds],
            "risk": self.risk and self.risk.to_dict(),
            "batch_limit": self.batch_limit and asdict(self.batch_limit),
            "currency": self.currency or None,
            "warnings": [warning.to_dict() for warning in self.warnings],
        }

    def __repr__(self) -> str:
        return f"<Plan: {self.status}, net cost {self.net_cost:,.2f}, {len(self.batches)} batches>"
