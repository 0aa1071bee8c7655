"""As much of a plan as fits one screen."""

from rich.console import Console, Group, RenderableType
from rich.text import Text

from takeapart.plan import Plan
from takeapart.report.terminal.layout import and_more, spaced, text
from takeapart.report.terminal.plan import Report, batch_line
from takeapart.report.words import counted

LINES, COLUMNS = 24, 80
MORE = "Add --full for the steps, parts and money, or -o plan.html for the whole report."


def plan_screen(plan: Plan) -> RenderableType:
    """A small plan whole. Of any other, the answer, and a line for each batch while there is room."""
    report = Report(plan)
    whole = report.whole("")
    if not report.cut and _height(whole) <= LINES:
        return whole
    for report.most in 8, 4, 2, 1:
        answer = report.answer(brief=True)
        if (room := LINES - _height(answer) - 2) >= 0:
            break
    batches = _batches(plan, room - 2)
    count = counted(len(plan.batches), "batch", "batches")
    unlisted = f"The plan has {count}. Add --full for more, or -o plan.html for all."
    return spaced([answer, *batches, text(MORE if batches or not plan.batches else unlisted, "dim")])


def _batches(plan: Plan, room: int) -> list[RenderableType]:
    shown = plan.batches if len(plan.batches) <= room else plan.batches[: max(room - 1, 0)]
    if not shown:
        return []
    lines: list[Text] = []
    for number, batch in enumerate(shown, 1):
        line = text(f"{number:>{len(str(len(shown)))}}. ") + batch_line(batch)
        line.no_wrap, line.overflow = True, "ellipsis"
        lines.append(line)
    return [Group(text("Batches, in order", "bold"), *lines, *and_more(len(plan.batches) - len(shown), " batches"))]


def _height(block: RenderableType) -> int:
    return len(Console(width=COLUMNS, legacy_windows=False).render_lines(block))
