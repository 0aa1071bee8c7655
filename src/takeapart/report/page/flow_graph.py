"""A plan's flows as nodes in columns, few enough to be drawn."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rich.cells import cell_len, set_cell_size

from takeapart.ledger.flows import Flow, Work
from takeapart.plan import Plan
from takeapart.plan.lines import Delivery, Leftover
from takeapart.report import totals

MOST_NODES, NAMED_OF_MORE = 14, 7
LABEL_CELLS = 26
HUES = 7  # report.css has a class for each.
RETURNS, FIRST, LATER, PARTS, OUTCOME = range(5)
_KINDS = {"grades": ", test", "builds": ", parts to build"}
OUTCOMES = {"Delivered": "delivered", "Left over": "left", "Disposed of": "disposed"}


@dataclass(eq=False)
class Node:
    """With no name, it only keeps room for a ribbon that passes its column."""

    column: int
    name: str
    hue: str
    rest: bool = False  # Stands for a long tail of items.
    units: float = 0.0
    income: float = 0.0  # Where units end.
    x: float = 0.0
    y: float = 0.0
    height: float = 0.0
    label_cells: int = LABEL_CELLS
    arriving: "defaultdict[Node, float]" = field(default_factory=lambda: defaultdict(float))
    leaving: "defaultdict[Node, float]" = field(default_factory=lambda: defaultdict(float))
    sent: "defaultdict[Node, float]" = field(default_factory=lambda: defaultdict(float))  # Units; the others are ink.

    @property
    def weight(self) -> float:
        return sum((self.arriving or self.leaving).values())

    @property
    def label(self) -> str:
        fits = cell_len(self.name) <= self.label_cells
        return self.name if fits else set_cell_size(self.name, self.label_cells - 1).rstrip() + "…"


class FlowGraph:
    def __init__(self, plan: Plan, flows: Sequence[Flow]) -> None:
        self.nodes: dict[object, Node] = {}
        self.grouped = False
        self._tails: set[str] = set()
        values = _values(plan, flows)
        prices = [row.price for row in plan.deliveries if row.amount]
        # Where orders have no prices, the value of the scrap beside them would mislead.
        self.by_value = any(values) and (any(prices) or not prices)
        weights = _weights(flows, values) if self.by_value else [flow.quantity for flow in flows]
        received, ended = _weights_by_item(flows, weights)
        depth = _depths(plan, flows)
        self.columns = [RETURNS, FIRST, *[LATER] * any(depth), PARTS, OUTCOME]

        opened = {item: count for count, item in (*totals.tested(plan), *totals.opened(plan))}
        size = received if self.by_value else opened
        returns = self._named(
            sorted(received, key=lambda item: (item not in opened, -size.get(item, 0), -received[item])), "items"
        )
        parts = self._named(sorted(ended, key=lambda item: -ended[item]), "parts")
        shown = [item for item, name in returns.items() if item == name and item in opened]
        hues = {item: f"hue{number % HUES}" for number, item in enumerate(shown)}
        batches = self._batches(plan, depth, hues)

        for (item, quantity, source, target), value, weight in zip(flows, values, weights, strict=True):
            if isinstance(source, Work):
                stops = [batches[source.batch]]
            else:
                stops = [self._node(RETURNS, returns[item], hues.get(item, "plain"))]
            if isinstance(target, Work):
                stops.append(batches[target.batch])
            elif item in parts:
                outcome = _outcome(target)
                stops += self._node(PARTS, parts[item], "part"), self._node(OUTCOME, outcome, OUTCOMES[outcome])
                for node in stops[-2:]:
                    node.income += value
            else:
                stops.append(self._node(FIRST, "Not opened", "left"))
                stops[-1].income += value
            for start, end in pairwise(stops):
                if start is not end:
                    self._link(start, end, quantity, weight)

    def _named(self, ranked: list[str], noun: str) -> dict[str, str]:
        """Each under its own name, but for a long tail under one."""
        if len(ranked) <= MOST_NODES:
            return {item: item for item in ranked}
        self.grouped = True
        rest = f"{len(ranked) - NAMED_OF_MORE:,} other {noun}"
        self._tails |= {rest, f"Open {rest}"}
        return {item: item if rank < NAMED_OF_MORE else rest for rank, item in enumerate(ranked)}

    def _batches(self, plan: Plan, depth: list[int], hues: dict[str, str]) -> dict[int, Node]:
        nodes = {}
        for column in FIRST, LATER:
            own = {k: batch for k, batch in enumerate(plan.batches) if (depth[k] > 0) == (column == LATER)}
            # One column cannot show later batches that feed each other.
            if column == LATER and (max(depth) > 1 or len(own) > NAMED_OF_MORE):
                self.grouped = True
                names = dict.fromkeys(own, f"{len(own):,} batches")
            elif len(own) <= MOST_NODES:
                names = {number: f"Batch {number + 1}{_KINDS.get(batch.form, '')}" for number, batch in own.items()}
            else:
                self.grouped = True
                sizes = Counter(batch.stock for batch in own.values())
                items = self._named(sorted(sizes, key=lambda item: (item not in hues, -sizes[item])), "items")
                names = {number: f"Open {items[batch.stock]}" for number, batch in own.items()}
            for number, name in names.items():
                hue = hues.get(own[number].stock, "later" if column == LATER else "plain")
                nodes[number] = self._node(column, name, hue)
                if nodes[number].hue != hue:
                    nodes[number].hue = "plain"
        return nodes

    def _node(self, column: int, name: str, hue: str, passing: object = None) -> Node:
        key = column, name, passing
        return self.nodes.get(key) or self.nodes.setdefault(key, Node(column, name, hue, name in self._tails))

    def _link(self, start: Node, end: Node, quantity: float, weight: float) -> None:
        passed = [self._node(k, "", start.hue, start) for k in self.columns if start.column < k < end.column]
        for one, other in pairwise([start, *passed, end]):
            one.leaving[other] += weight
            other.arriving[one] += weight
            one.sent[other] += quantity
            other.units += quantity


def _depths(plan: Plan, flows: Sequence[Flow]) -> list[int]:
    """For each batch, the longest chain of batches that feeds it."""
    depth = [0] * len(plan.batches)
    for _, _, source, target in flows:
        if isinstance(source, Work) and isinstance(target, Work) and target.batch != source.batch:
            depth[target.batch] = max(depth[target.batch], depth[source.batch] + 1)
    return depth


def _weights_by_item(flows: Sequence[Flow], weights: list[float]) -> tuple[dict[str, float], dict[str, float]]:
    """What is received, and what ends as a part. A return that is left as it came is no part."""
    received: defaultdict[str, float] = defaultdict(float)
    ended: defaultdict[str, float] = defaultdict(float)
    made = {item for item, _, source, target in flows if isinstance(source, Work) and not isinstance(target, Work)}
    for (item, _, source, target), weight in zip(flows, weights, strict=True):
        if not isinstance(source, Work):
            received[item] += weight
        if not isinstance(target, Work) and (item in made or isinstance(target, Delivery)):
            ended[item] += weight
    return received, ended


def _values(plan: Plan, flows: Sequence[Flow]) -> list[float]:
    """What each flow sells for in the end. A batch hands its outputs' value back to its inputs, by number."""
    taken = [sum(batch.inputs.values()) for batch in plan.batches]
    earned, values = [0.0] * len(plan.batches), []
    for _, quantity, source, target in reversed(flows):
        if isinstance(target, Work):
            each = 0.0 if target.task else earned[target.batch] / (taken[target.batch] or 1)
        else:
            each = max(0.0, target.price if isinstance(target, Delivery) else target.value)
        values.append(each * quantity)
        if isinstance(source, Work):
            earned[source.batch] += values[-1]
    return values[::-1]


def _weights(flows: Sequence[Flow], values: list[float]) -> list[float]:
    """What sells for nothing keeps a thread."""
    thread = 0.01 * sum(values) / sum(flow.quantity for flow in flows)
    return [value + thread * flow.quantity for flow, value in zip(flows, values, strict=True)]


def _outcome(target: Delivery | Leftover) -> str:
    return "Delivered" if isinstance(target, Delivery) else "Disposed of" if target.value < 0 else "Left over"
