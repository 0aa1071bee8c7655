"""Each product as a tree, as `check` shows it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from rich.console import Group, RenderableType
from rich.tree import Tree

from takeapart.graph.hazards import hazardous_items
from takeapart.phrases import listed
from takeapart.problem import Problem
from takeapart.problem.products import Assembly, Output, TeardownSheet
from takeapart.report import words
from takeapart.report.terminal.layout import and_more, spaced, table, text

MOST_LINES = 300
MOST_BRANCHES = 80
DEEPEST = 10


class _Branch(NamedTuple):
    label: str
    item: str = ""  # Whose own branches follow,
    branches: Sequence["_Branch"] = ()  # unless they are given.


def product_trees(problem: Problem) -> Group:
    return spaced(_Trees(problem).drawn())


class _Trees:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.room, self.shown = problem, MOST_LINES, set[str]()
        self.releases = defaultdict(list)
        for product, output in problem.releases():
            self.releases[product].append(output)
        self.assemblies = {assembly.product: assembly for assembly in problem.assemblies}

    def drawn(self) -> Iterator[RenderableType]:
        problem, operations = self.problem, self.problem.operations
        opened = {
            *np.setdiff1d(operations.input, operations.output).tolist(),
            *(problem.index[form.product] for form in problem.forms),
        }
        inside = {
            *operations.output.tolist(),
            *(problem.index[one.item] for own in self.releases.values() for one in own),
        }
        products = [problem.items[number].name for number in sorted(opened - inside)]
        roots = [_Branch(self._named(name), name) for name in products]
        for build in problem.builds:
            parts = [_Branch(words.units(quantity, part)) for part, quantity in build.parts]
            roots.append(_Branch(f"{build.product}, built from", branches=parts))
        for number, root in enumerate(roots):
            if self.room <= 0:
                yield text(f"… and {words.counted(len(roots) - number, 'more product')}")
                return
            tree = Tree(text(root.label, "bold"), guide_style="dim")
            self._grow(tree, root, 0)
            yield tree
        for sheet in problem.sheets:
            if self.room > 0:
                yield self._steps(sheet)
        if guesses := list(filter(None, map(_guesses, problem.assemblies))):
            yield text(f"Guessed times: {listed(guesses, separator='; ')}. {words.GUESSES}")

    def _steps(self, sheet: TeardownSheet) -> RenderableType:
        shown = sheet.steps[: min(self.room, MOST_BRANCHES)]
        self.room -= len(shown)
        rows = [
            [
                step.name,
                listed((" or ".join(sheet.steps[k].name for k in group) for group in step.after), 6, "; "),
                words.amount(step.minutes) * bool(step.minutes),
                words.money(step.cost, self.problem.currency) * bool(step.cost),
            ]
            for step in shown
        ]
        more = len(sheet.steps) - len(shown)
        grid = table([f"Steps of {sheet.product}", "After", "Minutes", "Cost"], rows, left=(0, 1))
        return Group(grid, *and_more(more, ""))

    def _grow(self, tree: Tree, trunk: _Branch, depth: int) -> None:
        branches = trunk.branches or self._branches(trunk.item)
        self.shown.add(trunk.item)
        for number, branch in enumerate(branches):
            if self.room <= 0 or number == MOST_BRANCHES or depth == DEEPEST:
                tree.add(text(f"… and {len(branches) - number:,} more", "dim"))
                return
            self.room -= 1
            if branch.item and branch.item in self.shown and self._branches(branch.item):
                tree.add(text(f"{branch.label}, as above"))
            else:
                self._grow(tree.add(text(branch.label)), branch, depth + 1)

    def _branches(self, item: str) -> list[_Branch]:
        if not item:
            return []
        problem, operations = self.problem, self.problem.operations
        pieces = self.assemblies[item].pieces if item in self.assemblies else ()
        outputs = [piece.output for piece in pieces if len(piece.parts) == 1] or self.releases.get(item, [])
        found = self._parts(outputs)
        found += [_Branch(f"or, kept whole: {piece.item}") for piece in pieces if len(piece.parts) > 1]
        first, end = np.searchsorted(operations.input, [problem.index[item], problem.index[item] + 1]).tolist()
        for operation in range(first, end):
            if operation > first + MOST_BRANCHES:
                found.append(_Branch(""))  # Only counted.
            elif operations.is_test[operation]:
                grades = problem.outputs(operation)
                found.append(
                    _Branch("test", "", [_Branch(f"{words.percent(g.quantity)} {g.item}", g.item) for g in grades])
                )
            elif operations.from_bom[operation] and end - first == 1 and not found:
                found = self._parts(problem.outputs(operation))
            else:
                found.append(_Branch(f"by {operations.names[operation]}", "", self._parts(problem.outputs(operation))))
        return found

    def _parts(self, outputs: Sequence[Output]) -> list[_Branch]:
        totals: defaultdict[tuple[str, float], float] = defaultdict(float)
        for output in outputs:
            totals[output.item, output.yield_] += output.quantity
        return [
            _Branch(words.units(quantity, self._named(item)) + f", {words.percent(good)} good" * (good < 1), item)
            for (item, good), quantity in totals.items()
        ]

    def _named(self, item: str) -> str:
        holds = " (holds a hazard)" * (item in self._hazardous)
        return item + (" (hazardous)" if self.problem.item(item).hazardous else holds)

    @cached_property
    def _hazardous(self) -> frozenset[str]:
        return hazardous_items(self.problem)


def _guesses(assembly: Assembly) -> str:
    guessed = sum(joint.guessed for joint in assembly.joints)
    return f"{guessed:,} of {words.counted(len(assembly.joints), 'joint')} in {assembly.product}" * bool(guessed)
