"""A half-opened piece of a `joints` product, as a product of its own. Only teardown sheets have `done` steps."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain, count

from takeapart.graph.hazards import hazardous_items, hazardous_parts
from takeapart.graph.joints.piece_names import Parts, PieceNames
from takeapart.problem import Problem
from takeapart.problem.products import Assembly, Block, Piece
from takeapart.problem.stock import Item
from takeapart.tables.cells.names import name_key
from takeapart.tables.forms.written import Record, output_cells

OPENED = " (opened: "


def whole_product(name: str) -> str:
    return name.partition(OPENED)[0]


class OpenPieces:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.items: dict[str, Item] = {}
        self.assemblies: list[Assembly] = []
        self.operations: list[Record] = []  # For a named subassembly, which may yet be kept as it is.
        self.kept_as: defaultdict[str, list[str]] = defaultdict(list)  # By such a subassembly, its products.
        self._names: dict[tuple[str, Parts, bool], str] = {}

    def product_of(self, assembly: Assembly, piece: Parts, has_remains: bool) -> str:
        if (key := (assembly.product, piece, has_remains)) not in self._names:
            self._names[key] = self._add(assembly, piece, has_remains)
        return self._names[key]

    def _add(self, assembly: Assembly, piece: Parts, has_remains: bool) -> str:
        problem, whole = self.problem, self.problem.item(assembly.product)
        product = whole_product(assembly.product)
        described = f"{product}{OPENED}{PieceNames(assembly).briefly(piece)})".replace(";", ",")
        remains = whole.remains_value * has_remains
        hazardous = bool(piece & hazardous_parts(problem, hazardous_items(problem))[assembly.product])
        items = {name_key(item.name): item for item in (*problem.items, *self.items.values())}
        known = {one.product: _shape(one) for one in (*problem.assemblies, *self.assemblies)}
        for name in chain([described], (f"{described} no. {number}" for number in count(2))):
            narrowed, other = _narrowed(assembly, piece, name), items.get(name_key(name))
            if not other or (other.remains_value == remains and known.get(name) == _shape(narrowed)):
                break
        if not other:
            self.items[name] = Item(name, remains, remains, must_open=hazardous, max_batches=whole.max_batches)
            self.assemblies.append(narrowed)
        for kept in (one for one in assembly.pieces if one.parts == piece):
            self.kept_as[kept.item].append(name)
            cells = {"input": name, "output": kept.item, "cost": 0, "minutes": 0, **output_cells(kept.output)}
            self.operations += [{"operation": f"keep {name} whole"} | cells] * (not other)
        return name


def _shape(assembly: Assembly) -> object:
    """What two products have in common if they come apart alike, in whatever order their rows are."""
    part, joints = assembly.parts, assembly.joints
    return (
        {
            (j.name, frozenset(part[end] for end in j.ends), j.cost, j.minutes, j.guessed, j.resource): {
                joints[earlier].name for earlier in j.after
            }
            for j in joints
        },
        {(part[block.part], part[block.blocker], block.axis) for block in assembly.blocks},
        {(frozenset(part[k] for k in piece.parts), piece.item, piece.yield_) for piece in assembly.pieces},
        assembly.model,
    )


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
    return Assembly(name, tuple(assembly.parts[part] for part in place), joints, blocks, pieces, assembly.model)
