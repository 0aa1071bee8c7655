"""Judges the plans that the search for a safe one finds, each on as many runs as it takes to tell."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.plan import Plan
from takeapart.plan.risk import Risk
from takeapart.problem import Problem
from takeapart.risk.estimates import assess, chance_interval
from takeapart.risk.runs import ItemPeriod
from takeapart.risk.simulation import Simulation

_Z = 3.0  # Standard errors. Wide, since many plans and orders are put to the test.


@dataclass(frozen=True)
class Candidate:
    plan: Plan
    risk: Risk
    missed: tuple[int, ...]  # Demand rows.
    doubtful: tuple[int, ...]  # Those that fail in some runs, and that fresh ones may well not confirm.
    surplus: dict[ItemPeriod, float]  # How much less stock would do; below zero, how much more it takes.
    missing_chance: float  # The chance that is missing, over all orders.

    @property
    def rank(self) -> tuple[float, int, float, float]:
        return round(self.plan.amount_short, 6), len(self.missed), self.missing_chance, self.plan.net_cost


class Candidates:
    """Those judged so far."""

    def __init__(self, problem: Problem, confidence: float, clock: Clock) -> None:
        self.problem, self.confidence, self.clock = problem, confidence, clock
        self._judged: dict[object, Candidate] = {}

    @property
    def best(self) -> Candidate:
        return min(self._judged.values(), key=lambda one: one.rank)

    def add(self, plan: Plan) -> Candidate:
        key = plan.batches, plan.receipts, plan.leftovers, tuple(tuple(order.taken) for order in plan.deliveries)
        if key not in self._judged:
            self._judged[key] = self._judge(plan)
        return self._judged[key]

    def _judge(self, plan: Plan) -> Candidate:
        """One sample steers the search, and fresh ones judge: larger, as long as the plan may pass."""
        simulation, failure = Simulation(self.problem, plan), 1 - self.confidence
        few = simulation.runs_within(2_000_000, round(10 / failure), max(5_000, round(20 / failure)))
        surplus = _surplus(simulation, few, failure)
        seed = 3 * len(self._judged) + 1
        risk = assess(simulation, few, seed)
        for stage, most in enumerate((100_000, 2_000_000)):
            runs = simulation.runs_within(10_000_000, round(200 / failure), max(most, round(200 / failure)))
            missed, hopeless = self._verdicts(risk)
            beaten = len(hopeless) > (len(self.best.missed) if self._judged else 0)
            if beaten or not surplus or risk.certain or runs < 2 * risk.runs or (stage and missed == hopeless):
                break
            try:
                risk = assess(simulation, runs, seed + stage + 1, self.clock.watch)
            except OutOfTime:
                break
        missed, _ = self._verdicts(risk)
        # In whole points, so that sampling noise is not paid for.
        missing_chance = round(sum(self.confidence - risk.orders[row].chance.value for row in missed), 2)
        doubtful = tuple(row for row in self._verdicts(risk, 2 * _Z)[0] if risk.orders[row].chance.value < 1)
        return Candidate(plan, risk, missed, doubtful, surplus, missing_chance)

    def _verdicts(self, risk: Risk, z: float = _Z) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The required orders that are not shown to have the chance, and those shown not to have it."""
        ranges = {
            row: chance_interval(order.chance.value, risk.runs, z if order.chance.error else 0.0)
            for row, order in enumerate(risk.orders)
            if order.required
        }
        return (
            tuple(row for row, (low, _) in ranges.items() if low < self.confidence),
            tuple(row for row, (_, high) in ranges.items() if high < self.confidence),
        )


def _surplus(simulation: Simulation, runs: int, failure: float) -> dict[ItemPeriod, float]:
    """The spare stock that all but the worst runs have. Whole units get a jitter, so that a near miss shows."""
    lots: defaultdict[ItemPeriod, list[Floats]] = defaultdict(list)
    for sample in simulation.samples(runs, 0):
        jitter = np.linspace(0, 1, sample.runs, endpoint=False)
        for key, spare in sample.spare.items():
            lots[key].append(spare + jitter)
    return {key: float(np.quantile(np.concatenate(spare), failure)) for key, spare in lots.items()}
