"""Plan what to open, how far and in what order, from returns and demand for parts."""

from takeapart.errors import InputError, PlanError
from takeapart.ledger.saved import check_plan
from takeapart.paper.reach import reach
from takeapart.plan import Plan
from takeapart.planner import solve
from takeapart.problem import Problem
from takeapart.results.update import update
from takeapart.risk.confidence import solve_safely
from takeapart.risk.estimates import with_risk
from takeapart.scenarios.study import compare_scenarios
from takeapart.tables.read import read
from takeapart.writer import notebook_view, write

Plan._repr_html_ = notebook_view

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
