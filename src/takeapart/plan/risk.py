"""How a plan fares in random runs."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Estimate:
    """A figure from random runs. The true one is within `error` of it 19 times in 20."""

    value: float
    error: float


@dataclass(frozen=True, slots=True)
class OrderRisk:
    """One demand row: the chance that all of it is delivered, and the units that it is short on average."""

    item: str
    period: str
    wanted: int
    planned: int
    required: bool
    chance: Estimate
    shortfall: Estimate
    amount_wanted: float
    amount_planned: float
    order: str = ""
    unlimited: bool = False  # It takes what there is, so it is always met.


@dataclass(frozen=True, slots=True)
class Safety:
    """The chance that was asked for each required order, and what the plan pays for it."""

    confidence: float
    extra_cost: float  # Over the plan that counts on expected yields.
    missed: tuple[int, ...]  # The demand rows that are not confirmed to have that chance.


@dataclass(frozen=True, slots=True)
class Risk:
    """How the plan fares when outputs fail and returns arrive short at random."""

    runs: int
    seed: int
    certain: bool  # Nothing in the plan is left to chance.
    chance: Estimate  # That all required orders are met in the same run.
    orders: tuple[OrderRisk, ...]  # One for each demand row, in the same order.
    mean_cost: Estimate
    deviation: float  # The standard deviation of net cost.
    percentiles: dict[int, Estimate]  # Of net cost.
    histogram: tuple[tuple[float, float], ...]  # The middle of each band of net cost, and its share of runs.
    loss_chance: Estimate  # That the net cost is above 0.
    safety: Safety | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {
            "orders": [asdict(order) for order in self.orders],
            "percentiles": {str(share): asdict(cost) for share, cost in self.percentiles.items()},
            "histogram": [{"net_cost": cost, "share": share} for cost, share in self.histogram],
            "safety": self.safety and asdict(self.safety) | {"missed": list(self.safety.missed)},
        }
