"""Unlimited offers: whether one pays without end, and whether a plan could gain by buying more than was assumed."""

import math
from dataclasses import replace

import numpy as np

from takeapart.arrays import Flags
from takeapart.clock import Clock, OutOfTime
from takeapart.errors import Fault, InputError
from takeapart.model.matrix import Row
from takeapart.model.objective import Objective
from takeapart.model.program import Program
from takeapart.model.solver.highs import Unsolved
from takeapart.model.solver.standard_form import Model
from takeapart.phrases import listed_in_quotes
from takeapart.problem import Problem
from takeapart.problem.stock import Supply
from takeapart.search.relaxation import Relaxation


def refuse_endless_profit(program: Program, clock: Clock) -> None:
    """Raises InputError if one more unit of an unlimited offer always pays, with no stock, demand or hours."""
    unlimited = np.isinf(program.upper.values[program.buy])
    if not unlimited.any():
        return

    def one_more(model: Model) -> Model:
        upper = np.where(np.isinf(model.upper), np.inf, 0.0)
        upper[program.buy] = unlimited
        upper[program.required] = 0.0
        upper[program.setup] = np.inf
        cost = model.cost.copy()
        cost[program.setup] = 0.0
        lowest, highest = (np.where(np.isfinite(b), 0.0, b) for b in (model.row_lower, model.row_upper))
        ray = replace(model, offset=0.0, cost=cost, upper=upper, row_lower=lowest, row_upper=highest)
        return ray.without(program.cuts | (program.row_kind.values == Row.SETUP))

    relaxation = Relaxation(program, Objective(1.0, what_if=one_more), clock, exact=True)
    gains = -relaxation.solve().reduced_costs[program.buy] * unlimited
    faults = [
        Fault(_profit_without_end(offer, program.problem), offer.place)
        for offer, gain in zip(program.problem.supply, gains, strict=True)
        if gain > 1e-7
    ]
    if faults:
        raise InputError(faults)


def _profit_without_end(offer: Supply, problem: Problem) -> str:
    if markets := dict.fromkeys(row.item for row in problem.demand if row.quantity == math.inf):
        return (
            f'"{offer.item}" gives profit without end: any number can be had at {offer.cost:g}, and each one pays. '
            f"Limit its quantity, the hours, or the unlimited demand for {listed_in_quotes(markets, 3)}."
        )
    if (cost := offer.cost or 0.0) < 0:
        return (
            f'"{offer.item}" gives profit without end: any number can be taken in for a fee of {-cost:g}, and it costs '
            "less to be rid of one. Limit its quantity, or give it `must_open` and limit the hours."
        )
    return (
        f'"{offer.item}" gives profit without end: any number can be bought at {cost:g}, and it or its '
        "parts fetch more than that left over. Limit its quantity, or lower the leftover `value` and put "
        "what you can sell in `demand` with a `price`."
    )


def has_unlimited_returns(program: Program) -> bool:
    return bool(_unlimited_returns(program).any())


def _unlimited_returns(program: Program) -> Flags:
    """By supply row."""
    found: Flags = (
        np.isinf(program.upper.values[program.buy]) & program.network.opens[program.owner.values[program.buy]]
    )
    return found


def bound_beyond_stock_bounds(program: Program, most_short: float, clock: Clock) -> float:
    """The linear bound on the plans that buy or build more than `StockBounds` assumes."""
    bounds = program.bounds
    program.drop_rows(program.cuts)
    items = program.owner.values[program.buy]
    returns = _unlimited_returns(program)
    # Such a plan has one of these shares at 1 or more.
    row = program.add_rows(Row.SETUP, 1, -np.inf, np.inf)
    program.add_entries(
        (row, program.buy[returns], 1 / (bounds.most_needed[items[returns]] + 1)),
        (row, program.build.ravel(), 1 / (bounds.builds.ravel() + 1)),
    )

    def beyond(model: Model) -> Model:
        model = model.without(program.row_kind.values == Row.SETUP)
        model.row_lower[row] = 1.0
        return model

    try:
        return Relaxation(program, Objective(1.0, 0.0, most_short, beyond), clock, exact=True).solve().objective
    except Unsolved as error:
        return math.inf if error.args[0] == "infeasible" else -math.inf
    except OutOfTime:
        return -math.inf
