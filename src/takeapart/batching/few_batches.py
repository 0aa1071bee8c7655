"""Keeps a plan to the limits on batches, and prefers fewer of them as far as the gap allows."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from takeapart.arrays import Floats
from takeapart.batching.program import BatchProgram
from takeapart.batching.ways import Ways
from takeapart.clock import Clock
from takeapart.decisions import Decisions
from takeapart.errors import PlanError
from takeapart.ledger.replay import replay
from takeapart.plan import Plan
from takeapart.plan.explanations import BatchLimit
from takeapart.plan.lines import Leftover
from takeapart.problem import Problem

GROUP = 24  # Batches that are chosen anew together.
SMALL = 60  # Ways in all periods that one solve can choose among.
_NONE_FOUND = "No plan was found within max_batches. Raise it, or leave it blank."


def within_batch_limits(
    problem: Problem, plan: Plan, chosen: Decisions, gap: float, clock: Clock
) -> tuple[Plan, Decisions]:
    if not any(item.max_batches for item in problem.items):
        return plan, chosen
    limited = plan
    if _passes_a_limit(problem, plan):
        chosen = _keeping_to_limits(problem, chosen, gap, clock)
        if _passes_a_limit(problem, limited := replay(problem, chosen)):
            raise PlanError(_NONE_FOUND)
    extra = round(limited.net_cost - plan.net_cost, 8), round(max(0.0, limited.amount_short - plan.amount_short), 9)
    return replace(_with_reasons_of(plan, limited), batch_limit=BatchLimit(*extra, len(plan.batches))), chosen


def _keeping_to_limits(problem: Problem, chosen: Decisions, gap: float, clock: Clock) -> Decisions:
    """Many products choose their ways a few at a time, and the counts are then planned anew for all.

    The choice does not watch the clock, since a plan that passes a limit is of no use.
    """
    batches, unhurried = BatchProgram(Ways(problem, chosen), chosen), Clock()
    x = first = _found(batches.start(unhurried))
    if batches.units.size <= SMALL:
        every_product = range(len(batches.limits))
        return batches.decisions(_found(batches.within_limits(x, every_product, batches.penalised(), unhurried)))
    model = batches.with_hours_priced(unhurried)
    for products in _groups(batches, first, batches.limits):
        x = _found(batches.within_limits(x, products, model, unhurried))
    return batches.planned_anew(first, x, gap, Clock(max(2.0, clock.left)))


def _found(x: Floats | None) -> Floats:
    if x is None:
        raise PlanError(_NONE_FOUND)
    return x


def with_few_batches(problem: Problem, plan: Plan, chosen: Decisions, allowed: float, clock: Clock) -> Plan:
    """It may cost `allowed` more. With nothing allowed, it must not take more work either."""
    if max(_batch_counts(plan).values(), default=0) < 2:
        return plan
    batches = BatchProgram(Ways(problem, chosen), chosen)
    if (first := batches.start(clock)) is None:
        return plan
    x, unit, cost = first, batches.program.money.unit, batches.model.objective
    most = (plan.net_cost + allowed) / unit + 1e-7
    groups = list(_groups(batches, x, np.ones(len(batches.limits))))
    for number, products in enumerate(groups):
        if not clock.left:
            break
        # Each group may spend a few times its share, so that the cheap mergers are made wherever they are.
        share = max(0.0, most - cost(x)) * min(1.0, 3 / (len(groups) - number))
        found = batches.fewer(
            x, products, share + 1 if len(groups) == 1 else share / 4 + 1e-3, cost(x) + share, allowed > 0, clock
        )
        if found is not None and (found[batches.batch].sum(), cost(found) + 1e-6) < (x[batches.batch].sum(), cost(x)):
            x = found
    if x[batches.batch].sum() >= first[batches.batch].sum():
        return plan
    with suppress(PlanError):
        fewer = replay(problem, batches.decisions(x))
        if (
            len(fewer.batches) < len(plan.batches)
            and fewer.amount_short <= plan.amount_short
            and fewer.net_cost <= unit * most
        ):
            return replace(_with_reasons_of(plan, fewer), batch_limit=plan.batch_limit)
    return plan


def _batch_counts(plan: Plan) -> Counter[tuple[str, str]]:
    """By item and period. A batch that opens its own outputs further counts for those too, if they have a limit."""
    return Counter(
        (item, batch.period)
        for batch in plan.batches
        for number, (item, _) in enumerate(batch.opened)
        if not number or plan.items[item].max_batches
    )


def _passes_a_limit(problem: Problem, plan: Plan) -> bool:
    return any(count > (problem.item(item).max_batches or count) for (item, _), count in _batch_counts(plan).items())


def _groups(batches: BatchProgram, x: Floats, limits: Floats) -> Iterator[list[int]]:
    """The products with more batches than this in some period, those with the most first."""
    counts = batches.counts(x)
    group, size = [], 0
    for product in sorted(np.flatnonzero((counts > limits).any(axis=0)).tolist(), key=lambda k: -counts[:, k].sum()):
        group.append(product)
        if (size := size + counts[:, product].sum()) >= GROUP:
            yield group
            group, size = [], 0
    if group:
        yield group


def _with_reasons_of(before: Plan, plan: Plan) -> Plan:
    """What got less than before is short for the sake of fewer batches."""
    unopened = {(one.stock, one.period): one for one in before.unopened}

    def left(one: Leftover) -> Leftover:
        was = unopened.get((one.stock, one.period))
        return replace(one, reason=was.reason if was and one.cleared <= was.cleared + 1e-9 else "too few batches")

    return replace(
        plan,
        deliveries=tuple(
            replace(now, reason="too few batches" if now.amount < was.amount - 1e-6 else was.reason)
            if now.short
            else now
            for now, was in zip(plan.deliveries, before.deliveries, strict=True)
        ),
        leftovers=tuple(left(one) if one.must_open and one.cleared else one for one in plan.leftovers),
    )


def with_batch_limit(problem: Problem, most: int | None) -> Problem:
    """For each item that has no limit of its own."""
    items = (replace(item, max_batches=item.max_batches or most) for item in problem.items)
    return replace(problem, items=tuple(items)) if most else problem
