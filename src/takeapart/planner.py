"""From a problem to a checked plan."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from takeapart.batching.few_batches import with_few_batches, within_batch_limits
from takeapart.checked_search import checked_search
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
from takeapart.paper.assumptions import check_assumptions
from takeapart.paper.heuristic import greedy_plan
from takeapart.paper.upper_bound import label_plan
from takeapart.plan import Plan
from takeapart.plan.explanations import Round
from takeapart.plan.progress import Progress, Stop, within_gap
from takeapart.problem import Problem
from takeapart.search.exact import SearchResult
from takeapart.search.unlimited_offers import refuse_endless_profit

GAP = 1e-4
TIME_LIMIT = 30.0
FEW_BATCHES = 15  # A plan with no more stays the exact best, unless a wider gap is asked for.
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
            network = graphs.network(problem, clock.watch, listed=method != "exact")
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


def _exact(network: Network, gap: float, clock: Clock, explain: bool) -> Plan:
    clock.phase("building the program")
    plan, chosen, result, stop = checked_search(network, gap, clock)
    problem, program = network.problem, result.program
    unit, fewest, least = program.money.unit, result.shortage_proven, plan.amount_short
    stop = _why_unproven(plan, result, stop, gap)

    clock.phase("explaining")
    # Far from the best plan, the reason for a shortage is that the search was cut short.
    if fewest and within_gap(plan.net_cost, result.bound, max(gap, 0.2)):
        plan = with_reasons(plan, program, result.x, result.proven(0.0), clock.share_of_rest(0.5))
    worth = worths(result, clock.share_of_rest(0.5)) if explain else ()

    clock.phase("batching")
    plan, chosen = within_batch_limits(problem, plan, chosen, gap, clock.share_of_rest(0.6))
    # The bound is for plans that are no shorter.
    bound, fewest = (result.bound, fewest) if plan.amount_short <= least + 1e-9 else (-math.inf, False)
    # Its program, the check of its plan and the saving each take about as long as the first check did.
    if (checking := clock.seconds["checking"]) < max(0.3, clock.left / 2.5):
        with clock.reserving(1.3 * checking):
            plan = with_few_batches(problem, plan, chosen, _to_spend(plan, bound, gap), clock.share_of_rest(0.9))
    proven = fewest and within_gap(plan.net_cost, bound, gap, unit)
    return replace(
        plan,
        status="short" if plan.units_short else "optimal" if proven else "feasible",
        bound=min(round(bound, 8), plan.net_cost) + 0.0 if math.isfinite(bound) else None,
        shortage_proven=fewest,
        stopped="" if proven else stop,
        worth=() if _limit_binds(plan) else worth,
    )


def _why_unproven(plan: Plan, result: SearchResult, stop: Stop, gap: float) -> Stop:
    program, fewest = result.program, result.shortage_proven
    if fewest and within_gap(plan.net_cost, result.bound, gap, program.money.unit):
        return ""
    imprecise = program.wide or (fewest and within_gap(plan.net_cost, result.bound, gap + 1e-6))
    return stop or ("precision" if imprecise else "no progress" if result.stalled else "time limit")


def _limit_binds(plan: Plan) -> bool:
    return bool(plan.batch_limit and (plan.batch_limit.extra_cost > 0 or plan.batch_limit.extra_short))


def _to_spend(plan: Plan, bound: float, gap: float) -> float:
    """On fewer batches: what the gap has left, or the whole gap where there is no proof to lose."""
    if (gap <= GAP and len(plan.batches) <= FEW_BATCHES) or _limit_binds(plan):
        return 0.0
    if not within_gap(plan.net_cost, bound, gap):
        return gap * abs(plan.net_cost)
    gap *= 0.999
    return max(0.0, bound / (1 - gap if bound > 0 else 1 + gap) - plan.net_cost)


def screen(problem: Problem, max_operations: int = MAX_OPERATIONS) -> tuple[Fault, ...]:
    """The warnings that only the graph shows. Raises InputError for profit without end."""
    network = GraphCache(max_operations).network(with_half_done_items(problem))
    refuse_endless_profit(build_program(network), Clock())
    return graph_warnings(network)
