"""Units on which some steps are done, as items of their own with the sheet of what is left to do."""

from collections.abc import Collection
from dataclasses import replace
from itertools import chain, count

from takeapart.graph.hazards import hazardous_items, hazardous_steps
from takeapart.memory import without_garbage_collection
from takeapart.phrases import listed
from takeapart.problem import Problem
from takeapart.problem.products import After, Step, TeardownSheet
from takeapart.problem.stock import Item


@without_garbage_collection()
def with_half_done_items(problem: Problem) -> Problem:
    """The problem that is planned. Its supply rows have no `done`, so asking twice changes nothing."""
    states = dict.fromkeys((row.item, row.done) for row in problem.supply if row.done)
    if not states:
        return problem
    hazardous, sheets = hazardous_items(problem), {sheet.product: sheet for sheet in problem.sheets}
    names, items, remaining = {}, [], []
    taken = set(problem.index)
    for product, done in sorted(states):
        names[product, done] = name = _unused_name(f"{product} (done: {listed(done, 3)})", taken)
        sheet, whole = _remaining_steps(sheets[product], done, name), problem.item(product)
        remaining += [sheet] if sheet.steps else []
        items.append(
            Item(
                name,
                value=whole.remains_value,
                remains=whole.remains_value,
                hazardous=whole.hazardous,
                description=whole.description,
                must_open=bool(hazardous_steps(sheet, hazardous)),
                max_batches=whole.max_batches,
                product=product,
                done=done,
            )
        )
    table = problem.operations  # Nothing releases the new items, so they come first.
    return replace(
        problem,
        items=(*items, *problem.items),
        supply=tuple(
            replace(row, item=names[row.item, row.done], done=()) if row.done else row for row in problem.supply
        ),
        operations=replace(table, input=table.input + len(items), output=table.output + len(items)),
        sheets=(*problem.sheets, *remaining),
    )


def name_in_tables(item: Item) -> str:
    """The user's tables know a half-done unit as the product that it was."""
    return item.product or item.name


def _unused_name(name: str, taken: set[str]) -> str:
    numbered = (f"{name} no. {number}" for number in count(2))
    taken.add(unused := next(one for one in chain([name], numbered) if one not in taken))
    return unused


def _remaining_steps(sheet: TeardownSheet, done: Collection[str], name: str) -> TeardownSheet:
    left = [number for number, step in enumerate(sheet.steps) if step.name not in done]
    place = {number: new for new, number in enumerate(left)}

    def still_after(step: Step) -> After:
        return tuple(tuple(place[e] for e in group) for group in step.after if all(e in place for e in group))

    return TeardownSheet(name, tuple(replace(sheet.steps[k], after=still_after(sheet.steps[k])) for k in left))
