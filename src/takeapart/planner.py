"""From a problem to a checked plan."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.errors import Fault, InputError, PlanError
from takeapart.explain.reasons import with_reasons
from takeapart.explain.saving import saving
from takeapart.explain.worth import worths
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.graph.joints.fragment import graph_warnings
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.graph.network import Network
from takeapart.ledger.replay import replay
from takeapart.model.constraints import build_program
from takeapart.model.decisions import decisions
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.program import Program
from takeapart.model.solutions import feasible_solution, open_nothing
from takeapart.paper.assumptions import check_assumptions
from takeapart.paper.heuristic import greedy_plan
from takeapart.paper.upper_bound import label_plan
from takeapart.plan import Plan
from takeapart.plan.explanations import Round
from takeapart.plan.progress import Progress, Stop, within_gap
from takeapart.problem import Problem
from takeapart.search.alternatives import best_plan
from takeapart.search.exact import SearchResult
from takeapart.search.large_limits import with_large_limits_lifted
from takeapart.search.needless_work import without_needless_work
from takeapart.search.rounding import rounded_down
from takeapart.search.unlimited_offers import refuse_endless_profit

GAP = 1e-4
TIME_LIMIT = 30.0
METHODS = ("exact", "heuristic", "labels")


def solve(
    problem: Problem,
    method: str = "exact",
    gap: float = GAP,
    time_limit: float = TIME_LIMIT,
    *,
    max_operations: int = MAX_OPERATIONS,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Plan:
    """The plan that is short of the least required demand, and then has the least net cost.

    The exact method stops once its plan is proven within `gap` (a share of the net cost). At `time_limit`
    seconds, on Ctrl-C or once `cancel` is set, it returns the best plan so far. The paper's two methods,
    `heuristic` and `labels`, prove nothing, and raise PlanError where they find no plan.
    """
    check_options(method, gap, time_limit)
    return solve_with(GraphCache(max_operations), problem, method, gap, Clock(time_limit, progress, cancel))


def check_options(method: str, gap: float, time_limit: float) -> None:
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". Use exact, heuristic or labels.')
    if not 0 <= gap < 1:
        raise InputError(f"The gap is {gap:g}. Give a share from 0 to below 1, such as 0.01 for 1%.")
    if not time_limit > 0:
        raise InputError(f"The time limit is {time_limit:g}. Give a number of seconds above 0.")


def solve_with(
    graphs: GraphCache, problem: Problem, method: str, gap: float, clock: Clock, *, explain: bool = True
) -> Plan:
    """For many related solves: the graphs are shared, and without `explain` there is no worth or saving."""
    if method != "exact":
        check_assumptions(problem, method)
    problem = with_half_done_items(problem)
    with clock.catching_ctrl_c():
        try:
            clock.phase("building the graph")
            network = graphs.network(problem, clock.watch)
            plan = _exact(network, gap, clock, explain) if method == "exact" else _paper(network, method, clock)
        except OutOfTime:
            ending = "was interrupted" if clock.stop == "interrupted" else "reached its time limit"
            raise PlanError(f"The search {ending} before it had a plan. Give it longer with --time-limit.") from None
        plan = replace(
            plan, saving=saving(network, plan) if explain else None, warnings=(*plan.warnings, *graph_warnings(network))
        )
    clock.phase("")
    return replace(plan, method=method, seconds=dict(clock.seconds))


def _paper(network: Network, method: str, clock: Clock) -> Plan:
    clock.phase("labelling")
    rounds: tuple[Round, ...] = ()
    if method == "labels":
        chosen = label_plan(network, clock)
    else:
        chosen, rounds = greedy_plan(network, clock)
    return replace(replay(network.problem, chosen), rounds=rounds)


class _Found(NamedTuple):
    plan: Plan
    result: SearchResult
    stop: Stop


def _exact(network: Network, gap: float, clock: Clock, explain: bool) -> Plan:
    clock.phase("building the program")
    lifted = with_large_limits_lifted(network, clock)
    found = None
    if lifted is not network.problem:
        # It allows every plan that the tables do, so its bound holds. The ledger says if its plan keeps to them.
        with suppress(InputError, PlanError), clock.reserving(clock.left / 10):
            found = _checked_search(replace(network, problem=lifted), network.problem, gap, clock)
    # The real limits can settle what had to be assumed without them.
    if not found or (not found.result.proven(gap) and not found.stop and found.result.program.bounds.assumed):
        given = _checked_search(network, network.problem, gap, clock)
        found = given if not found or given.result.proven(gap) else found
    plan, result, stop = found
    program, x = result.program, result.x

    clock.phase("explaining")
    finishing = clock.share_of_rest(1.0)
    fewest = result.shortage_proven
    imprecise = program.wide or (fewest and within_gap(plan.net_cost, result.bound, gap + 1e-6))
    proven = fewest and within_gap(plan.net_cost, result.bound, gap, program.money.unit)
    # Far from the best plan, the reason for a shortage is that the search was cut short.
    if fewest and within_gap(plan.net_cost, result.bound, max(gap, 0.2)):
        plan = with_reasons(plan, program, x, result.proven(0.0), finishing.share_of_rest(0.8))
    return replace(
        plan,
        status="short" if plan.units_short else "optimal" if proven else "feasible",
        bound=min(round(result.bound, 8), plan.net_cost) + 0.0 if math.isfinite(result.bound) else None,
        shortage_proven=fewest,
        stopped=""
        if proven
        else stop or ("precision" if imprecise else "no progress" if result.stalled else "time limit"),
        worth=worths(result, finishing) if explain else (),
    )


def _checked_search(network: Network, given: Problem, gap: float, clock: Clock) -> _Found:
    with clock.reserving(_finishing_time(given, clock)):
        result = best_plan(network, gap, clock)
        stop = clock.stop
    clock.phase("checking")
    program = result.program
    x = without_needless_work(program, result.x, clock.share_of_rest(0.5))
    try:
        return _Found(_replayed(given, program, x), replace(result, x=x), stop)
    except PlanError:
        if not program.wide or network.problem is not given:
            raise
    # Rounding has put the fractions out of the ledger's reach. Whole units are exact at any size.
    whole = rounded_down(program, x, Objective(1.0, shortage_penalty(program)).model(program), clock.share_of_rest(0.5))
    whole = None if whole is None else feasible_solution(program, whole)
    x = open_nothing(program) if whole is None else whole
    bound = result.bound if program.shortage(x) <= result.short else -math.inf
    return _Found(_replayed(given, program, x), replace(result, x=x, bound=bound), stop)


def _replayed(problem: Problem, program: Program, x: Floats) -> Plan:
    plan = replay(problem, decisions(program, x))
    if not _agrees(plan, program, x):
        raise PlanError("The solver's plan and the ledger disagree on the net cost. This is a fault in takeapart.")
    return plan


def _agrees(plan: Plan, program: Program, x: Floats) -> bool:
    """Up to the rounding of the sums, and the billionth of a unit that stock is counted to."""
    model = program.model()
    turnover = abs(model.offset) + float(np.abs(model.cost * x).sum())
    allowed = 1e-11 * turnover + 1e-8 * (1 + program.money.most) + 1e-5 * program.money.unit
    return math.isclose(plan.net_cost, model.objective(x), rel_tol=1e-7, abs_tol=allowed)


def _finishing_time(problem: Problem, clock: Clock) -> float:
    """What to keep back from the search for checking and explaining its plan."""
    steps = sum(len(sheet.steps) for sheet in problem.sheets) * len(problem.periods)
    return min(0.3 * clock.left, 1.0 + 5e-5 * steps)


def screen(problem: Problem, max_operations: int = MAX_OPERATIONS) -> tuple[Fault, ...]:
    """The warnings that only the graph shows. Raises InputError for too large a graph, or profit without end."""
    network = GraphCache(max_operations).network(with_half_done_items(problem))
    refuse_endless_profit(build_program(network), Clock())
    return graph_warnings(network)
