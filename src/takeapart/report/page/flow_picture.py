"""The layout of the flow picture: returns, through batches, to parts and what becomes of them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from rich.cells import cell_len, set_cell_size

from takeapart.ledger.flows import Flow, Work
from takeapart.plan import Plan
from takeapart.plan.lines import Delivery, Leftover
from takeapart.report import totals, words

WIDTH, LEFT, RIGHT, TOP, BAR = 1040, 190, 185, 34, 10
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
    arriving: "defaultdict[Node, float]" = field(default_factory=lambda: defaultdict(float))
    leaving: "defaultdict[Node, float]" = field(default_factory=lambda: defaultdict(float))
    sent: "defaultdict[Node, float]" = field(default_factory=lambda: defaultdict(float))  # Units; the others are ink.

    @property
    def weight(self) -> float:
        return sum((self.arriving or self.leaving).values())

    @property
    def label(self) -> str:
        fits = cell_len(self.name) <= LABEL_CELLS
        return self.name if fits else set_cell_size(self.name, LABEL_CELLS - 1).rstrip() + "…"


@dataclass(frozen=True)
class Ribbon:
    path: str
    hue: str
    title: str


@dataclass(frozen=True)
class Picture:
    width: int
    height: float
    headings: list[tuple[float, str]]
    nodes: list[Node]
    ribbons: list[Ribbon]
    grouped: bool
    by_value: bool  # Widths are money, and not units.


def flow_picture(plan: Plan, flows: Sequence[Flow]) -> Picture | None:
    if not plan.batches:
        return None
    graph = _Graph(plan, flows)
    columns = [[node for node in graph.nodes.values() if node.column == column] for column in graph.columns]
    columns = [column for column in columns if column]
    for node in columns[0]:
        node.units = sum(node.sent.values())
    height = _place(columns)
    titles = [
        "Returns and purchases" if plan.purchases else "Returns",
        "Batches",
        "Later batches",
        "Parts",
        "Outcome",
    ]
    headings = [(column[0].x, titles[column[0].column]) for column in columns]
    ribbons = [_ribbon(node, target) for column in columns for node in column for target in node.leaving]
    return Picture(WIDTH, height, headings, list(graph.nodes.values()), ribbons, graph.grouped, graph.by_value)


class _Graph:
    def __init__(self, plan: Plan, flows: Sequence[Flow]) -> None:
        self.nodes: dict[object, Node] = {}
        self.grouped = False
        self._tails: set[str] = set()
        depth = [0] * len(plan.batches)
        received: defaultdict[str, float] = defaultdict(float)
        ended: defaultdict[str, float] = defaultdict(float)
        made = set()
        values = _values(plan, flows)
        prices = [row.price for row in plan.deliveries if row.amount]
        # Where orders have no prices, the value of the scrap beside them would mislead.
        self.by_value = any(values) and (any(prices) or not prices)
        weights = _weights(flows, values) if self.by_value else [flow.quantity for flow in flows]
        for (item, _, source, target), weight in zip(flows, weights, strict=True):
            if not isinstance(source, Work):
                received[item] += weight
            elif isinstance(target, Work) and target.batch != source.batch:
                depth[target.batch] = max(depth[target.batch], depth[source.batch] + 1)
            elif not isinstance(target, Work):
                made.add(item)
        for (item, _, _, target), weight in zip(flows, weights, strict=True):
            if not isinstance(target, Work) and (item in made or isinstance(target, Delivery)):
                ended[item] += weight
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
                stops += (
                    self._node(PARTS, parts[item], "part"),
                    self._node(OUTCOME, outcome, OUTCOMES[outcome]),
                )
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


def _place(columns: list[list[Node]]) -> float:
    """Each column has a scale of its own, since one return gives many parts."""
    ink = 90 + 17 * max(sum(bool(node.name) for node in column) for column in columns)
    pitch = (WIDTH - LEFT - RIGHT - BAR) / (len(columns) - 0.3)  # The parts' labels need the widest gap.
    for number, column in enumerate(columns):
        # A long tail must not flatten the items that are named.
        named = sum(node.weight for node in column if not node.rest)
        weights = {node: min(node.weight, named / 2 or 1) if node.rest else node.weight for node in column}
        for node in column:
            node.x = LEFT + number * pitch if column is not columns[-1] else WIDTH - RIGHT - BAR
            node.height = max(2.0, ink * weights[node] / sum(weights.values()))
    height = max(sum(map(_room, column)) for column in columns)

    def stack(column: list[Node]) -> None:
        spare = (height - sum(map(_room, column))) / max(len(column), 1)
        top = float(TOP)
        for node in column:
            node.y = top + (_room(node) + spare - node.height) / 2
            top += _room(node) + spare

    columns[-1].sort(key=lambda node: (node.hue != "delivered", node.hue == "disposed"))
    for column in columns:
        stack(column)
    # Moving each node toward its neighbours, forth and back, undoes most crossings.
    for column in [*columns[1:-1], *columns[-2::-1], *columns[1:-1]]:
        column.sort(
            key=lambda node: (_lies_below(node), node.rest, node.column == LATER and not node.name, _mean_height(node))
        )
        stack(column)
    return round(TOP + height + 4)


def _room(node: Node) -> float:
    return max(node.height, 16) + 9 if node.name else node.height + 4


def _lies_below(node: Node) -> bool:
    """What is not opened, or is a part that nobody ordered, lies below the rest."""
    return node.hue == "left" or (node.column == PARTS and all(end.hue != "delivered" for end in node.leaving))


def _mean_height(node: Node) -> float:
    """The mean height of its neighbours, in which the side that it comes from counts most."""
    sides = [(side, weight) for side, weight in ((node.arriving, 3), (node.leaving, 1 if node.name else 0)) if side]
    means = [fmean([other.y + other.height / 2 for other in side], list(side.values())) for side, _ in sides]
    return fmean(means, [weight for _, weight in sides])


def _ribbon(start: Node, end: Node) -> Ribbon:
    (a, b), (c, d) = _span(start, start.leaving, end), _span(end, end.arriving, start)
    left, right = start.x + BAR, end.x
    middle = (left + right) / 2
    path = (
        f"M{left:.0f} {a:.1f}C{middle:.0f} {a:.1f} {middle:.0f} {c:.1f} {right:.0f} {c:.1f}V{d:.1f}"
        f"C{middle:.0f} {d:.1f} {middle:.0f} {b:.1f} {left:.0f} {b:.1f}Z"
    )
    origin = start
    while not origin.name:
        origin = next(iter(origin.arriving))
    title = f"{origin.name}{end.name and ' → '}{end.name}: {words.counted(round(start.sent[end], 6), 'unit')}"
    return Ribbon(path, end.hue if end.hue in OUTCOMES.values() else start.hue, title)


def _span(node: Node, side: dict[Node, float], other: Node) -> tuple[float, float]:
    """The stretch of a node's edge that one ribbon takes."""
    scale = node.height / sum(side.values())
    top = node.y + scale * sum(units for neighbour, units in side.items() if neighbour.y < other.y)
    return top, top + scale * side[other]
