"""Teardown sheets from the `steps` table."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from takeapart.phrases import listed_in_quotes, quoted
from takeapart.problem import Problem
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import After, Output, Step, TeardownSheet
from takeapart.tables.cells.spellings import Names
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.cells.values import is_not_applicable
from takeapart.tables.files.named_files import named_file
from takeapart.tables.files.pictures import NoPicture, picture_kind
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.products.step_order import StepOrder
from takeapart.tables.forms.written import Record, output_cells, work_cells


def read_sheets(draft: Draft) -> tuple[TeardownSheet, ...]:
    return tuple(_sheet(product, rows, draft) for product, rows in draft.by_item("steps", "product").items())


def _sheet(product: str, rows: list[Row], draft: Draft) -> TeardownSheet:
    names, groups = _by_step(rows, draft)
    order = StepOrder(product, names, groups, draft)
    inactive = {number for number, group in enumerate(groups) if group[0]["active"] is False}
    for number in sorted(inactive):
        draft.findings.warn(
            f"{quoted(names[number])} is not active, so it is left out.", groups[number][0].place("active")
        )
    after = order.without(inactive | order.needless_summaries())
    steps = tuple(_step(names[number], groups[number], after[number], product, draft) for number in after)
    draft.warn_of_blank_work({names[number]: groups[number] for number in after if number not in order.summaries})
    first = rows[0].rows.layout
    if not steps:
        draft.findings.error(f"{quoted(product)} has no active step. Make one active.", rows[0].place("active"))
    elif len(steps) > 1 and first.positions.keys().isdisjoint({"after", "successors", "sequence"}):
        draft.findings.warn(
            'there is no column "after", so each step can be done without the others. '
            "If some must come first, name them in such a column; if none must, add it blank.",
            first.grid.place(),
        )
    if stuck := _never_done(steps):
        draft.findings.warn(
            f"in {quoted(product)}, {listed_in_quotes(step.name for step in stuck)} can never be done, "
            "as each waits for itself or another of them. Check the after column.",
            stuck[0].place,
        )
    return TeardownSheet(product, steps)


def _by_step(rows: list[Row], draft: Draft) -> tuple[Names, list[list[Row]]]:
    """Numbered tasks may share a name. A row that only adds an output or a predecessor belongs to the one above."""
    names, groups = Names("step", draft.findings), list[list[Row]]()
    latest: dict[int, int] = {}
    for row in rows:
        first = names.add(row["step"], row.place("step"))
        number = latest.get(first, first)
        if number < len(groups) and row["id"] not in (None, groups[number][0]["id"]):
            is_apart = groups[number][-1].number + 1 != row.number
            if is_apart or any(row[column] is not None for column in ("cost", "minutes", "outline_level")):
                number = latest[first] = names.add(f"{row['step']} ({row['id']})", row.place("step"))
        if number == len(groups):
            groups.append([])
        groups[number].append(row)
    return names, groups


def _step(name: str, rows: list[Row], after: After, product: str, draft: Draft) -> Step:
    first = rows[0]
    if again := next((row for row in rows if row.rows is not first.rows), None):
        message = f"{quoted(product)} has a step {quoted(name)} already, at {first.place()}. Keep one."
        draft.findings.error(message, again.place("step"))
    cost, minutes, resource = draft.work(rows, name)
    return Step(
        name,
        after=after,
        releases=_releases(name, rows, draft),
        cost=cost,
        minutes=minutes,
        resource=resource,
        tool=draft.agreed(rows, "tool", name, ""),
        note=draft.agreed(rows, "note", name, ""),
        picture=_picture(draft.agreed(rows, "picture", name, ""), first, draft),
        place=first.place(),
    )


def _picture(name: str, row: Row, draft: Draft) -> str:
    """A picture that is missing changes no plan, and its path is kept for when it is there."""
    grid = row.rows.layout.grid
    if not name:
        return ""
    path = named_file(name, grid)
    if grid.folder is None:
        if not path:
            message = f"{quoted(name)} is not shown, since an uploaded table may name no file. Add that file too."
            draft.findings.note(message, row.place("picture"))
        return path
    try:
        picture_kind(Path(path))
    except NoPicture as why:
        draft.findings.note(f"{quoted(name)} is not shown, as {why}.", row.place("picture"))
    return path


def _releases(step: str, rows: list[Row], draft: Draft) -> tuple[Output, ...]:
    outputs: dict[tuple[str, float], float] = {}
    lines: dict[tuple[object, ...], tuple[object, ...]] = {}
    for row in rows:
        # Where a step has a row for each predecessor, each may repeat what comes out.
        link = row["after"], row["successors"]
        first = lines.setdefault((row["releases"], row["quantity"], row["yield"]), link)
        if any(link) and any(first) and link != first:
            continue
        if row["releases"] is None:
            if row.get("quantity", 1) not in (0, 1) or row.get("yield", 1) != 1:
                message = f"{quoted(step)} has a quantity or yield, but releases nothing. Name the item."
                draft.findings.warn(message, row.place("releases"))
            continue
        item = draft.item(row, "releases")
        if is_not_applicable(item) or item.casefold() in ("none", "nothing"):
            message = f"{quoted(item)} is read as an item. Leave the cell blank where nothing comes out."
            draft.findings.note(message, row.place("releases"))
        if ";" in item:
            message = f"{quoted(item)} is read as one item. Give each item that a step releases its own row."
            draft.findings.warn(message, row.place("releases"))
        key = item, row.get("yield", 1.0)
        if key in outputs:
            draft.findings.warn(
                f"{quoted(step)} releases {quoted(item)} on two rows, and both count. "
                "If that is meant, write one row with a quantity.",
                row.place("releases"),
            )
        outputs[key] = outputs.get(key, 0.0) + row.get("quantity", 1.0)
    return tuple(Output(item, quantity, share) for (item, share), quantity in outputs.items())


def _never_done(steps: Sequence[Step]) -> list[Step]:
    possible = set(Precedence([step.after for step in steps]).order())
    return [step for number, step in enumerate(steps) if number not in possible]


def steps_records(problem: Problem) -> Iterator[Record]:
    for sheet in problem.sheets:
        for step in sheet.steps:
            names = {"product": sheet.product, "step": step.name}
            after = "; ".join(" | ".join(sheet.steps[k].name for k in group) for group in step.after)
            work = work_cells(problem, step.cost, step.minutes, step.resource)
            first, *others = [{"releases": out.item, **output_cells(out)} for out in step.releases] or [{}]
            yield {
                **names,
                "after": after,
                **first,
                **work,
                "tool": step.tool,
                "note": step.note,
                "picture": step.picture,
            }
            yield from ({**names, **other} for other in others)
