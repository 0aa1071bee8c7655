"""A `joints` product whose graph is too large to list. It is planned one tree of splits at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.bitsets import bits, members
from takeapart.decisions import Move
from takeapart.errors import Fault
from takeapart.graph.joints.cores import Cores
from takeapart.graph.joints.fragment import JointsFragment
from takeapart.graph.joints.piece_names import Parts
from takeapart.graph.joints.sequence import Sequencer, Split
from takeapart.graph.joints.structure import Structure
from takeapart.graph.network import Arcs, Network, disposal_fees, packed
from takeapart.problem import Problem
from takeapart.problem.products import Assembly


@dataclass(frozen=True)
class Tree:
    """One unit's splits. Two trees that undo the same joints cost and give the same, and so are equal."""

    key: bytes
    splits: tuple[Split, ...] = field(compare=False)
    undone: Flags = field(compare=False)  # By link.
    kept: Flags = field(compare=False)  # By piece: it comes out as its item.


class UnlistedProduct(JointsFragment):
    """It adds no operation to the network."""

    def __init__(self, problem: Problem, assembly: Assembly, hazardous: Parts) -> None:
        super().__init__(problem, assembly, hazardous)
        self.structure = Structure.of(assembly)
        self.cores = Cores(self.structure)
        self.links = len(self.cores.ends)
        self.cost, self.minutes = np.zeros(self.links), np.zeros((self.links, len(problem.resources)))
        for joint in assembly.joints:
            link = self.cores.link_of[bits(joint.ends)]
            self.cost[link] += joint.cost
            self.minutes[link, joint.resource] += joint.minutes
        pieces = assembly.pieces
        self.items = np.array([problem.index[piece.item] for piece in pieces])
        self.good: Floats = np.array([piece.yield_ for piece in pieces])
        self.fees: Floats = np.array([disposal_fees(problem, [piece.output]) for piece in pieces])
        self._piece_of = {bits(piece.parts): number for number, piece in enumerate(pieces)}
        # The rules and trees that have been found so far. A rule is a link, and others of which one is undone too.
        self.rules: list[tuple[int, tuple[int, ...]]] = []
        self.trees: dict[bytes, Tree] = {}

    def arcs(self) -> list[Arcs]:
        return [packed([])]

    @cached_property
    def ends_inside(self) -> list[Floats]:
        """By piece and link, how many of the link's two ends the piece has."""
        return [np.isin(self.cores.ends, list(piece.parts)).sum(axis=1) for piece in self.assembly.pieces]

    def sequencer(self, whole: Flags) -> Sequencer:
        return Sequencer(self.structure, self.cores.ends[whole].tolist(), bits(self.hazardous))

    def tree(self, splits: Sequence[Split]) -> Tree | None:
        """None if it leaves something hazardous behind."""
        whole = (1 << self.cores.parts) - 1
        left = {whole, *(half for split in splits for half in split)} - {one | other for one, other in splits}
        if any(piece not in self._piece_of and piece & bits(self.hazardous) for piece in left):
            return None
        piece_at, kept = np.zeros(self.cores.parts, int), np.zeros(len(self.items), np.bool_)
        for number, piece in enumerate(left):
            piece_at[list(members(piece))] = number
        kept[[self._piece_of[piece] for piece in left if piece in self._piece_of]] = True
        undone = piece_at[self.cores.ends[:, 0]] != piece_at[self.cores.ends[:, 1]]
        return self.trees.setdefault(undone.tobytes(), Tree(undone.tobytes(), tuple(splits), undone, kept))

    def moves_of(self, tree: Tree) -> tuple[Move, ...]:
        return self.moves((frozenset(members(one)), frozenset(members(other))) for one, other in tree.splits)

    def warnings(self) -> Iterator[Fault]:
        """Of the pieces that are sure never to come free. There may be others."""
        pieces = zip(self.assembly.pieces, self.ends_inside, strict=True)
        return (self.never_free(piece) for piece, ends in pieces if self.cores.locked[ends == 1].any())


def unlisted_products(network: Network) -> list[UnlistedProduct]:
    return [one.fragment for one in network.subgraphs if isinstance(one.fragment, UnlistedProduct)]
