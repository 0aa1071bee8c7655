"""What came of each scenario."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

from takeapart.errors import Fault
from takeapart.plan import Plan
from takeapart.plan.lines import rounded_up


@dataclass(frozen=True, slots=True)
class Outcome:
    """The figures of a scenario's plan. Where its `status` is `failed` it has none, and `error` says why."""

    scenario: str = ""
    changes: str = ""
    status: str = "failed"
    net_cost: float | None = None
    bound: float | None = None
    units_short: int | None = None
    delivered: int | None = None
    wanted: int | None = None
    minutes: float | None = None
    opened: dict[str, int] = field(default_factory=dict)  # Here and below, units by item.
    bought: dict[str, int] = field(default_factory=dict)
    short: dict[str, int] = field(default_factory=dict)  # Of required demand, or not opened though it must be.
    stopped: str | None = None
    error: str | None = None
    built: dict[str, int] = field(default_factory=dict)
    amount_short: float | None = None

    @classmethod
    def of(cls, plan: Plan) -> "Outcome":
        opened, built, bought, short = (Counter[str]() for _ in range(4))
        for batch in plan.batches:
            (built if batch.form == "builds" else opened)[batch.item] += batch.count
        for purchase in plan.purchases:
            bought[purchase.item] += int(purchase.quantity)
        for order in plan.shortages:
            short[order.item] += order.short * order.required
        for leftover in plan.unopened:
            short[leftover.item] += rounded_up(leftover.cleared)
        return cls(
            status=plan.status,
            net_cost=plan.net_cost,
            bound=plan.bound,
            units_short=plan.units_short,
            delivered=sum(order.quantity for order in plan.deliveries),
            wanted=sum(order.wanted for order in plan.deliveries),
            minutes=round(sum(load.minutes for load in plan.loads), 9),
            opened=dict(opened),
            bought=dict(bought),
            short=dict(+short),
            stopped=plan.stopped or None,
            built=dict(built),
            amount_short=plan.amount_short,
        )


@dataclass(frozen=True, repr=False)
class Comparison:
    """The plan with no changes, then each scenario in the order given."""

    outcomes: tuple[Outcome, ...]
    swept: str = ""  # The figure, where the scenarios are a sweep.
    resumed: int = field(default=0, compare=False)  # How many an earlier run had saved.
    warnings: tuple[Fault, ...] = field(default=(), compare=False)  # Those that can change a plan.
    files: tuple[str, ...] = field(default=(), compare=False)  # What was read, so that no output replaces it.
    currency: str = field(default="", compare=False)

    @property
    def failed(self) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self.outcomes if outcome.status == "failed")

    def difference(self, outcome: Outcome) -> float | None:
        """Its net cost, less that with no changes."""
        given = self.outcomes[0].net_cost
        return None if given is None or outcome.net_cost is None else round(outcome.net_cost - given, 8) + 0.0

    def to_dict(self) -> dict[str, Any]:
        """As `scenarios --json` prints it."""
        return {
            "format": 1,
            "ok": not self.failed,
            "scenarios": [asdict(one) | {"difference": self.difference(one)} for one in self.outcomes],
            "warnings": [warning.to_dict() for warning in self.warnings],
        }

    def __repr__(self) -> str:
        return f"<Comparison: {len(self.outcomes) - 1} scenarios, {len(self.failed)} failed>"
