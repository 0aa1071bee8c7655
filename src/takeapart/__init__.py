"""Plan what to open, how far and in what order, from returns and demand for parts."""

from typing import TYPE_CHECKING, Any

from takeapart.memory import without_garbage_collection

with without_garbage_collection():
    from takeapart.errors import InputError, PlanError
    from takeapart.ledger.saved import check_plan
    from takeapart.paper.reach import reach
    from takeapart.plan import Plan
    from takeapart.planner import solve
    from takeapart.problem import Problem
    from takeapart.risk.confidence import solve_safely
    from takeapart.risk.estimates import with_risk
    from takeapart.tables.read import read

if TYPE_CHECKING:
    from takeapart.results.update import update
    from takeapart.scenarios.study import compare_scenarios
    from takeapart.writer import write

__all__ = [
    "InputError",
    "Plan",
    "PlanError",
    "Problem",
    "check_plan",
    "compare_scenarios",
    "reach",
    "read",
    "solve",
    "solve_safely",
    "update",
    "with_risk",
    "write",
]


def __getattr__(name: str) -> Any:
    """A plan needs none of these, and starts sooner without them."""
    if name not in __all__:
        raise AttributeError(f"module 'takeapart' has no attribute {name!r}")
    from takeapart.results.update import update
    from takeapart.scenarios.study import compare_scenarios
    from takeapart.writer import write

    globals().update(update=update, compare_scenarios=compare_scenarios, write=write)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def _notebook_view(plan: Plan) -> str:
    from takeapart.report.page.render import render

    return render("notebook.html", plan=plan)


Plan._repr_html_ = _notebook_view
