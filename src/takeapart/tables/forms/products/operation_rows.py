"""Operations as any table gives them, and the joining of all such tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from takeapart.arrays import Floats, Ints, offsets
from takeapart.errors import Place
from takeapart.phrases import quoted
from takeapart.problem.products import Operations
from takeapart.tables.cells.names import name_key
from takeapart.tables.files.coded import Coded
from takeapart.tables.forms.draft import Draft


@dataclass(frozen=True)
class OperationRows:
    """Operations as read, with the draft's item numbers. `owner` is each output's operation."""

    names: list[str]
    input: Ints
    cost: Floats
    minutes: Floats
    resource: Ints
    owner: Ints
    output: Ints
    quantity: Floats
    yields: Floats
    place: Callable[[int], Place] = field(repr=False)  # Of an output.
    from_bom: bool = False
    is_test: bool = False

    @classmethod
    def of(
        cls,
        operations: Sequence[tuple[str, int, float, float, int]],
        outputs: Sequence[tuple[int, int, float, float, Place]],
        from_bom: bool = False,
        is_test: bool = False,
    ) -> "OperationRows":
        """From tuples in the order of the fields."""
        work = np.array([operation[1:] for operation in operations], float).reshape(-1, 4).T
        gives = np.array([output[:4] for output in outputs], float).reshape(-1, 4).T
        return cls(
            [operation[0] for operation in operations],
            work[0].astype(np.int64), work[1], work[2], work[3].astype(np.int64),
            gives[0].astype(np.int64), gives[1].astype(np.int64), gives[2], gives[3],
            lambda number: outputs[number][4],
            from_bom, is_test,
        )  # fmt: skip


def order_by_runs(keys: Ints) -> Ints:
    """A stable argsort that merges the runs already in order. These are long, as like rows mostly stand together."""
    return np.argsort(keys, kind="stable")


def check_unique_names(tables: Sequence[OperationRows], draft: Draft) -> None:
    """Within one table they are unique already."""
    if sum(bool(table.names) for table in tables) < 2:
        return
    seen: dict[str, tuple[OperationRows, int]] = {}
    for table in tables:
        for name, row in zip(table.names, Coded(table.names, table.owner).first_rows().tolist(), strict=True):
            other, other_row = seen.setdefault(name_key(name), (table, row))
            if other is not table:
                message = f"there is an operation {quoted(name)} already, at {other.place(other_row)}. Rename one."
                draft.findings.error(message, table.place(row))


def join_operations(tables: Sequence[OperationRows], rank: Ints) -> Operations:
    """All operations, sorted by input. `rank` gives each of the draft's items its place in the problem."""
    tables = [table for table in tables if table.names] or tables

    def end_to_end(arrays: list[np.ndarray]) -> np.ndarray:
        return np.concatenate(arrays) if len(arrays) > 1 else arrays[0]  # One long table is not copied.

    def joined(name: str) -> np.ndarray:
        return end_to_end([getattr(table, name) for table in tables])

    sizes = np.array([len(table.names) for table in tables])
    names = end_to_end([np.fromiter(table.names, object, len(table.names)) for table in tables])
    inputs = rank[joined("input")]
    order = order_by_runs(inputs)
    position = np.empty_like(order)
    position[order] = np.arange(len(order))
    owner = position[end_to_end([table.owner + start for table, start in zip(tables, offsets(sizes), strict=False)])]
    by_owner = order_by_runs(owner)
    return Operations(
        names=tuple(names[order].tolist()),
        input=inputs[order],
        cost=joined("cost")[order],
        minutes=joined("minutes")[order],
        resource=joined("resource")[order],
        from_bom=np.repeat([table.from_bom for table in tables], sizes)[order],
        is_test=np.repeat([table.is_test for table in tables], sizes)[order],
        first_output=offsets(np.bincount(owner, minlength=len(names))),
        output=rank[joined("output")][by_owner],
        quantity=joined("quantity")[by_owner],
        yields=joined("yields")[by_owner],
    )
