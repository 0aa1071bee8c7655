"""What one more return, one more unit of demand and one more hour are worth."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import Literal

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock, OutOfTime
from takeapart.errors import PlanError
from takeapart.explain.what_if import Amount, WhatIf, plan_amounts
from takeapart.model.constraints import add_takes
from takeapart.model.matrix import Row
from takeapart.model.program import Program
from takeapart.plan.explanations import Worth
from takeapart.problem import Problem
from takeapart.problem.stock import Demand, Supply
from takeapart.search.alternatives import best_plan
from takeapart.search.exact import SearchResult

Question = tuple[Literal["return", "demand", "hour"], int, int]  # With an item or a resource, and a period.

# Up to this many columns x questions, each answer is a new solve in whole units.
SOLVING_AGAIN = 1500
ITERATIONS = 1000  # Simplex iterations for all of them together.
NOTES = {
    "return": "it would cut the shortage",
    "hour": "it would cut the shortage",
    "demand": "one more cannot be delivered",
}


def worths(result: SearchResult, clock: Clock) -> tuple[Worth, ...]:
    """By solving again in whole units while that is quick, and from the relaxation's prices otherwise."""
    program, problem = result.program, result.program.problem
    questions = list(_questions(result))
    most_iterations = clock.iterations + ITERATIONS

    def optimum(changed: Problem) -> SearchResult | None:
        with suppress(OutOfTime, PlanError):
            found = best_plan(replace(program.network, problem=changed), 0.0, clock, thorough=False)
            return found if found.proven(0.0) else None
        return None

    base = None
    if program.complete and program.cost.size * len(questions) <= SOLVING_AGAIN:
        base = result if result.proven(0.0) else optimum(problem)
    solved = {
        question: again
        for question in questions
        if base and clock.iterations < most_iterations and (again := optimum(_with_one_more(problem, question)))
    }
    unsolved = [question for question in questions if question[0] == "demand" and question not in solved]
    deliverable = _deliverable(result, unsolved, clock) if result.prices else {}
    answers = []
    for question in questions:
        kind, subject, period = question
        if base and (again := solved.get(question)):
            change = again.cost - base.cost if kind == "demand" else base.cost - again.cost
            value = change if abs(again.short - base.short) < 1e-7 else None
        elif result.prices and (kind != "demand" or question in deliverable):
            value = _estimate(result, question) if deliverable.get(question, True) else None
        else:
            continue
        name = (problem.resources if kind == "hour" else problem.items)[subject].name
        note = "it would change the shortage" if kind == "return" and problem.items[subject].must_open else NOTES[kind]
        figure, note = (None, note) if value is None else (round(value, 6) + 0.0, "")
        answers.append(Worth(kind, name, problem.periods[period], figure, question not in solved, note))
    return tuple(answers)


def _questions(result: SearchResult) -> Iterator[Question]:
    program, problem = result.program, result.program.problem
    for item, period in dict.fromkeys((problem.index[row.item], row.period) for row in problem.supply):
        if program.network.opens[item]:
            yield "return", item, period
    for item, period in dict.fromkeys((problem.index[row.item], row.period) for row in problem.demand):
        yield "demand", item, period
    for number, resource in enumerate(problem.resources):
        yield from (("hour", number, period) for period, limit in enumerate(resource.minutes) if limit < math.inf)


def _with_one_more(problem: Problem, question: Question) -> Problem:
    kind, subject, period = question
    if kind == "return":
        return replace(problem, supply=(*problem.supply, Supply(problem.items[subject].name, 1, period=period)))
    if kind == "demand":
        return replace(problem, demand=(*problem.demand, Demand(problem.items[subject].name, 1, period=period)))
    resources = list(problem.resources)
    minutes = tuple(limit + 60 * (t == period) for t, limit in enumerate(resources[subject].minutes))
    resources[subject] = replace(resources[subject], minutes=minutes)
    return replace(problem, resources=tuple(resources))


def _deliverable(result: SearchResult, questions: Sequence[Question], clock: Clock) -> dict[Question, bool]:
    """Whether one more could be delivered at all, for those that there is time to ask. A price does not say."""
    program, problem, x = result.program, result.program.problem, result.program.padded(result.x)
    spare = _spare(program, x)
    found = {
        (kind, item, period): True
        for kind, item, period in questions
        if any(spare[period, problem.index[name]] for name in problem.stand_ins(problem.items[item].name))
    }
    if not (asked := [question for question in questions if question not in found]):
        return found
    required = [row.required for row in problem.demand] + [True] * len(program.unopened)
    amounts = list(compress(plan_amounts(program, x), required))
    for _, item, period in asked:
        need = int(program.add_rows(Row.NEED, 1, -np.inf, 1.0)[0])
        amounts.append(Amount(list(add_takes(program, need, problem.items[item].name, period).values()), 1.0, 0.0))
    enough = np.append(np.full(len(amounts) - len(asked), np.inf), np.full(len(asked), 0.9999))
    with suppress(OutOfTime, PlanError):
        found |= zip(asked, WhatIf(program, amounts, clock).at_any_cost(enough)[-len(asked) :].tolist(), strict=True)
    return found


def _spare(program: Program, x: Floats) -> Flags:
    """By period and item: by then a whole one is left over, is still on offer, or goes to an order not required."""
    problem, model = program.problem, program.model()
    rows = program.stock_row[:, : len(problem.items)]
    spare = np.where(rows >= 0, (model.activity(x) - model.row_lower)[rows], 0.0)
    spare += np.where(program.clear >= 0, x[program.clear], 0.0)
    np.add.at(
        spare, (program.period.values[program.buy], program.owner.values[program.buy]), (model.upper - x)[program.buy]
    )
    for row, amount in zip(problem.demand, program.delivered(x), strict=True):
        if not row.required and len(problem.stand_ins(row.item)) == 1:
            spare[row.period, problem.index[row.item]] += amount
    return spare.cumsum(axis=0) >= 1 - 1e-9


def _estimate(result: SearchResult, question: Question) -> float | None:
    kind, subject, period = question
    program, problem = result.program, result.program.problem
    assert result.prices
    if kind == "hour":
        rows = [program.hours_row[period, subject]]
    else:
        name = problem.items[subject].name
        rows = [
            program.stock_row[period, problem.index[one]]
            for one in (problem.stand_ins(name) if kind == "demand" else [name])
        ]
    if result.shortage_prices:
        rows = [row for row in rows if abs(result.shortage_prices.duals[row]) <= 1e-7]
    price = min(
        (float(result.prices.duals[row] * program.money.unit + program.row_value.values[row]) for row in rows),
        default=None,
    )
    return -60 * price if kind == "hour" and price is not None else price
