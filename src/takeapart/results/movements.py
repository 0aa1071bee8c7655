"""Stock movements, and the share of a teardown's value that each of its outputs bears."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from takeapart.problem import Problem
from takeapart.problem.products import Output

Kind = Literal["buy", "consume", "produce", "fail", "remains", "deliver", "clear"]
PLACES: dict[Kind, tuple[str, str]] = {
    "buy": ("supplier", "stock"),
    "consume": ("stock", "bench"),
    "produce": ("bench", "stock"),
    "fail": ("bench", "scrap"),
    "remains": ("bench", "scrap"),
    "deliver": ("stock", "customer"),
    "clear": ("stock", "scrap"),
}


@dataclass(frozen=True, slots=True)
class Movement:
    """In each `reference`, what leaves the bench is worth what went on it, and the work."""

    reference: str
    period: str
    kind: Kind
    item: str
    quantity: float
    lot: str
    value: float  # Of all the units.
    share: float | None = None  # Of the reference's value, for what leaves the bench.
    order: str = ""
    hazardous: bool = False
    done: tuple[str, ...] = ()


class UnitWorth:
    """The most that the tables say an item sells for, saves or costs new, or else what can come of it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def _worth(self) -> dict[str, float]:
        problem, table = self.problem, self.problem.operations
        worth = {item.name: max(item.value, 0.0) for item in problem.items}
        for offer in problem.supply:
            worth[offer.item] = max(worth[offer.item], offer.cost or 0.0)
        for order in problem.demand:
            for name in problem.stand_ins(order.item):
                worth[name] = max(worth[name], order.price, order.penalty or 0.0)
        ways: defaultdict[str, list[Sequence[Output]]] = defaultdict(list)
        for number, item in enumerate(table.input.tolist()):
            ways[problem.items[item].name].append(problem.outputs(number))
        for sheet in problem.sheets:
            ways[sheet.product].append([output for step in sheet.steps for output in step.releases])
        for assembly in problem.assemblies:
            ways[assembly.product].append([piece.output for piece in assembly.pieces if len(piece.parts) == 1])
        for name in reversed(problem.index):
            worth[name] = worth[name] or max(
                (sum(o.good * worth[o.item] for o in way) for way in ways[name]), default=0.0
            )
        return worth

    def of(self, item: str) -> float:
        return self._worth[item]

    def inside(self, outputs: Sequence[Output], remains: float) -> float:
        return max(remains, 0.0) + sum(output.good * self._worth[output.item] for output in outputs)
