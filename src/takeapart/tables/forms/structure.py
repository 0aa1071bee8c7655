"""The product structure over all forms: the order of items, cycles, and what supply can reach."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from takeapart.arrays import Flags, Ints, offsets, segments
from takeapart.errors import Place
from takeapart.phrases import quoted
from takeapart.problem.products import Assembly, Build, TeardownSheet
from takeapart.problem.stock import Substitute
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.products.operation_rows import OperationRows, order_by_runs

Link = tuple[str, str, Place]


def build_links(builds: Sequence[Build], substitutes: Sequence[Substitute]) -> list[Link]:
    """From each part, and each of its substitutes, to the product that it goes into."""
    stand_ins = defaultdict(list)
    for row in substitutes:
        stand_ins[row.item].append((row.substitute, row.place))
    return [
        (item, build.product, place)
        for build in builds
        for part, _ in build.parts
        for item, place in ((part, build.place), *stand_ins[part])
    ]


class ProductStructure:
    """A graph on the draft's items, with an edge from each to whatever opening it can give, or it can go into."""

    def __init__(
        self,
        tables: Sequence[OperationRows],
        sheets: Sequence[TeardownSheet],
        assemblies: Sequence[Assembly],
        builds: Sequence[Link],
        draft: Draft,
    ) -> None:
        self.draft = draft
        self.number = {name: number for number, name in enumerate(draft.items)}
        named = [(s.product, out.item, step.place) for s in sheets for step in s.steps for out in step.releases]
        named += [(a.product, piece.item, piece.place) for a in assemblies for piece in a.pieces]
        self._into = {(self.number[part], self.number[product]) for part, product, _ in builds}
        named += builds
        others = OperationRows.of(
            [("", self.number[product], 0.0, 0.0, 0) for product, _, _ in named],
            [(at, self.number[item], 1.0, 1.0, place) for at, (_, item, place) in enumerate(named)],
        )
        self._tables = [*tables, others]
        parent = np.concatenate([table.input[table.owner] for table in self._tables])
        child = np.concatenate([table.output for table in self._tables])
        # An operation with no input has -1 and so comes first. It has its error already.
        self._edge = order_by_runs(parent)[np.count_nonzero(parent < 0) :]
        self.parent, self.child = parent[self._edge], child[self._edge]
        self._first = offsets(np.bincount(self.parent, minlength=len(draft.items)))

    def _children(self, items: Ints) -> Ints:
        return self.child[segments(self._first, items)[0]]

    def _each_once(self, items: Ints) -> Ints:
        """Without a sort, and in a time that does not grow with the items that are not among these."""
        places, kept = np.arange(len(items)), np.empty(len(self.number), np.int64)
        kept[items] = places
        return items[np.flatnonzero(kept[items] == places)]

    def order(self) -> list[int]:
        """Items by depth and then by name, which does not depend on the order of rows. Cycles are errors."""
        names = self.draft.items
        waiting = np.bincount(self.child, minlength=len(names))
        level: Ints = np.flatnonzero(waiting == 0)
        order: list[int] = []
        while len(level):
            order += sorted(level.tolist(), key=names.spellings.__getitem__)
            children = self._children(level)
            np.subtract.at(waiting, children, 1)
            level = self._each_once(children[waiting[children] == 0])
        if len(order) < len(names):
            self._report_cycles(waiting > 0)
        return order

    def reached_from(self, items: Iterable[str]) -> Flags:
        reached = np.zeros(len(self.number), bool)
        level: Ints = np.array([self.number[item] for item in items], np.int64)
        while len(level):
            reached[level] = True
            children = self._children(level)
            level = self._each_once(children[~reached[children]])
        return reached

    def _report_cycles(self, stuck: Flags) -> None:
        """Every stuck item has a stuck parent, so walking upward must come round."""
        edges = np.flatnonzero(stuck[self.parent])
        way_up = dict(zip(self.child[edges].tolist(), edges.tolist(), strict=True))
        walked: set[int] = set()
        for item in way_up:
            path = []
            while item not in walked:
                walked.add(item)
                path.append(item)
                item = int(self.parent[way_up[item]])
            if item in path:
                cycle = path[path.index(item) :][::-1]
                start = max(range(len(cycle)), key=lambda at: self._edge[way_up[cycle[at]]])
                names = [quoted(self.draft.items[number]) for number in cycle[start:] + cycle[: start + 1]]
                shown = names if len(names) <= 8 else [*names[:4], "...", *names[-3:]]
                remedy = "Remove one of these links, or give the inner item its own name."
                for part, product in filter(self._into.__contains__, pairwise([*cycle, cycle[0]])):
                    remedy = (
                        f"{quoted(self.draft.items[part])} goes into the build of {quoted(self.draft.items[product])}. "
                        "A return and the same model rebuilt need two names."
                    )
                self.draft.findings.error(
                    f"{names[0]} can be reached from itself: {' > '.join(shown)}. {remedy}",
                    self._place(way_up[cycle[start]]),
                )

    def _place(self, edge: int) -> Place:
        starts = offsets(np.array([len(table.output) for table in self._tables]))
        part = int(np.searchsorted(starts, self._edge[edge], side="right")) - 1
        return self._tables[part].place(int(self._edge[edge] - starts[part]))
