"""The search for the best plan, with that plan checked by the ledger."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.decisions import Decisions
from takeapart.errors import InputError, PlanError
from takeapart.graph.network import Network
from takeapart.ledger.replay import replay
from takeapart.model.decisions import decisions
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.program import Program
from takeapart.model.solutions import feasible_solution, open_nothing
from takeapart.plan import Plan
from takeapart.plan.progress import Stop
from takeapart.problem import Problem
from takeapart.search.alternatives import best_plan
from takeapart.search.exact import SearchResult
from takeapart.search.large_limits import with_large_limits_lifted
from takeapart.search.needless_work import without_needless_work
from takeapart.search.rounding import rounded_down


class Found(NamedTuple):
    plan: Plan
    decisions: Decisions
    result: SearchResult
    stop: Stop


def checked_search(network: Network, gap: float, clock: Clock) -> Found:
    lifted = with_large_limits_lifted(network, clock)
    found = None
    if lifted is not network.problem:
        # It allows every plan that the tables do, so its bound holds. The ledger says if its plan keeps to them.
        with suppress(InputError, PlanError), clock.reserving(clock.left / 10):
            found = _search(replace(network, problem=lifted), network.problem, gap, clock)
    # The real limits can settle what had to be assumed without them.
    if not found or (not found.result.proven(gap) and not found.stop and found.result.program.bounds.assumed):
        given = _search(network, network.problem, gap, clock)
        found = given if not found or given.result.proven(gap) else found
    return found


def _search(network: Network, given: Problem, gap: float, clock: Clock) -> Found:
    with clock.reserving(_finishing_time(given, clock)):
        result = best_plan(network, gap, clock)
        stop = clock.stop
    clock.phase("checking")
    program = result.program
    searched = len(program.step_counts)
    x = without_needless_work(program, result.x, clock.share_of_rest(0.5))
    try:
        found = Found(*_replayed(given, program, x), replace(result, x=x), stop)
        # These repeat what other columns can do, and would slow every explanation.
        program.close([column for one in program.step_counts[searched:] for column in one.columns])
        return found
    except PlanError:
        if not program.wide or network.problem is not given:
            raise
    # Rounding has put the fractions out of the ledger's reach. Whole units are exact at any size.
    whole = rounded_down(program, x, Objective(1.0, shortage_penalty(program)).model(program), clock.share_of_rest(0.5))
    whole = None if whole is None else feasible_solution(program, whole)
    x = open_nothing(program) if whole is None else whole
    bound = result.bound if program.shortage(x) <= result.short else -math.inf
    return Found(*_replayed(given, program, x), replace(result, x=x, bound=bound), stop)


def _replayed(problem: Problem, program: Program, x: Floats) -> tuple[Plan, Decisions]:
    plan = replay(problem, chosen := decisions(program, x))
    if not _agrees(plan, program, x):
        raise PlanError("The solver's plan and the ledger disagree on the net cost. This is a fault in takeapart.")
    return plan, chosen


def _agrees(plan: Plan, program: Program, x: Floats) -> bool:
    """Up to the rounding of the sums, and the billionth of a unit that stock is counted to."""
    model = program.model()
    turnover = abs(model.offset) + float(np.abs(model.cost * x).sum())
    allowed = 1e-11 * turnover + 1e-8 * (1 + program.money.most) + 1e-5 * program.money.unit
    return math.isclose(plan.net_cost, model.objective(x), rel_tol=1e-7, abs_tol=allowed)


def _finishing_time(problem: Problem, clock: Clock) -> float:
    """What to keep back from the search for checking, explaining and batching its plan."""
    steps = sum(len(sheet.steps) * (3 if sheet.has_alternatives else 1) for sheet in problem.sheets)
    steps *= len(problem.periods)
    # The ledger checks every split against every part.
    steps += sum(len(assembly.parts) * (40 + len(assembly.parts)) for assembly in problem.assemblies) // 20
    if any(item.max_batches for item in problem.items):
        return clock.left / 2
    return min(0.5 * clock.left, min(1.0, 0.05 * clock.left) + 8e-5 * steps)
