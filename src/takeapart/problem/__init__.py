"""A planning problem, checked and free of files and solvers. docs/tables.md says what each field means."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from takeapart.arrays import Flags
from takeapart.errors import Fault
from takeapart.problem.log import LogLine
from takeapart.problem.products import Assembly, Build, Operations, Output, TeardownSheet
from takeapart.problem.stock import Demand, Item, Resource, Substitute, Supply


@dataclass(frozen=True, repr=False)
class Problem:
    """Returns, demand, and how things come apart. Make one with `takeapart.read`."""

    items: tuple[Item, ...]  # Every name in any table, each before all that it can release or go into.
    supply: tuple[Supply, ...]
    demand: tuple[Demand, ...]
    resources: tuple[Resource, ...]  # Never empty: where none is named there is one, called "".
    operations: Operations
    sheets: tuple[TeardownSheet, ...]
    assemblies: tuple[Assembly, ...]
    periods: tuple[str, ...] = ("",)  # In order; the one period of a problem without any is called "".
    builds: tuple[Build, ...] = ()
    substitutes: tuple[Substitute, ...] = ()
    currency: str = field(default="", compare=False)  # A sign or a code, where the tables give one.
    log: tuple[LogLine, ...] = ()
    warnings: tuple[Fault, ...] = field(default=(), compare=False)
    files: tuple[str, ...] = field(default=(), compare=False)  # What was read, so that no output replaces it.

    @cached_property
    def index(self) -> dict[str, int]:
        return {item.name: number for number, item in enumerate(self.items)}

    @property
    def forms(self) -> tuple[TeardownSheet | Assembly, ...]:
        """The products that are opened a unit at a time, and leave remains."""
        return (*self.sheets, *self.assemblies)

    def item(self, name: str) -> Item:
        return self.items[self.index[name]]

    def stand_ins(self, item: str) -> tuple[str, ...]:
        """What an order or a build may take for an item: the item itself, and then its substitutes."""
        return (item, *self._substitutes.get(item, ()))

    @cached_property
    def _substitutes(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for row in self.substitutes:
            found.setdefault(row.item, []).append(row.substitute)
        return found

    def releases(self) -> Iterator[tuple[str, Output]]:
        """Each `steps` or `joints` product with each thing that can come out of it."""
        for sheet in self.sheets:
            yield from ((sheet.product, output) for step in sheet.steps for output in step.releases)
        for assembly in self.assemblies:
            yield from ((assembly.product, piece.output) for piece in assembly.pieces)

    @cached_property
    def divisible(self) -> Flags:
        """By item: some row gives it a fraction, or a yield or share below 1, or it comes out of such an item."""
        table, index = self.operations, self.index
        found = np.zeros(len(self.items), np.bool_)
        found[table.output[(table.quantity != np.floor(table.quantity)) | (table.yields < 1)]] = True
        found[table.output[table.is_test.repeat(np.diff(table.first_output)) & (table.quantity < 1)]] = True
        outputs = [*(output for _, output in self.releases()), *(build.output for build in self.builds)]
        quantities = [(row.item, row.quantity) for rows in (self.supply, self.demand) for row in rows]
        quantities += [part for build in self.builds for part in build.parts]
        found[[index[output.item] for output in outputs if output.quantity % 1 or output.yield_ < 1]] = True
        found[[index[item] for item, quantity in quantities if quantity % 1 > 0]] = True
        if not found.any():
            return found
        released = defaultdict(list)
        for product, output in self.releases():
            released[index[product]].append(index[output.item])
        first = table.first_output[np.searchsorted(table.input, np.arange(len(found) + 1))]
        for item in sorted({*released, *np.flatnonzero(np.diff(first)).tolist()}):
            if found[item]:
                found[table.output[first[item] : first[item + 1]]] = found[released[item]] = True
        return found

    def is_divisible(self, item: str) -> bool:
        return bool(self.divisible[self.index[item]])

    def takes_fractions(self, item: str) -> bool:
        """Whether an order for the item can be met in part by a fraction of a unit."""
        return any(map(self.is_divisible, self.stand_ins(item)))

    def outputs(self, operation: int) -> tuple[Output, ...]:
        table = self.operations
        return tuple(
            Output(self.items[table.output[k]].name, float(table.quantity[k]), float(table.yields[k]))
            for k in range(table.first_output[operation], table.first_output[operation + 1])
        )

    def __repr__(self) -> str:
        return f"<Problem: {len(self.items)} items, {len(self.supply)} supply and {len(self.demand)} demand rows>"
