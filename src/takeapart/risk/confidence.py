"""The search for a cheap plan that meets each required order with a given chance."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from takeapart.clock import Clock
from takeapart.errors import InputError, PlanError
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.phrases import quoted
from takeapart.plan import Plan
from takeapart.plan.progress import Progress, Stop, within_gap
from takeapart.plan.risk import Safety
from takeapart.planner import GAP, TIME_LIMIT, check_options, solve_with
from takeapart.problem import Problem
from takeapart.risk.candidates import Candidate, Candidates
from takeapart.risk.runs import ItemPeriod
from takeapart.risk.safety_stock import (
    Assumptions,
    SafePlan,
    SafetyStocks,
    plan_with_safety_stocks,
    safety_stock_penalty,
    with_fewer_arrivals,
    with_lower_yields,
)
from takeapart.risk.yields import has_losses

MOST_CONFIDENCE = 0.999
_ROUNDS = 40
_LEAST_STEP = 0.01  # A safety stock this far above what a plan has to spare rules that plan out.


def solve_safely(
    problem: Problem,
    confidence: float | str,
    gap: float = GAP,
    time_limit: float = TIME_LIMIT,
    *,
    max_operations: int = MAX_OPERATIONS,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Plan:
    """A plan that opens or buys enough extra to meet each required order with the chance `confidence`.

    Its `risk` holds the fresh runs that confirm this, and `risk.safety` the extra cost and any orders for
    which that chance was not reached. The time limit is for the whole search. 0.95, 95 and "95%" are the same.
    """
    check_options("exact", gap, time_limit)
    share = read_confidence(confidence)
    clock = Clock(time_limit, progress, cancel)
    with clock.catching_ctrl_c():
        return _Search(with_half_done_items(problem), share, gap, GraphCache(max_operations), clock).run()


def read_confidence(typed: float | str) -> float:
    """The share that 0.95, 95 and "95%" all mean."""
    text = (typed if isinstance(typed, str) else repr(float(typed)).removesuffix(".0")).strip()
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        number = 0.0
    share = round(number / 100, 9) if number > 1 else number
    if number == 1 and not text.endswith("%"):
        fault = "could mean 1% or 100%, and no number of runs can confirm 100%"
    elif number == 100:
        fault = "asks for certainty, which no number of runs can confirm"
    elif 0 < number <= 1 and text.endswith("%"):
        fault = "is too low to be meant as a percentage"
    elif not 0 < share <= MOST_CONFIDENCE:
        fault = "is no chance that can be planned for"
    else:
        return share
    raise InputError(
        f"The confidence {quoted(text)} {fault}. Give a chance up to {MOST_CONFIDENCE:.1%}, such as 95%, 95 or 0.95."
    )


class _Search:
    """Safety stocks grow until the runs pass, and are then trimmed. That is repeated under other assumptions."""

    def __init__(self, problem: Problem, confidence: float, gap: float, graphs: GraphCache, clock: Clock) -> None:
        self.problem, self.confidence, self.gap = problem, confidence, gap
        self.graphs, self.clock = graphs, clock
        self.candidates = Candidates(problem, confidence, clock)
        self.capped: set[ItemPeriod] = set()  # Where the solver could not make a safety stock.
        self.given_up: set[ItemPeriod] = set()
        self.cut_short = False
        self.round_seconds = self.solving_seconds = self.solved_at = 0.0
        clock.phase("planning on expected yields")
        self.may_arrive_short = any(row.at_least is not None for row in problem.supply)
        self.expected = self.first_plan()
        building, checking = (self.expected.seconds.get(one, 0.0) for one in ("building the program", "checking"))
        self.least_seconds = 3 * (building + checking)  # A solve with less has no time to search.
        self.penalty = safety_stock_penalty(problem, self.expected)
        self.candidates.add(self.expected)
        self.judging_seconds = checking + clock.elapsed - self.solved_at  # To replay and simulate the latest plan.

    @property
    def best(self) -> Candidate:
        return self.candidates.best

    def first_plan(self) -> Plan:
        """On expected yields. Most of the time is kept for adding safety, unless that leaves too little to plan."""
        problem = self.problem
        if any(row.required for row in problem.demand) and (self.may_arrive_short or has_losses(problem)):
            with suppress(PlanError):
                plan = self.solve(problem, self.clock.left / 4, explain=True)
                if plan.batches or plan.stopped != "time limit":
                    return plan
        self.cut_short = False
        return self.solve(problem, 0.9 * self.clock.left, explain=True)  # The rest is for its simulation.

    def solve(self, problem: Problem, seconds: float, explain: bool = False) -> Plan:
        clock = Clock(seconds, cancel=self.clock.cancel)
        plan = solve_with(self.graphs, problem, "exact", self.gap, clock, explain=explain)
        self.cut_short |= plan.stopped == "time limit"
        self.solving_seconds, self.solved_at = clock.elapsed, self.clock.elapsed
        return plan

    def solve_again(self, problem: Problem) -> Plan:
        self.check_time()
        left = self.clock.left - self.judging_seconds
        return self.solve(problem, min(left, max(left / 6, self.least_seconds)))

    def check_time(self) -> None:
        """A plan is of no use unless there is time to judge it too."""
        if self.clock.left <= min(self.least_seconds, self.solving_seconds) + self.judging_seconds:
            self.cut_short = True
            raise PlanError("The time is up.")

    def run(self) -> Plan:
        if self.best.missed and not self.best.risk.certain:
            self.clock.phase("adding safety")
            assumptions = Assumptions(self.problem)
            self.search(assumptions)
            for vary in self.variations():
                before = self.best
                with suppress(PlanError):
                    self.check_time()
                    self.search(other := vary(assumptions))
                    assumptions = assumptions if self.best is before else other
            # Orders that compete for too little may all miss, where some could be safe without the weakest.
            while len(self.failing(self.best) - self.given_up) > 1 and len(self.given_up) < 3:
                orders = self.best.risk.orders
                missed = sorted(self.best.missed, key=lambda row: orders[row].chance.value)
                self.given_up.add(next(key for key in map(self.key, missed) if key not in self.given_up))
                self.search(assumptions)
        self.clock.phase("")
        return self.result()

    def variations(self) -> Iterator[Callable[[Assumptions], Assumptions]]:
        confidence = self.confidence
        if self.may_arrive_short:
            yield lambda o: replace(o, problem=with_fewer_arrivals(o.problem, confidence))
        if len(self.problem.periods) > 1:
            yield lambda o: replace(o, carry=False)
        yield lambda o: replace(o, problem=with_lower_yields(o.problem, self.best.plan, confidence))

    def search(self, assumptions: Assumptions) -> None:
        with suppress(PlanError):  # These assumptions give no plan, or none in the time left.
            self.trim(assumptions, *self.grow(assumptions))

    def attempt(self, assumptions: Assumptions, wanted: SafetyStocks) -> tuple[Candidate, SafePlan]:
        began = self.clock.elapsed
        self.check_time()
        if assumptions.problem is self.problem and not wanted:
            found = plan_with_safety_stocks(self.problem, assumptions, {}, self.penalty, lambda _: self.expected)
        else:
            found = plan_with_safety_stocks(self.problem, assumptions, wanted, self.penalty, self.solve_again)
            if self.cut_short and self.expected.batches and not found.plan.batches:
                # To buy everything is safe, but no advice.
                raise PlanError("The time was up before any work was planned.")
        self.capped |= found.capped
        candidate = self.candidates.add(found.plan)
        self.clock.report(None if self.best.missed else self.best.plan.net_cost, None)
        self.round_seconds = self.clock.elapsed - began or self.round_seconds
        if self.solved_at > began:
            self.judging_seconds = self.clock.elapsed - self.solved_at
        return candidate, found

    def failing(self, candidate: Candidate) -> set[ItemPeriod]:
        return set(map(self.key, candidate.missed))

    def key(self, row: int) -> ItemPeriod:
        return self.problem.demand[row].item, self.problem.demand[row].period

    def grow(self, assumptions: Assumptions) -> tuple[dict[ItemPeriod, float], Candidate, dict[ItemPeriod, float]]:
        """From below, so as not to pass the smallest that is enough; in large steps where there is time for few."""
        wanted: dict[ItemPeriod, float] = {}
        tries: defaultdict[ItemPeriod, int] = defaultdict(int)
        refusals: defaultdict[ItemPeriod, int] = defaultdict(int)
        for _ in range(_ROUNDS):
            candidate, found = self.attempt(assumptions, wanted)
            for key in found.capped:
                refusals[key] += 1
                wanted[key] = max(0.0, min(wanted[key], found.spare.get(key, 0.0) - 1e-5))
            growing = {key for key in self.failing(candidate) - self.given_up if refusals[key] < 2}
            if not growing or candidate.plan.amount_short > self.expected.amount_short + 1e-6:
                break
            short_of_time = self.cut_short or self.clock.left < 10 * self.round_seconds
            if short_of_time:  # Among many orders, a few of the narrow passes would fail in each round.
                growing |= {key for key in map(self.key, candidate.doubtful) if not refusals[key]} - self.given_up
            for key in sorted(growing):
                tries[key] += 1
                lacking = max(0.0, -candidate.surplus[key])
                step = 1.3 * lacking + 0.5 if short_of_time else 0.8 * lacking + _LEAST_STEP * 2 ** (tries[key] // 2)
                # Once refused, a safety stock is within a unit of the most that there can be.
                wanted[key] = found.spare.get(key, 0.0) + (_LEAST_STEP if refusals[key] else step)
        return wanted, candidate, found.spare

    def trim(
        self, assumptions: Assumptions, wanted: dict[ItemPeriod, float], kept: Candidate, spare: dict[ItemPeriod, float]
    ) -> None:
        """Lower all safety stocks that have a surplus at once, then each on its own, while that saves money."""
        for chosen in [[key for key in wanted if kept.surplus[key] > 1], *([key] for key in wanted)]:
            for _ in range(_ROUNDS):
                lower = {
                    key: max(
                        0.0, min(wanted[key] - _LEAST_STEP, spare.get(key, 0.0) - max(_LEAST_STEP, kept.surplus[key]))
                    )
                    for key in chosen
                    if wanted[key] and key not in self.failing(kept)
                }
                if not lower:
                    break
                candidate, found = self.attempt(assumptions, wanted | lower)
                if candidate.rank >= kept.rank:
                    break
                wanted, kept, spare = wanted | lower, candidate, found.spare

    def result(self) -> Plan:
        """The bound is that of the problem as given, so the plan is optimal only if its safety is free."""
        best, expected = self.best, self.expected
        plan = best.plan
        stopped: Stop = self.clock.stop or ("time limit" if self.cut_short else "")
        if not stopped and not plan.units_short and self.failing(best) - self.capped:
            stopped = "no progress"
        if plan is not expected:
            bound = (
                None if expected.bound is None or plan.amount_short > expected.amount_short + 1e-6 else expected.bound
            )
            proven = expected.status == "optimal" and bound is not None and within_gap(plan.net_cost, bound, self.gap)
            plan = replace(
                plan,
                status="short" if plan.units_short else "optimal" if proven else "feasible",
                bound=None if bound is None else min(bound, plan.net_cost),
                shortage_proven=not plan.units_short or (expected.shortage_proven and bound is not None),
                stopped="" if proven else stopped,
                warnings=expected.warnings,
            )
        elif best.missed:
            plan = replace(plan, stopped=stopped or plan.stopped)
        safety = Safety(self.confidence, round(plan.net_cost - expected.net_cost, 8) + 0.0, best.missed)
        return replace(plan, risk=replace(best.risk, safety=safety), seconds=dict(self.clock.seconds))
