"""What holds what, and so what must not stay behind in an opened unit."""

from collections import defaultdict
from collections.abc import Sequence

from takeapart.graph.reachable import reachable
from takeapart.problem import Problem
from takeapart.problem.products import TeardownSheet


def hazardous_items(problem: Problem) -> frozenset[str]:
    """The hazardous items, and all that hold one or are built from one, at any depth."""
    hazardous = [item.name for item in problem.items if item.hazardous]
    if not hazardous:
        return frozenset()
    holders = _holders_and_builds(problem)
    for assembly in problem.assemblies:
        for piece in assembly.pieces:
            for inner in assembly.inside(piece):
                holders[inner.item].add(piece.item)
    return reachable(holders, hazardous)


def with_holders(problem: Problem, items: Sequence[str]) -> frozenset[str]:
    return reachable(holders_of(problem), items)


def _holders_and_builds(problem: Problem) -> defaultdict[str, set[str]]:
    holders = holders_of(problem)
    for build in problem.builds:
        for part, _ in build.parts:
            holders[part].add(build.product)
    return holders


def holders_of(problem: Problem) -> defaultdict[str, set[str]]:
    """For each item, the items that are described as releasing it."""
    holders = defaultdict(set)
    table, names = problem.operations, list(problem.index)
    inputs = table.input.repeat(table.first_output[1:] - table.first_output[:-1])
    for whole, part in zip(inputs.tolist(), table.output.tolist(), strict=True):
        holders[names[part]].add(names[whole])
    for product, output in problem.releases():
        holders[output.item].add(product)
    return holders


def hazardous_steps(sheet: TeardownSheet, hazardous_names: frozenset[str]) -> frozenset[int]:
    return frozenset(
        number
        for number, step in enumerate(sheet.steps)
        if any(output.item in hazardous_names for output in step.releases)
    )


def hazardous_parts(problem: Problem, hazardous_names: frozenset[str]) -> dict[str, frozenset[int]]:
    """By `joints` product, the parts that must not stay behind.

    That is all of a hazardous subassembly, unless its own parts are the only thing known to make it so.
    """
    holders = _holders_and_builds(problem) if hazardous_names and problem.assemblies else defaultdict(set)
    throughout = {item.name for item in problem.items if item.hazardous}.union(*(holders[n] for n in hazardous_names))
    return {
        assembly.product: frozenset(
            part
            for piece in assembly.pieces
            if piece.item in hazardous_names
            and (piece.item in throughout or hazardous_names.isdisjoint(p.item for p in assembly.inside(piece)))
            for part in piece.parts
        )
        for assembly in problem.assemblies
    }
