"""Warn of what is allowed but is likely a slip."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from takeapart.phrases import did_you_mean, quoted
from takeapart.problem import Problem
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.findings import Findings
from takeapart.tables.forms.structure import ProductStructure


def warn_of_slips(
    problem: Problem, structure: ProductStructure, facts: Mapping[str, list[Row]], findings: Findings
) -> None:
    names = structure.draft.items.spellings
    opened = {names[number] for number in np.flatnonzero(np.bincount(structure.parent)).tolist()}
    opened |= {sheet.product for sheet in problem.sheets}
    released = {names[number] for number in np.flatnonzero(np.bincount(structure.child)).tolist()}
    supplied = {row.item: row.place for row in reversed(problem.supply)}
    wanted = {row.item: row.place for row in reversed(problem.demand) if row.quantity}
    reached = structure.reached_from(supplied)

    usable = {stand_in for item in wanted for stand_in in problem.stand_ins(item)}
    # A part that is missing does no harm where something else can stand in for it.
    spared = {row.item for row in problem.substitutes if reached[structure.number[row.substitute]]}
    standing_in = {row.substitute for row in problem.substitutes}
    spared |= standing_in

    findings.warn_of_each(
        [
            item
            for item in reversed(supplied)
            if not (item in opened or item in released or item in usable or item in standing_in)
        ],
        lambda item: (
            f"nothing opens {quoted(item)}, and there is no demand for it. "
            + did_you_mean(item, opened, "Describe how it comes apart."),
            supplied[item],
        ),
    )
    if not supplied:
        findings.warn("there is no supply, so nothing can be opened. Add a supply table, or give --supply ITEM=N.")
    else:
        findings.warn_of_each(
            [item for item in names if item in opened and not (item in released or item in supplied or item in spared)],
            lambda item: (
                f"{quoted(item)} cannot be reached: it has no supply, and nothing releases it. "
                + did_you_mean(
                    item, (released | supplied.keys()) - opened, "Check the name, or add a supply row for it."
                ),
                structure.draft.items.places[structure.number[item]],
            ),
        )
        findings.warn_of_each(
            [
                item
                for item in reversed(wanted)
                if not any(reached[structure.number[one]] for one in problem.stand_ins(item))
            ],
            lambda item: (f"{quoted(item)} is wanted, but cannot be reached from any supply.", wanted[item]),
        )
    findings.warn_of_each(
        [row for row in problem.supply if row.cost is not None and row.quantity % 1 > 0],
        lambda row: (
            f"only whole units are bought, so this offer of {row.quantity:g} is one of {row.quantity // 1:g}.",
            row.place,
        ),
    )
    known = opened | released | supplied.keys()
    obtainable = released | supplied.keys()
    findings.warn_of_each(
        [row for row in problem.substitutes if row.substitute not in obtainable],
        lambda row: (
            f"{quoted(row.substitute)} stands in for nothing: it has no supply, and nothing releases it. "
            + did_you_mean(row.substitute, obtainable, "Check the name."),
            row.place,
        ),
    )
    findings.warn_of_each(
        [row for row in problem.substitutes if row.item not in known and row.item not in wanted],
        lambda row: (
            f"no other table knows {quoted(row.item)}, so this row has no effect. "
            + did_you_mean(row.item, known | wanted.keys(), "Check the name."),
            replace(row.place, column=""),
        ),
    )
    findings.warn_of_each(
        [item for item in facts if item not in known and item not in wanted],
        lambda item: (
            f"no other table knows {quoted(item)}, so this row has no effect. "
            + did_you_mean(item, known - facts.keys(), "Check the name."),
            facts[item][0].place("item"),
        ),
    )
    table = problem.operations
    parents = {problem.items[number].name for number in table.input[table.from_bom].tolist()}
    _warn_of_idle_cells(facts, ("teardown_cost", "teardown_minutes"), parents, "a parent in the bom", findings)
    products = {form.product for form in problem.forms}
    _warn_of_idle_cells(facts, ("remains",), products, "a steps or joints product", findings)
    opens = products | {problem.items[number].name for number in np.flatnonzero(np.bincount(table.input)).tolist()}
    findings.warn_of_each(
        [item for item in problem.items if item.must_open and item.name not in opens and item.name in known],
        lambda item: (
            f"{quoted(item.name)} must be opened, but no table says how. Describe how it comes apart.",
            item.place,
        ),
    )
    if opened and not _work_has_a_cost(problem):
        findings.warn(
            "no work has a cost, so plans that open more tie with those that open less. "
            "Give costs, or minutes and a rate; for a bom, give teardown_cost in the items table."
        )


def _warn_of_idle_cells(
    facts: Mapping[str, list[Row]],
    columns: tuple[str, ...],
    users: Collection[str],
    user: str,
    findings: Findings,
) -> None:
    findings.warn_of_each(
        [(row, c) for item, rows in facts.items() if item not in users for row in rows for c in columns if row[c]],
        lambda cell: (
            f"the {cell[1]} of {quoted(cell[0]['item'])} has no effect: it only counts for {user}.",
            cell[0].place(cell[1]),
        ),
    )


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
