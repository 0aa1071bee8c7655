"""A `joints` product's part of the network."""

from collections.abc import Iterable, Iterator

import numpy as np

from takeapart.arrays import Floats
from takeapart.decisions import Move
from takeapart.errors import Fault
from takeapart.graph.joints.piece_names import Parts, PieceNames
from takeapart.graph.joints.splits import Splits
from takeapart.graph.network import Arcs, Fragment, Network, opening, packed, releasing
from takeapart.problem import Problem
from takeapart.problem.products import Assembly, Piece


class JointsFragment(Fragment):
    def __init__(self, problem: Problem, assembly: Assembly, hazardous: Parts) -> None:
        self.problem, self.assembly, self.hazardous = problem, assembly, hazardous
        self.product = problem.index[assembly.product]
        self.names = PieceNames(assembly)

    def moves(self, splits: Iterable[tuple[Parts, Parts]]) -> tuple[Move, ...]:
        """Hazards first. A piece holds whatever its halves do, so each split still follows the one that frees it."""
        ordered = sorted(splits, key=lambda halves: self.hazardous.isdisjoint(halves[0] | halves[1]))
        return tuple(Move(parts=self.names.listed(self.names.coming_off(*halves))) for halves in ordered)

    def warnings(self) -> Iterator[Fault]:
        raise NotImplementedError

    def never_free(self, piece: Piece) -> Fault:
        parts = "; ".join(self.names.listed(piece.parts))
        place = next(joint.place for joint in self.assembly.joints if piece.parts.intersection(joint.ends))
        return Fault(
            f'"{parts}" never comes free of "{self.assembly.product}". '
            "Check the `after` lists of its joints, and its `blocks`.",
            piece.place if str(piece.place) else place,
        )


class SplitFragment(JointsFragment):
    """Operations: opening the unit, every split, then keeping each piece that is an item."""

    def __init__(self, problem: Problem, assembly: Assembly, splits: Splits, hazardous: Parts) -> None:
        super().__init__(problem, assembly, hazardous)
        self.splits = splits
        nodes = splits.find([piece.parts for piece in assembly.pieces])
        self.kept = {node: piece for node, piece in zip(nodes, assembly.pieces, strict=True) if node is not None}
        self.leftover_value = np.zeros(len(splits.words))
        self.leftover_value[list(self.kept)] = -np.inf
        for part in hazardous:
            self.leftover_value[splits.holding(part)] = -np.inf

    def arcs(self) -> list[Arcs]:
        joints, splits = self.assembly.joints, self.splits
        count = len(splits.whole)
        resources = sorted({joint.resource for joint in joints if joint.minutes})
        minutes = np.zeros((count, len(resources)))
        for column, resource in enumerate(resources):
            minutes[:, column] = self._undone([joint.minutes * (joint.resource == resource) for joint in joints])
        keeping = [releasing(self.problem, node, [piece.output]) for node, piece in self.kept.items()]
        splitting = Arcs(
            splits.whole,
            self._undone([joint.cost for joint in joints]),
            np.broadcast_to(0.0, count),
            np.broadcast_to(np.array(resources, np.int32), minutes.shape),
            minutes,
            np.broadcast_to(np.int32(2), count),
            splits.halves.ravel(),
            np.broadcast_to(1.0, 2 * count),
        )
        return [packed([opening(self.problem, self.product)]), splitting, packed(keeping)]

    def _undone(self, amounts: list[float]) -> Floats:
        """For each split, the sum over the joints that it undoes."""
        splits = self.splits
        inside = np.zeros(len(splits.words))
        for joint, amount in zip(self.assembly.joints, amounts, strict=True):
            if amount:
                inside += amount * (splits.holding(joint.ends[0]) & splits.holding(joint.ends[1]))
        undone = inside[splits.whole]
        undone -= inside[splits.halves[:, 0]]
        undone -= inside[splits.halves[:, 1]]
        # The differences leave rounding errors where the joints undone are free.
        undone[undone < 0.5 * min((amount for amount in amounts if amount), default=0.0)] = 0.0
        return undone

    def halves(self, operation: int) -> tuple[Parts, Parts] | None:
        if not 1 <= operation <= len(self.splits.whole):
            return None
        one, other = self.splits.halves[operation - 1]
        return self.splits.parts(one), self.splits.parts(other)

    def operation_names(self, operation: int) -> tuple[str, ...]:
        halves = self.halves(operation)
        return (self.names.split(*halves),) if halves else ()

    def node_name(self, node: int) -> str:
        return self.names.piece(self.splits.parts(node))

    def warnings(self) -> Iterator[Fault]:
        reached = set(self.kept.values())
        return (self.never_free(piece) for piece in self.assembly.pieces if piece not in reached)


def graph_warnings(network: Network) -> tuple[Fault, ...]:
    fragments = (subgraph.fragment for subgraph in network.subgraphs)
    return tuple(fault for f in fragments if isinstance(f, JointsFragment) for fault in f.warnings())
