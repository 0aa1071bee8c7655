"""A plan's options as a request gives them, and the making of that plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from takeapart.batching.few_batches import with_batch_limit
from takeapart.errors import InputError
from takeapart.plan import Plan
from takeapart.planner import GAP, TIME_LIMIT, check_options, solve
from takeapart.problem import Problem
from takeapart.report import words
from takeapart.report.changes import changes
from takeapart.report.page.render import article
from takeapart.risk.confidence import read_confidence, solve_safely
from takeapart.risk.estimates import with_quick_risk
from takeapart.web.runs import Run

LONGEST_SOLVE = 3600


@dataclass(frozen=True)
class Options:
    time_limit: float
    confidence: float | None
    gap: float
    max_batches: int | None
    method: str

    @classmethod
    def of(cls, asked: Mapping[str, Any]) -> "Options":
        limit, gap, most = asked.get("time_limit", TIME_LIMIT), asked.get("gap", GAP), asked.get("max_batches")
        if type(limit) not in (int, float) or not 0 < limit <= LONGEST_SOLVE:
            raise InputError(f"Give a time limit in seconds, above 0 and up to {LONGEST_SOLVE:,}.")
        if type(gap) not in (int, float) or not 0 <= gap < 1:
            raise InputError("Give a gap from 0% to below 100%.")
        if most is not None and (type(most) is not int or most < 1):
            raise InputError("Give the most batches as a whole number from 1, or leave it blank.")
        typed, method = str(asked.get("confidence", "")), str(asked.get("method", "exact"))
        confidence = read_confidence(typed) if typed.strip("% ") else None
        check_options(method, gap, limit)
        if confidence and method != "exact":
            raise InputError("A safe plan needs the exact method. Choose that, or leave the confidence blank.")
        return cls(limit, confidence, gap, most, method)


def make_plan(run: Run, problem: Problem, options: Options, previous: Plan | None) -> tuple[Plan, dict[str, Any]]:
    """With its headline, and its report, which says what has changed since the previous plan."""
    problem = with_batch_limit(problem, options.max_batches)
    confidence = options.confidence
    planning = partial(solve_safely, problem, confidence) if confidence else partial(solve, problem, options.method)
    plan = planning(
        options.gap,
        options.time_limit,
        progress=lambda report: setattr(run, "progress", words.progress(report, problem.currency)),
        cancel=run.cancel,
    )
    run.progress = "Writing the report"
    plan = with_quick_risk(problem, plan)
    changed = changes(previous, plan) if previous else None
    return plan, {"headline": words.headline(plan), "report": article(plan, run.name, changed)}
