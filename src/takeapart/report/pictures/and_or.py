"""The picture of the AND/OR graph, with tests, builds and substitutes."""

from collections.abc import Sequence
from itertools import compress, islice
from typing import Any

from takeapart.graph.andor import AndOrGraph, Operation
from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.problem import Problem
from takeapart.problem.products import Build, Output
from takeapart.problem.stock import Substitute
from takeapart.report import words
from takeapart.report.pictures.drawing import ACCENT, FAINT, SOFT, WANTED, WHOLE, Drawing, label
from takeapart.report.pictures.notation import (
    READABLE,
    Diagram,
    Marks,
    item_style,
    left_out_note,
    legend_text,
    output_text,
    times_text,
    work_text,
)


def and_or_diagram(problem: Problem, graph: AndOrGraph, product: str | None, marks: Marks) -> Diagram:
    large = graph.operations > READABLE
    plan = marks.plan() if large or marks.show_plan else None
    used = _used_operations(plan, product) if plan else {}
    operations = list(islice([operation for operation, _ in used.values()] if large and used else graph, READABLE))
    left_out = left_out_note(len(operations), graph.operations, "operations", len(used) if large else 0)
    picture = _Picture(problem, marks, operations, used)
    for number, operation in enumerate(operations):
        picture.add_operation(number, operation)
    builds = [build for build in problem.builds if product in (None, build.product) or picture.is_near(build)]
    for build in builds[:READABLE]:
        picture.add_build(build)
    substitutes = [row for row in problem.substitutes if product is None or row.item in picture.drawing]
    for row in substitutes[:READABLE]:
        picture.add_substitute(row)
    linked = bool(builds or picture.tests) and picture.add_sheets()

    drawing = picture.drawing
    guessed = [
        one.product for one in problem.assemblies if one.product in drawing and any(j.guessed for j in one.joints)
    ]
    notes = [
        "Choose one operation under a box (OR); it gives all that its tied arrows point to (AND)." * bool(operations),
        legend_text(
            ("A diamond is a test, which gives one grade", any(one.name in picture.tests for one in operations)),
            ("a square is a build, which takes all its parts", bool(builds)),
            ("a dashed arrow leads from a substitute", bool(substitutes)),
            ("a dotted one to what a teardown sheet gives", linked),
        ),
        legend_text(
            ("Green: wanted", any(name in drawing for name in picture.wanted)),
            ("blue: used by the plan", bool(used or picture.built)),
            ("red: hazardous", any(item.hazardous and item.name in drawing for item in problem.items)),
            ("a label is the least cost to reach a box", marks.labels is not None),
        ),
        f"The minutes of {listed(guessed)} include guesses from the CAD model." * bool(guessed),
    ]
    more = (
        left_out_note(min(len(rows), READABLE), len(rows), noun, 0)
        for rows, noun in ((builds, "builds"), (substitutes, "substitutes"))
    )
    left_out = " ".join(filter(None, (left_out, *more)))
    drawing.caption(f"AND/OR graph{f' of {product}' if product else ''}", [*notes, left_out])
    return Diagram(drawing, left_out)


Used = dict[tuple[str, str], tuple[Operation, float]]


