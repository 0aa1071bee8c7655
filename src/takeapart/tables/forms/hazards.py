"""Hazards fail closed: a marked row counts in any table, and a name that just misses is an error."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from takeapart.phrases import one_slip_apart, quoted
from takeapart.problem import Problem
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.forms.draft import Draft

_SHORTEST, _LONGEST = 3, 100  # Characters. Any two shorter names are a slip apart.


def marked_in_products(draft: Draft) -> set[str]:
    """The items that a teardown sheet or a bill of materials calls hazardous."""
    marked = set()
    for rows in (
        rows for table in ("steps", "bom") for rows in draft.tables(table) if "hazardous" in rows.layout.positions
    ):
        column = next(name for name in ("releases", "child", "item") if name in rows.columns)
        for row in (row for row in rows if row["hazardous"]):
            if row[column]:
                marked.add(draft.item(row, column))
            else:
                message = f"{quoted(row['step'])} releases nothing, so it is not forced. Name the hazardous item."
                draft.findings.warn(message, row.place("hazardous"))
    return marked


def check_hazard_names(problem: Problem, facts: Mapping[str, Sequence[Row]], draft: Draft) -> None:
    for name, held in near_misses(problem):
        if not any(row["hazardous"] is False for row in facts.get(held, ())):
            draft.findings.error(
                f"{quoted(name)} is hazardous, but no product holds it. Did you mean {quoted(held)}? "
                f"If that is another thing and harmless, give it a row with hazardous set to no.",
                facts[name][0].place("item") if name in facts else problem.item(name).place,
            )


def near_misses(problem: Problem) -> list[tuple[str, str]]:
    """Each hazardous name that matches nothing, with each harmless item in a product that it is a slip away from."""
    hazards = {item.name for item in problem.items if item.hazardous}
    if not hazards:
        return []
    table, items = problem.operations, problem.items
    held = {items[number].name for number in set(table.output.tolist())} | {out.item for _, out in problem.releases()}
    known = (
        held | {items[number].name for number in set(table.input.tolist())} | {form.product for form in problem.forms}
    )
    known |= {row.item for row in problem.supply} | {build.product for build in problem.builds}
    unmatched = defaultdict(list)
    for name in sorted(hazards - known):
        for key in _shortened(name):
            unmatched[key].append(name)
    return [
        (name, item)
        for item in (sorted(held - hazards) if unmatched else ())
        for name in dict.fromkeys(name for key in _shortened(item) for name in unmatched.get(key, ()))
        if _key(name) == _key(item) or one_slip_apart(_key(name), _key(item))
    ]


def _key(name: str) -> str:
    """Without punctuation, or the ending of a plural such as batteries."""
    key = header_key(name)
    return f"{key[:-3]}y" if key.endswith("ies") else key.removesuffix("es") if key.endswith(("hes", "xes")) else key


def _shortened(name: str) -> Iterable[str]:
    """Two names that are a slip apart have one of these in common."""
    key = _key(name)
    return [key[:at] + key[at + 1 :] for at in range(len(key) + 1)] if _SHORTEST <= len(key) <= _LONGEST else []
