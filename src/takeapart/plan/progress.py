"""How far a search has come, and why it stopped."""

from dataclasses import dataclass
from typing import Literal

Stop = Literal["", "time limit", "interrupted", "no progress", "precision"]


@dataclass(frozen=True, slots=True)
class Progress:
    """A report from a running solve. `net_cost` is that of the best plan so far."""

    phase: str
    seconds: float
    net_cost: float | None = None
    bound: float | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.net_cost, self.bound)


def relative_gap(net_cost: float | None, bound: float | None) -> float | None:
    """How far above the bound a net cost lies, as a share of that cost (or of 1, if it is smaller)."""
    if net_cost is None or bound is None:
        return None
    return max(0.0, net_cost - bound) / max(abs(net_cost), 1.0)


def within_gap(cost: float, bound: float, gap: float, unit: float = 1.0) -> bool:
    """Up to the solver's own precision. Where all figures are far below 1, `unit` takes its place."""
    floor = min(1.0, unit)
    return cost - bound <= max(2e-6 * floor, max(gap, 1e-9) * (1 + 1e-6) * max(abs(cost), floor))
