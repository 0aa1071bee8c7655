"""The layout of the flow picture: returns, through batches, to parts and what becomes of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from takeapart.ledger.flows import Flow
from takeapart.plan import Plan
from takeapart.report import words
from takeapart.report.page.flow_graph import FIRST, LATER, OUTCOMES, PARTS, FlowGraph, Node

WIDTH, LEFT, RIGHT, TOP, BAR = 1040, 190, 185, 34, 10
CELL = 6.4  # The width of an average letter.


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
    graph = FlowGraph(plan, flows)
    columns = [[node for node in graph.nodes.values() if node.column == column] for column in graph.columns]
    columns = [column for column in columns if column]
    for node in columns[0]:
        node.units = sum(node.sent.values())
    height = _place(columns)
    titles = "Returns and purchases" if plan.purchases else "Returns", "Batches", "Later batches", "Parts", "Outcome"
    headings = [(column[0].x, titles[column[0].column]) for column in columns]
    ribbons = [_ribbon(node, target) for column in columns for node in column for target in node.leaving]
    return Picture(WIDTH, height, headings, list(graph.nodes.values()), ribbons, graph.grouped, graph.by_value)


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
            if node.column in (FIRST, LATER):  # Its label and count must end before the next column.
                node.label_cells = min(node.label_cells, int((pitch - BAR - 6) / CELL) - len(f" · {node.units:,.0f}"))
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
