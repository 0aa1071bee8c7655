"""Pictures of a product as its tables describe it: its joints, or its order of steps."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from takeapart.problem import Problem
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import Assembly, TeardownSheet
from takeapart.report import words
from takeapart.report.pictures.drawing import ACCENT, FAINT, HAZARD, SOFT, USED, WANTED, Drawing, label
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


def joints_diagram(problem: Problem, assembly: Assembly, marks: Marks) -> Diagram:
    large = len(assembly.joints) > 2 * READABLE
    undone: dict[str, float] = {}
    plan = marks.plan() if large or marks.show_plan else None
    for batch in plan.batches if plan else ():
        if batch.item == assembly.product:
            undone |= {joint: undone.get(joint, 0) + batch.amount for task in batch.tasks for joint in task.joints}
    joints = [joint for joint in assembly.joints if joint.name in undone or not (large and undone)][: 2 * READABLE]
    left_out = left_out_note(len(joints), len(assembly.joints), "joints", len(undone) if large else 0)
    items = {min(piece.parts): piece.item for piece in assembly.pieces if len(piece.parts) == 1}
    wanted = {row.item for row in problem.demand}

    drawing = Drawing(directed=False, ranksep=0.3, nodesep=0.4)
    for joint in joints:
        for part in joint.ends:
            if part not in drawing:
                name, item = assembly.parts[part], items[part]
                fill = WANTED if item in wanted else "white"
                drawing.node(part, label(name, item * (item != name)), fillcolor=fill, **item_style(problem, item))
        count = undone.get(joint.name, 0)
        after = ", ".join(assembly.joints[earlier].name for earlier in joint.after)
        work = work_text(joint.cost, joint.minutes, joint.guessed)
        text = label(joint.name, work, after and f"after {after}", times_text(count))
        colour = ACCENT if count else FAINT
        drawing.edge(*joint.ends, text, color=colour, penwidth=2 if count else 1.2)
    key = legend_text(
        ("Boxes are parts, and lines are joints", True),
        ("green: wanted", not wanted.isdisjoint(items.values())),
        ("blue: undone by the plan", bool(undone)),
        ("red: hazardous", any(problem.item(item).hazardous for item in items.values())),
    )
    drawing.caption(f"Joints of {assembly.product}", [key, left_out])
    return Diagram(drawing, left_out)


def steps_diagram(problem: Problem, sheets: Sequence[TeardownSheet], marks: Marks) -> Diagram:
    steps = [(sheet, number) for sheet in sheets for number in _in_order(sheet)]
    large = len(steps) > 2 * READABLE
    plan = marks.plan() if large or marks.show_plan else None
    counts = plan.operation_amounts if plan else {}
    used = [(sheet, k) for sheet, k in steps if (sheet.steps[k].name, sheet.product) in counts]
    shown = (used if large and used else steps)[: 2 * READABLE]
    left_out = left_out_note(len(shown), len(steps), "steps", len(used) if large else 0)

    drawing = Drawing(rankdir="LR", ranksep=0.4, nodesep=0.2)
    boxes: dict[str, list[object]] = {}
    hazards = choices = False
    done: defaultdict[tuple[str, str], float] = defaultdict(float)
    for row in problem.supply:
        for name in row.done:
            done[row.item, name] += row.quantity
    for sheet, number in shown:
        step = sheet.steps[number]
        count = counts.get((step.name, sheet.product), 0)
        gives = ", ".join(
            output.item + (output_text(output) and f" ({output_text(output)})") for output in step.releases
        )
        hazardous = any(problem.item(output.item).hazardous for output in step.releases)
        hazards |= hazardous
        units = done[sheet.product, step.name]
        before = f"already done on {words.counted(units, 'unit')}" if 0 < units < math.inf else ""
        text = label(
            step.name, gives and f"gives {gives}", work_text(step.cost, step.minutes), before, times_text(count)
        )
        colour = HAZARD if hazardous else ACCENT if count else SOFT
        drawing.node((sheet.product, number), text, color=colour, fillcolor=USED if count else "white")
        boxes.setdefault(sheet.product, []).append((sheet.product, number))
    for sheet, number in shown:
        for place, group in enumerate(sheet.steps[number].after):
            target: object = sheet.product, number
            earlier = [(sheet.product, step) for step in group if (sheet.product, step) in drawing]
            if len(group) > 1 and earlier:
                choices = True
                choice = sheet.product, number, place
                drawing.node(choice, label("", "or"), shape="circle", style="filled", fixedsize=True, width=0.26)
                drawing.edge(choice, target)
                boxes[sheet.product].append(target := choice)
            for key in earlier:
                drawing.edge(key, target, style="dashed" if len(group) > 1 else "solid")
    for product, keys in boxes.items() if len(sheets) > 1 else ():
        drawing.box(keys, product)
    legend = legend_text(
        ("An arrow points to the step that must wait", True),
        ("of dashed arrows one is enough", choices),
        ("blue: done by the plan", bool(used)),
        ("red: hazardous", hazards),
    )
    drawing.caption(f"Order of steps{f' for {sheets[0].product}' if len(sheets) == 1 else ''}", [legend, left_out])
    return Diagram(drawing, left_out)


def _in_order(sheet: TeardownSheet) -> Iterable[int]:
    """A valid order, then any steps that cannot be reached."""
    return dict.fromkeys([*Precedence.of(sheet).order(), *range(len(sheet.steps))])
