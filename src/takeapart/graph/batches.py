"""From counts to batches: take so many of these, and do this, then this."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from takeapart.decisions import Move, Teardown
from takeapart.graph.hazards import hazardous_steps
from takeapart.graph.joints.fragment import SplitFragment
from takeapart.graph.network import Listed, Network, Subgraph
from takeapart.graph.steps.fragment import StateFragment
from takeapart.graph.work_order import WorkOrder
from takeapart.problem.products import TeardownSheet

Counts = dict[int, int]  # By operation.


def network_teardowns(network: Network, period: int, counts: Counts, hazardous: frozenset[str]) -> Iterator[Teardown]:
    listed = {op: count for op, count in counts.items() if isinstance(network.subgraph(op).fragment, Listed)}
    yield from _listed_teardowns(network, period, listed)
    for subgraph, ways in unit_trees(network, counts):
        fragment = subgraph.fragment
        if isinstance(fragment, StateFragment):
            yield from sheet_teardowns(fragment.sheet, period, [(fragment.steps(way), n) for way, n in ways], hazardous)
        elif isinstance(fragment, SplitFragment):
            for way, count in ways:
                moves = fragment.moves(filter(None, map(fragment.halves, way)))
                yield Teardown(fragment.assembly.product, count, period, "joints", moves)


def unit_trees(network: Network, counts: Counts) -> Iterator[tuple[Subgraph, list[tuple[list[int], int]]]]:
    """For each `joints` or diagram product: the operations that one unit gets, and how many units get them."""
    left = dict(counts)
    opening = _by_input(network, counts)
    for opening_arc in counts:
        subgraph = network.subgraph(opening_arc)
        if opening_arc != subgraph.first_operation or isinstance(subgraph.fragment, Listed):
            continue
        ways = []
        while left[opening_arc]:
            way, waiting = [], [opening_arc]
            while waiting:
                way.append(waiting.pop())
                for node, _ in network.outputs(way[-1]):
                    if node >= len(network.problem.items):
                        waiting += [op for op in opening[node] if left[op]][:1]
            units = min(left[op] for op in way)
            for op in way:
                left[op] -= units
            ways.append(([op - opening_arc for op in way], units))
        yield subgraph, ways


def _by_input(network: Network, counts: Counts) -> defaultdict[int, list[int]]:
    opening = defaultdict(list)
    for operation in sorted(counts, key=lambda op: -counts[op]):
        opening[int(network.input[operation])].append(operation)
    return opening


def _listed_teardowns(network: Network, period: int, counts: Counts) -> Iterator[Teardown]:
    """An operation joins the batch that makes its input, unless that input is divisible or the operation a test."""
    problem, left, opening = network.problem, dict(counts), _by_input(network, counts)

    def is_test(operation: int) -> bool:
        return bool(problem.operations.is_test[network.listed(operation)])

    for first in sorted(counts):
        while left[first]:
            times: Counts = {}
            waiting = [int(network.input[first])]
            in_hand = {waiting[0]: 1}
            while waiting:
                item = heappop(waiting)
                fitting = (op for op in opening[item] if left[op] >= in_hand[item] and not is_test(op))
                operation = next(fitting, None) if times else first
                if operation is None:
                    continue
                times[operation] = in_hand[item]
                for output in () if is_test(operation) else problem.outputs(network.listed(operation)):
                    if output.quantity and not problem.is_divisible(output.item):
                        part = problem.index[output.item]
                        if part not in in_hand:
                            heappush(waiting, part)
                        in_hand[part] = in_hand.get(part, 0) + int(output.quantity) * times[operation]
            units = min(left[op] // each for op, each in times.items())
            moves = []
            for op, each in times.items():
                left[op] -= each * units
                moves.append(Move(network.operation_names(op)[0], each, (), network.node_name(network.input[op])))
            yield Teardown(moves[0].input, units, period, "grades" if is_test(first) else "operations", tuple(moves))


def sheet_teardowns(
    sheet: TeardownSheet, period: int, sets: list[tuple[list[int], int]], hazardous: frozenset[str]
) -> Iterator[Teardown]:
    if sets:
        order, moves = WorkOrder(sheet, hazardous_steps(sheet, hazardous)), [Move(step.name) for step in sheet.steps]
        for steps, units in sets:
            yield Teardown(sheet.product, units, period, "steps", tuple(moves[step] for step in order.of(steps)))
