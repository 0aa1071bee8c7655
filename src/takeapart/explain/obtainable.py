"""Which items the supply table holds at some depth, and which of them can really be got out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock
from takeapart.graph.hazards import hazardous_items, hazardous_steps
from takeapart.graph.joints.unlisted import UnlistedProduct, unlisted_products
from takeapart.graph.labels import cheapest_routes
from takeapart.graph.network import Network
from takeapart.graph.pricing import node_values
from takeapart.problem.precedence import Precedence
from takeapart.search.trees.best_first import BestFirst
from takeapart.search.trees.pricing import FEW_NODES
from takeapart.search.trees.unit_program import UnitProgram


def held(network: Network) -> Flags:
    """By node: it is supplied, or described as coming out of something that is, or can be built from such parts."""
    problem = network.problem
    inside: defaultdict[int, list[int]] = defaultdict(list)
    for product, output in problem.releases():
        inside[problem.index[product]] += [problem.index[output.item]] * (output.good > 0)
    for assembly in problem.assemblies:
        for piece in assembly.pieces:
            inside[problem.index[piece.item]] += [
                problem.index[one.item] for one in assembly.inside(piece) if one.yield_
            ]
    return supplied(network) | _made(network, network.cost, inside)


def recovered(network: Network, clock: Clock) -> Flags:
    """By node: some work that can be done gives it. No work can that leaves something hazardous behind."""
    problem, inside, hazardous = network.problem, {}, hazardous_items(network.problem)
    for sheet in problem.sheets:
        possible = Precedence.of(sheet).order()
        if hazardous_steps(sheet, hazardous).issubset(possible):
            outputs = (output for step in possible for output in sheet.steps[step].releases if output.good)
            inside[problem.index[sheet.product]] = [problem.index[output.item] for output in outputs]
    for product in unlisted_products(network):
        inside.setdefault(product.product, []).extend(_out_of_trees(product, clock))
    cost = network.cost
    if hazardous and network.operations:
        may_stay = np.where(np.isfinite(network.leftover_value), 0.0, -np.inf)
        worth = node_values(network, cost, np.zeros(len(problem.resources)), np.isfinite(may_stay), may_stay).worth
        makers = np.repeat(np.arange(network.operations), np.diff(network.first_output))
        cost = cost.copy()
        cost[makers[np.isinf(worth[network.output])]] = np.inf
    return _made(network, cost, inside)


def _out_of_trees(product: UnlistedProduct, clock: Clock) -> list[int]:
    """The items that some tree gives, and those for which that cannot be ruled out."""
    unit, missing = None, product.good > 0
    while True:
        given = {item for tree in product.trees.values() for item in product.items[tree.kept & (product.good > 0)]}
        missing &= ~np.isin(product.items, list(given))
        if not missing.any():
            return sorted(map(int, given))
        unit = unit or UnitProgram(product, clock)
        search = BestFirst(unit, np.append(np.zeros(product.links), -1.0 * missing))
        search.next(-0.5, FEW_NODES * 5)
        if min(search.met.values(), default=0.0) > -0.5:
            return sorted({*map(int, given), *product.items[missing & (search.bound < -0.5)].tolist()})


def supplied(network: Network) -> Flags:
    """By node: a supply row has it."""
    there = np.zeros(network.nodes, np.bool_)
    there[[network.problem.index[row.item] for row in network.problem.supply]] = True
    return there


def _made(network: Network, cost: Floats, inside: Mapping[int, Sequence[int]]) -> Flags:
    problem, index = network.problem, network.problem.index
    given, made = supplied(network), np.zeros(network.nodes, np.bool_)
    before = -1
    while before < (before := int(made.sum())):
        for product in sorted(inside):
            made[inside[product]] |= given[product] | made[product]
        done = np.isfinite(cheapest_routes(network, cost, given | made).cost[network.input] + cost)
        made[network.output[done.repeat(np.diff(network.first_output)) & (network.good > 0)]] = True
        there = given | made
        for build in problem.builds:
            parts = (any(there[index[name]] for name in problem.stand_ins(part)) for part, _ in build.parts)
            made[index[build.product]] |= build.yield_ > 0 and all(parts)
    return made
