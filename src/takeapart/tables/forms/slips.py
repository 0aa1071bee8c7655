"""Warn of what is allowed but is likely a slip."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from takeapart.arrays import Ints
from takeapart.phrases import did_you_mean, quoted
from takeapart.problem import Problem
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.findings import Findings
from takeapart.tables.forms.structure import ProductStructure


def warn_of_slips(
    problem: Problem, structure: ProductStructure, facts: Mapping[str, list[Row]], findings: Findings
) -> None:
    slips = _Slips(problem, structure, facts, findings)
    slips.of_supply()
    slips.of_substitutes()
    slips.of_items()
    if slips.opened and not _work_has_a_cost(problem):
        findings.warn(
            "no work has a cost, so plans that open more tie with those that open less. "
            "Give costs, or minutes and a rate; for a bom, give teardown_cost in the items table."
        )


class _Slips:
    def __init__(
        self, problem: Problem, structure: ProductStructure, facts: Mapping[str, list[Row]], findings: Findings
    ) -> None:
        self.problem, self.structure, self.facts, self.findings = problem, structure, facts, findings
        names = structure.draft.items.spellings
        self.opened = {names[number] for number in _distinct(structure.parent)}
        self.opened |= {sheet.product for sheet in problem.sheets}
        self.released = {names[number] for number in _distinct(structure.child)}
        # Each with its first row.
        self.supplied = {row.item: row.place for row in reversed(problem.supply)}
        self.wanted = {row.item: row.place for row in reversed(problem.demand) if row.quantity}
        self.obtainable = self.released | self.supplied.keys()
        self.known = self.opened | self.obtainable

    def of_supply(self) -> None:
        problem, findings = self.problem, self.findings
        usable = {*self.wanted, *(row.substitute for row in problem.substitutes)}
        findings.warn_of_each(
            [
                item
                for item in reversed(self.supplied)
                if not (item in self.opened or item in self.released or item in usable)
            ],
            lambda item: (
                f"nothing opens {quoted(item)}, and there is no demand for it. "
                + did_you_mean(item, self.opened, "Describe how it comes apart."),
                self.supplied[item],
            ),
        )
        if self.supplied:
            self._of_what_supply_misses()
        else:
            findings.warn("there is no supply, so nothing can be opened. Add a supply table, or give --supply ITEM=N.")
        findings.warn_of_each(
            [row for row in problem.supply if row.cost is not None and row.quantity % 1 > 0],
            lambda row: (
                f"only whole units are bought, so this offer of {row.quantity:g} is one of {row.quantity // 1:g}.",
                row.place,
            ),
        )

    def _of_what_supply_misses(self) -> None:
        problem, number = self.problem, self.structure.number
        reached = self.structure.reached_from(self.supplied)
        # A part that is missing does no harm where something else can stand in for it.
        spared = {row.item for row in problem.substitutes if reached[number[row.substitute]]}
        spared |= {row.substitute for row in problem.substitutes}
        self.findings.warn_of_each(
            sorted(self.opened - self.obtainable - spared, key=number.__getitem__),
            lambda item: (
                f"{quoted(item)} cannot be reached: it has no supply, and nothing releases it. "
                + did_you_mean(item, self.obtainable - self.opened, "Check the name, or add a supply row for it."),
                self.structure.draft.items.places[number[item]],
            ),
        )
        self.findings.warn_of_each(
            [
                item
                for item in reversed(self.wanted)
                if not any(reached[number[one]] for one in problem.stand_ins(item))
            ],
            lambda item: (f"{quoted(item)} is wanted, but cannot be reached from any supply.", self.wanted[item]),
        )

    def of_substitutes(self) -> None:
        self.findings.warn_of_each(
            [row for row in self.problem.substitutes if row.substitute not in self.obtainable],
            lambda row: (
                f"{quoted(row.substitute)} stands in for nothing: it has no supply, and nothing releases it. "
                + did_you_mean(row.substitute, self.obtainable, "Check the name."),
                row.place,
            ),
        )
        self.findings.warn_of_each(
            [row for row in self.problem.substitutes if self._is_unknown(row.item)],
            lambda row: (_no_effect(row.item, self.known | self.wanted.keys()), replace(row.place, column="")),
        )

    def of_items(self) -> None:
        problem, table, facts = self.problem, self.problem.operations, self.facts
        self.findings.warn_of_each(
            list(filter(self._is_unknown, facts)),
            lambda item: (_no_effect(item, self.known - facts.keys()), facts[item][0].place("item")),
        )
        parents = {problem.items[number].name for number in table.input[table.from_bom].tolist()}
        self._of_idle_cells(("teardown_cost", "teardown_minutes"), parents, "a parent in the bom")
        products = {form.product for form in problem.forms}
        self._of_idle_cells(("remains",), products, "a steps or joints product")
        opens = products | {problem.items[number].name for number in _distinct(table.input)}
        self.findings.warn_of_each(
            [item for item in problem.items if item.must_open and item.name not in opens and item.name in self.known],
            lambda item: (
                f"{quoted(item.name)} must be opened, but no table says how. Describe how it comes apart.",
                item.place,
            ),
        )

    def _of_idle_cells(self, columns: tuple[str, ...], users: Collection[str], user: str) -> None:
        rows = (row for item, own in self.facts.items() if item not in users for row in own)
        self.findings.warn_of_each(
            [(row, column) for row in rows for column in columns if row[column]],
            lambda cell: (
                f"the {cell[1]} of {quoted(cell[0]['item'])} has no effect: it only counts for {user}.",
                cell[0].place(cell[1]),
            ),
        )

    def _is_unknown(self, item: str) -> bool:
        return item not in self.known and item not in self.wanted


def _distinct(numbers: Ints) -> list[int]:
    """Counting is quicker than the sort in `np.unique`."""
    found: list[int] = np.flatnonzero(np.bincount(numbers)).tolist()
    return found


def _no_effect(item: str, known: Collection[str]) -> str:
    remedy = did_you_mean(item, known, "Check the name.")
    return f"no other table knows {quoted(item)}, so this row has no effect. {remedy}"


def _work_has_a_cost(problem: Problem) -> bool:
    paid = np.array([any(resource.rate) for resource in problem.resources])
    table = problem.operations
    return bool(
        table.cost.any()
        or table.minutes[paid[table.resource]].any()
        or any(b.cost or (b.minutes and paid[b.resource]) for b in problem.builds)
        or any(item.setup_cost for item in problem.items)
        or any(s.cost or (s.minutes and paid[s.resource]) for sheet in problem.sheets for s in sheet.steps)
        or any(j.cost or (j.minutes and paid[j.resource]) for form in problem.assemblies for j in form.joints)
    )