class _Picture:
    def __init__(self, problem: Problem, marks: Marks, operations: Sequence[Operation], used: Used) -> None:
        self.problem, self.marks, self.used = problem, marks, used
        self.drawing = Drawing(ranksep=0.3, nodesep=0.22)
        table = problem.operations
        self.named = set(compress(table.names, (~table.from_bom & ~table.is_test).tolist()))
        self.tests = set(compress(table.names, table.is_test.tolist()))
        self.wanted = {row.item for row in problem.demand}
        self.made = {output.item for operation in operations for output in operation.outputs}
        if problem.builds or self.tests:
            self.made |= {build.product for build in problem.builds} | {output.item for _, output in problem.releases()}
        self.touched = {name for one, _ in used.values() for name in (one.input, *(part.item for part in one.outputs))}
        self.built: dict[tuple[str, str], float] = {}
        self.standing_in: set[tuple[str, str]] = set()
        if marks.show_plan and (problem.builds or problem.substitutes) and (plan := marks.plan()):
            self.built = plan.operation_amounts
            taken = [one for lines in (plan.batches, plan.deliveries) for line in lines for one in line.substitutions]
            self.standing_in = {(one.item, one.substitute) for one in taken}
            self.touched |= {one.substitute for one in taken}
            self.touched |= {name for one in plan.batches if one.parts for name in (one.item, *one.inputs)}

    def add_item(self, name: str) -> None:
        if name not in self.drawing:
            problem, labels = self.problem, self.marks.labels
            reached = f"label {words.amount(labels[name])}" if labels and name in labels else ""
            duty = "must be opened" * (name in problem.index and problem.item(name).must_open)
            style = item_style(problem, name) | ({"color": ACCENT, "penwidth": 1.6} if name in self.touched else {})
            fill = WANTED if name in self.wanted else WHOLE if name not in self.made else "white"
            self.drawing.node(name, label(name, reached, duty, colour=ACCENT), fillcolor=fill, **style)

    def _line(self, count: float) -> dict[str, Any]:
        return {"color": ACCENT if count else FAINT if self.used else SOFT, "penwidth": 2 if count else 1}

    def add_operation(self, number: int, operation: Operation) -> None:
        drawing, is_test = self.drawing, operation.name in self.tests
        for name in operation.input, *(output.item for output in operation.outputs):
            self.add_item(name)
        count = self.used[key][1] if (key := (operation.name, operation.input)) in self.used else 0
        line, work = self._line(count), work_text(operation.cost, sum(operation.minutes.values()))
        name = "test" if is_test else operation.name * (operation.name in self.named)
        shape = _symbol("diamond", 0.2) if is_test else {"shape": "point", "height": 0.05}
        drawing.node(number, "", color=line["color"], fillcolor=line["color"], **shape)
        drawing.edge(
            operation.input, number, label(name, work, times_text(count), width=18), arrowhead="none", weight=3, **line
        )
        for output in operation.outputs:
            share = words.percent(output.quantity) if is_test else output_text(output)
            drawing.edge(number, output.item, label("", share), minlen=2, **line)
        if len(operation.outputs) > 1 and not is_test:
            drawing.tie(number, line["color"])

    def is_near(self, build: Build) -> bool:
        names = [build.product, *(name for part, _ in build.parts for name in self.problem.stand_ins(part))]
        return any(name in self.drawing for name in names)

    def add_build(self, build: Build) -> None:
        count = self.built.get((build.name, ""), 0)
        line = self._line(count)
        self.drawing.node(build, "", color=line["color"], fillcolor=line["color"], **_symbol("square", 0.13))
        for part, quantity in build.parts:
            self.add_item(part)
            self.drawing.edge(
                part, build, label("", output_text(Output(part, quantity))), arrowhead="none", minlen=2, **line
            )
        self.add_item(build.product)
        text = label(
            "build", work_text(build.cost, build.minutes), output_text(build.output), times_text(count), width=18
        )
        self.drawing.edge(build, build.product, text, weight=3, **line)

    def add_substitute(self, row: Substitute) -> None:
        self.add_item(row.substitute)
        self.add_item(row.item)
        self.drawing.edge(
            row.substitute,
            row.item,
            style="dashed",
            constraint=False,
            **self._line((row.item, row.substitute) in self.standing_in),
        )

    def add_sheets(self) -> bool:
        """Links each `steps` product to those of its parts that are drawn, so that the way to a build shows."""
        links: dict[tuple[str, str], None] = {}
        for sheet in self.problem.sheets:
            links |= {
                (sheet.product, o.item): None for step in sheet.steps for o in step.releases if o.item in self.drawing
            }
        for product, item in islice(links, 2 * READABLE):
            self.add_item(product)
            self.drawing.edge(product, item, style="dotted", minlen=2)
        return bool(links)


def _symbol(shape: str, size: float) -> dict[str, Any]:
    return {"shape": shape, "style": "filled", "fixedsize": True, "width": size, "height": size}


def _used_operations(plan: Plan, product: str | None) -> Used:
    """With their counts, the largest batches first; for one product, those on it and on what it gives."""
    counts, used = plan.operation_amounts, {}
    within = {product}
    for batch in plan.batches:
        if batch.item in within:
            within.update(output.item for task in batch.tasks for output in task.outputs)
    for batch in sorted(plan.batches, key=lambda batch: -batch.amount):
        for task in batch.tasks if batch.form not in ("steps", "builds") else ():
            if product is None or batch.item in within or (batch.form == "operations" and task.input in within):
                outputs = (*task.outputs, *map(Output, task.pieces))
                operation = Operation(task.operation, task.input, outputs, task.cost, {"": task.minutes})
                used[task.operation, task.input] = operation, counts[task.operation, task.input]
    return used
