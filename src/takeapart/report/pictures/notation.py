"""What all diagrams share: their size limit, marks and captions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from takeapart.plan import Plan
from takeapart.problem import Problem
from takeapart.problem.products import Output
from takeapart.report import words
from takeapart.report.pictures.drawing import HAZARD, Drawing

READABLE = 80  # Operations. Twice as many steps or joints are as easy to read.


@dataclass(frozen=True)
class Diagram:
    drawing: Drawing
    left_out: str = ""  # Says so where only a part is drawn.


@dataclass(frozen=True)
class Marks:
    """`plan` is called only when the picture needs one. With none, a large picture shows what comes first."""

    plan: Callable[[], Plan | None]
    show_plan: bool = False
    labels: Mapping[str, float] | None = None


def left_out_note(drawn: int, total: int, noun: str, used: int) -> str:
    if drawn == total:
        return ""
    which = f"the first {drawn}" if not used else f"the {used}" if drawn == used else f"{drawn} of the {used:,}"
    which += " that the plan uses" * bool(used)
    return f"With {total:,} {noun} the whole is too large to read, so this shows {which}."


def item_style(problem: Problem, name: str) -> dict[str, object]:
    return {"fontcolor": HAZARD, "color": HAZARD} if name in problem.index and problem.item(name).hazardous else {}


def work_text(cost: float, minutes: float, guessed: bool = False) -> str:
    time = words.work_time(minutes, minutes * guessed)
    return ", ".join([f"cost {words.amount(cost)}"] * bool(cost) + [time] * bool(minutes))


def times_text(count: float) -> str:
    return "" if not count else "done once" if count == 1 else f"done {words.amount(count)} times"


def output_text(output: Output) -> str:
    figures = [f"× {words.amount(output.quantity)}"] * (output.quantity != 1)
    return ", ".join(figures + [f"{words.percent(output.yield_)} good"] * (output.yield_ != 1))


def legend_text(*entries: tuple[str, bool]) -> str:
    text = "; ".join(entry for entry, applies in entries if applies)
    return text and f"{text[0].upper()}{text[1:]}."
