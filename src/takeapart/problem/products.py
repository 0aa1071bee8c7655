"""How things come apart, and how they are put together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from takeapart.arrays import Flags, Floats, Ints
from takeapart.errors import NOWHERE, Place


@dataclass(frozen=True, slots=True)
class Output:
    item: str
    quantity: float = 1.0
    yield_: float = 1.0

    @property
    def good(self) -> float:
        return self.quantity * self.yield_


@dataclass(frozen=True, eq=False)
class Operations:
    """The `operations`, `matrix`, `bom` and `grades` tables as arrays, sorted by input.

    Items are indices into Problem.items. The outputs of operation k are
    `first_output[k]:first_output[k + 1]` of `output`, `quantity` and `yields`. Names are unique.
    """

    names: Sequence[str]
    input: Ints
    cost: Floats
    minutes: Floats
    resource: Ints  # Here and below, an index into Problem.resources.
    from_bom: Flags  # Such an operation carries its parent's teardown_cost, teardown_minutes and resource.
    is_test: Flags  # Its outputs are grades, with their shares as quantities. A unit becomes exactly one.
    first_output: Ints
    output: Ints
    quantity: Floats
    yields: Floats

    def __len__(self) -> int:
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Operations)
            and list(self.names) == list(other.names)
            and all(np.array_equal(getattr(self, f.name), getattr(other, f.name)) for f in fields(self)[1:])
        )


After = tuple[tuple[int, ...], ...]  # Groups of step indices: one step of every group must come first.


def has_alternatives(order: Iterable[After]) -> bool:
    return any(len(group) > 1 for groups in order for group in groups)


@dataclass(frozen=True, slots=True)
class Step:
    name: str
    after: After = ()
    releases: tuple[Output, ...] = ()
    cost: float = 0.0
    minutes: float = 0.0
    resource: int = 0
    tool: str = ""
    note: str = ""
    picture: str = ""  # An absolute path.
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class TeardownSheet:
    """A product in the `steps` form."""

    product: str
    steps: tuple[Step, ...]

    @property
    def has_alternatives(self) -> bool:
        return has_alternatives(step.after for step in self.steps)


@dataclass(frozen=True, slots=True)
class Joint:
    """`ends` are indices into Assembly.parts, and `after` into Assembly.joints."""

    name: str
    ends: tuple[int, int]
    after: tuple[int, ...] = ()
    cost: float = 0.0
    minutes: float = 0.0
    resource: int = 0
    tool: str = ""
    place: Place = field(default=NOWHERE, compare=False)
    guessed: bool = False  # Its minutes come from the look of a CAD model.


@dataclass(frozen=True, slots=True)
class Block:
    """`part` cannot move the plus way along `axis` while `blocker` is in the other piece.

    A row with a minus direction is the same block with the two parts swapped.
    """

    part: int
    blocker: int
    axis: str


@dataclass(frozen=True, slots=True)
class Piece:
    """A single part or a named subassembly, and the item that it is."""

    parts: frozenset[int]
    item: str
    yield_: float = 1.0
    place: Place = field(default=NOWHERE, compare=False)

    @property
    def output(self) -> Output:
        return Output(self.item, 1.0, self.yield_)


@dataclass(frozen=True, slots=True)
class Assembly:
    """A product in the `joints` form. Its joints connect all its parts.

    Every single part has a piece, no two pieces have the same parts, and none is the whole product.
    """

    product: str
    parts: tuple[str, ...]
    joints: tuple[Joint, ...]
    blocks: tuple[Block, ...]
    pieces: tuple[Piece, ...]
    model: str = ""  # The absolute path of a STEP file whose solids have the parts' names.

    def inside(self, piece: Piece) -> list[Piece]:
        return [inner for inner in self.pieces if inner.parts < piece.parts] if len(piece.parts) > 1 else []


@dataclass(frozen=True, slots=True)
class Build:
    """One build takes all its parts, each with its quantity, and gives one product."""

    product: str
    parts: tuple[tuple[str, float], ...]
    yield_: float = 1.0
    cost: float = 0.0
    minutes: float = 0.0
    resource: int = 0
    place: Place = field(default=NOWHERE, compare=False)

    @property
    def name(self) -> str:
        return f"build {self.product}"

    @property
    def output(self) -> Output:
        return Output(self.product, 1.0, self.yield_)
