"""A half-opened piece of a `joints` product, as a product of its own. Only teardown sheets have `done` steps."""

from dataclasses import replace
from itertools import chain, count

from takeapart.graph.hazards import hazardous_items, hazardous_parts
from takeapart.graph.joints.piece_names import Parts, PieceNames
from takeapart.problem import Problem
from takeapart.problem.products import Assembly, Block, Piece
from takeapart.problem.stock import Item
from takeapart.tables.cells.names import name_key
from takeapart.tables.forms.written import Record, output_cells


class OpenPieces:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.items: dict[str, Item] = {}
        self.assemblies: list[Assembly] = []
        self.operations: list[Record] = []  # For a named subassembly, which may yet be kept as it is.
        self._names: dict[tuple[str, Parts, bool], str] = {}

    def product_of(self, assembly: Assembly, piece: Parts, has_remains: bool) -> str:
        if (key := (assembly.product, piece, has_remains)) not in self._names:
            self._names[key] = self._add(assembly, piece, has_remains)
        return self._names[key]

    def _add(self, assembly: Assembly, piece: Parts, has_remains: bool) -> str:
        problem, whole = self.problem, self.problem.item(assembly.product)
        described = f"{assembly.product} (opened: {PieceNames(assembly).briefly(piece)})".replace(";", ",")
        taken = {name_key(name) for name in (*problem.index, *self.items)}
        numbered = (f"{described} no. {number}" for number in count(2))
        name = next(one for one in chain([described], numbered) if name_key(one) not in taken)
        remains = whole.remains_value * has_remains
        hazardous = bool(piece & hazardous_parts(problem, hazardous_items(problem))[assembly.product])
        self.items[name] = Item(name, remains, remains, must_open=hazardous, max_batches=whole.max_batches)
        self.assemblies.append(_narrowed(assembly, piece, name))
        for kept in (one for one in assembly.pieces if one.parts == piece):
            cells = {"input": name, "output": kept.item, "cost": 0, "minutes": 0, **output_cells(kept.output)}
            self.operations.append({"operation": f"keep {name} whole"} | cells)
        return name


def _narrowed(assembly: Assembly, piece: Parts, name: str) -> Assembly:
    place = {part: number for number, part in enumerate(sorted(piece))}
    kept = [number for number, joint in enumerate(assembly.joints) if piece.issuperset(joint.ends)]
    joint_place = {old: new for new, old in enumerate(kept)}
    joints = tuple(
        replace(
            joint,
            ends=(place[joint.ends[0]], place[joint.ends[1]]),
            after=tuple(joint_place[earlier] for earlier in joint.after if earlier in joint_place),
        )
        for joint in (assembly.joints[number] for number in kept)
    )
    blocks = tuple(
        Block(place[b.part], place[b.blocker], b.axis) for b in assembly.blocks if {b.part, b.blocker} <= piece
    )
    if {block.axis for block in blocks} < {block.axis for block in assembly.blocks}:
        blocks = ()  # Nothing is in the way along one axis, so every split is free.
    pieces = tuple(
        Piece(frozenset(map(place.__getitem__, one.parts)), one.item, one.yield_)
        for one in assembly.pieces
        if one.parts < piece
    )
    return Assembly(name, tuple(assembly.parts[part] for part in place), joints, blocks, pieces)
