"""What the runs of a plan say, with their sampling error."""

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.errors import InputError
from takeapart.plan import Plan
from takeapart.plan.risk import Estimate, OrderRisk, Risk
from takeapart.problem import Problem
from takeapart.risk.simulation import Simulation

RUNS, FEWEST_RUNS, MOST_RUNS = 10_000, 100, 10_000_000
PERCENTILES = (5, 50, 95)
_Z = 1.96  # 19 times in 20.
_BANDS = 24


def with_risk(problem: Problem, plan: Plan, runs: int = RUNS, seed: int = 0) -> Plan:
    """The same plan with its `risk`: each order's chance and shortfall, and the spread of net cost.

    In each run every output is good or bad at random, each tested unit is one grade, between `at_least` and
    `quantity` of a supply row arrive, and work that then lacks its input is not done. The same seed gives the same
    figures.
    """
    check_sampling(runs, seed)
    risk = assess(Simulation(problem, plan), int(runs), int(seed))
    return replace(plan, risk=replace(risk, safety=plan.risk.safety if plan.risk else None))


def with_quick_risk(problem: Problem, plan: Plan) -> Plan:
    """For every report: only where chance has a part, and in fewer runs if the plan is large."""
    if plan.risk or not (simulation := Simulation(problem, plan)).draws:
        return plan
    return replace(plan, risk=assess(simulation, simulation.runs_within(3_000_000, FEWEST_RUNS, RUNS), 0))


def check_sampling(runs: int, seed: int) -> None:
    if not isinstance(runs, Integral) or not FEWEST_RUNS <= runs <= MOST_RUNS:
        raise InputError(f"The number of runs is {runs}. Give a whole number from {FEWEST_RUNS} to {MOST_RUNS:,}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number, 0 or more.")


def assess(simulation: Simulation, runs: int, seed: int, watch: Callable[[], None] = lambda: None) -> Risk:
    """`watch` may raise to give up."""
    orders = simulation.plan.deliveries
    met, short, squares = np.zeros((3, len(orders)))
    varies = [False] * len(orders)
    all_met, costs = 0, []
    for sample in simulation.samples(runs, seed, watch):
        served: Flags = np.ones(sample.runs, np.bool_)
        for number, (order, delivered) in enumerate(zip(orders, sample.delivered, strict=True)):
            varies[number] = bool(np.ndim(delivered) and order.wanted and not order.unlimited)
            lacking = np.broadcast_to(order.amount_wanted - delivered, sample.runs)
            lacking = np.where((lacking > 1e-9) & (not order.unlimited), lacking, 0.0)
            met[number] += sample.runs - np.count_nonzero(lacking)
            short[number] += lacking.sum()
            squares[number] += np.square(lacking).sum()
            if order.required:
                served &= lacking == 0
        all_met += int(served.sum())
        costs.append(np.broadcast_to(sample.net_cost, sample.runs))
    cost = np.sort(np.concatenate(costs)).round(8)
    deviation = float(cost.std(ddof=1)) if cost[0] < cost[-1] else 0.0
    spread = np.sqrt(np.maximum(0.0, squares - short**2 / runs) / (runs - 1))
    return Risk(
        runs,
        seed,
        certain=not simulation.draws,
        chance=_chance(all_met, runs, any(v and o.required for v, o in zip(varies, orders, strict=True))),
        orders=tuple(
            OrderRisk(
                *(order.item, order.period, order.wanted, order.quantity, order.required),
                _chance(met[number], runs, varies[number]),
                _mean(short[number] / runs, spread[number], runs),
                *(order.amount_wanted, order.amount, order.order, order.unlimited),
            )
            for number, order in enumerate(orders)
        ),
        mean_cost=_mean(cost.mean(), deviation, runs),
        deviation=round(deviation, 8),
        percentiles={share: _percentile(cost, share / 100) for share in PERCENTILES},
        histogram=_histogram(cost),
        loss_chance=_chance(int((cost >= 0.005).sum()), runs, bool(deviation)),
    )


def chance_interval(chance: float, runs: int, z: float = _Z) -> tuple[float, float]:
    """Wilson's interval, which stays sound where every run or none succeeds."""
    middle = chance + z * z / (2 * runs)
    half = z * math.sqrt(chance * (1 - chance) / runs + (z / (2 * runs)) ** 2)
    return (middle - half) / (1 + z * z / runs), (middle + half) / (1 + z * z / runs)


def _chance(met: float, runs: int, varies: bool) -> Estimate:
    chance = float(met / runs)
    low, high = chance_interval(chance, runs)
    return Estimate(chance, round(max(chance - low, high - chance), 8) if varies else 0.0)


def _mean(mean: float, deviation: float, runs: int) -> Estimate:
    return Estimate(round(float(mean), 8) + 0.0, round(_Z * float(deviation) / math.sqrt(runs), 8))


def _percentile(ordered: Floats, share: float) -> Estimate:
    """Its rank among the runs is binomial, which gives the error."""
    runs = len(ordered)
    rank, reach = math.ceil(share * runs) - 1, math.ceil(_Z * math.sqrt(runs * share * (1 - share)))
    low, value, high = ordered[np.clip([rank - reach, rank, rank + reach], 0, runs - 1)].tolist()
    return Estimate(value + 0.0, round(max(value - low, high - value), 8))


def _histogram(ordered: Floats) -> tuple[tuple[float, float], ...]:
    """Costs often move in steps of a price. Bands are whole steps wide, or they would look ragged."""
    tail = len(ordered) // 1000
    ordered = ordered.clip(ordered[tail], ordered[-1 - tail])  # The end bands take in the rarest runs.
    values = np.unique(ordered.round(4))
    if len(values) == 1:
        return ((float(values[0]), 1.0),)
    step = float(np.diff(values).min())
    width = step * math.ceil((values[-1] - values[0] + step) / _BANDS / step)
    counts = np.bincount(((ordered - values[0] + step / 2) // width).clip(0).astype(np.int64))
    first = float(values[0]) + (width - step) / 2
    return tuple((round(first + k * width, 4), count / len(ordered)) for k, count in enumerate(counts.tolist()))
