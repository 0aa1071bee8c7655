"""What a product's graph depends on, and how many splits it is sure to have."""

from functools import reduce
from operator import or_
from typing import NamedTuple

from takeapart.bitsets import bits, lowest, members
from takeapart.problem.products import Assembly


class Structure(NamedTuple):
    """All of an assembly that its graph depends on: no name, cost or yield."""

    touching: tuple[int, ...]
    blockers: tuple[int, ...]  # For each direction, plus before minus, a set for each part.
    orders: tuple[int, ...]  # In pairs: the ends of a joint, then those of one that must not stay whole.

    @classmethod
    def of(cls, assembly: Assembly) -> "Structure":
        parts = len(assembly.parts)
        touching = [0] * parts
        orders: list[int] = []
        for joint in assembly.joints:
            a, b = joint.ends
            touching[a] |= 1 << b
            touching[b] |= 1 << a
            for earlier in joint.after:
                orders += bits(joint.ends), bits(assembly.joints[earlier].ends)
        axes = sorted({block.axis for block in assembly.blocks})
        blockers = [0] * (2 * len(axes) * parts)
        for block in assembly.blocks:
            plus = 2 * axes.index(block.axis) * parts
            blockers[plus + block.part] |= 1 << block.blocker
            blockers[plus + parts + block.blocker] |= 1 << block.part
        return cls(tuple(touching), tuple(blockers), tuple(orders))


def surely_exceeds(structure: Structure, limit: int) -> bool:
    """Whether lower bounds show at once that there are more splits than this."""
    if limit >= 3 ** len(structure.touching):
        return False
    return _by_spanning_tree(structure) > limit or _by_peeling(structure) > limit


def _by_spanning_tree(structure: Structure) -> int:
    """Each subtree of a spanning tree has a split for each edge.

    The parts that a block or an order mentions are left together, so that no rule can forbid those splits.
    """
    ruled = reduce(or_, structure.blockers + structure.orders, 0)
    root = lowest(ruled or 1)
    order, parent, seen = [root], {}, 1 << root
    for part in order:
        for child in members(structure.touching[part] & ~seen):
            parent[child] = part
            order.append(child)
        seen |= structure.touching[part]
    subtrees, edges, total = [1] * len(order), [0] * len(order), 0
    for child in reversed(order[1:]):
        part = parent[child]
        free = not ruled >> child & 1
        ruled |= (not free) << part
        total += free * edges[child]
        ways = free + subtrees[child]
        edges[part] = edges[part] * ways + subtrees[part] * (edges[child] + free * subtrees[child])
        subtrees[part] *= ways
    return total + edges[root]


def _by_peeling(structure: Structure) -> int:
    """Parts that are all free at once, like a cover's bolts, come off in any order."""
    parts = len(structure.touching)
    piece, total = (1 << parts) - 1, 0
    while piece.bit_count() > 1:
        ways = ((part, structure.blockers[part::parts] or [0]) for part in members(piece))
        free = bits(part for part, blockers in ways if any(not others & piece for others in blockers))
        for later, earlier in zip(structure.orders[::2], structure.orders[1::2], strict=True):
            if (later | earlier) & ~piece == 0:
                free &= ~(later & ~earlier)
        rest = _holding_together(structure.touching, piece, free)
        if not (loose := (piece ^ rest).bit_count()):
            break
        piece, total = rest, total + (loose << loose - 1)
    return total


def _holding_together(touching: tuple[int, ...], piece: int, free: int) -> int:
    """The parts that are not free, with a few that are, so that they hold together and touch all the others."""
    staying, reached = 0, 1 << max(members(piece & ~free or piece), key=lambda part: touching[part].bit_count())
    while not staying or reached != piece or piece & ~free & ~staying:
        if fixed := reached & ~staying & ~free:
            part = lowest(fixed)
        else:
            _, part = max(((touching[one] & piece & ~reached).bit_count(), one) for one in members(reached & ~staying))
        staying, reached = staying | 1 << part, reached | touching[part] & piece
    return staying
