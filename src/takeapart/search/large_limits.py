"""A limit such as 999,999 that does not bind is taken for none, so that no bound in the program grows with it."""

import math
from dataclasses import replace

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.graph.network import Network
from takeapart.model.constraints import build_program
from takeapart.model.matrix import Row
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.program import Program
from takeapart.model.solver.highs import Unsolved
from takeapart.model.solver.standard_form import Model
from takeapart.problem import Problem
from takeapart.problem.stock import Demand
from takeapart.search.relaxation import Relaxation

LARGE = 9_999
USED = 0.1  # The most of a limit that the linear solution may use, for it to be lifted.


def with_large_limits_lifted(network: Network, clock: Clock) -> Problem:
    """Large offers, optional orders and hours that the linear solution leaves all but unused become unlimited.

    That leaves the linear optimum as it is, so it cannot give profit without end.
    """
    problem = network.problem
    parts = {name for build in problem.builds for part, _ in build.parts for name in problem.stand_ins(part)}
    offers = (row.item for row in problem.supply if row.cost is not None and row.quantity >= LARGE)
    markets = (row for row in problem.demand if _is_market(row) and row.quantity < math.inf)
    if not (any(network.opens[problem.index[item]] or item in parts for item in offers) or any(markets)):
        return problem
    program = build_program(network, watch=clock.watch)

    def without_setups(model: Model) -> Model:
        return model.without(program.row_kind.values == Row.SETUP)

    try:
        x = Relaxation(program, Objective(1.0, shortage_penalty(program), what_if=without_setups), clock).solve().x
    except Unsolved:
        return problem

    def lifted(limit: float, used: float) -> float:
        return math.inf if limit >= LARGE and used <= USED * limit else limit

    return replace(
        problem,
        supply=tuple(
            row if row.cost is None or row.quantity % 1 else replace(row, quantity=lifted(row.quantity, bought))
            for row, bought in zip(problem.supply, x[program.buy], strict=True)
        ),
        demand=tuple(
            replace(row, quantity=lifted(row.quantity, delivered)) if _is_market(row) and not row.quantity % 1 else row
            for row, delivered in zip(problem.demand, program.delivered(x), strict=True)
        ),
        resources=tuple(
            replace(resource, minutes=tuple(map(lifted, resource.minutes, used)))
            for resource, used in zip(problem.resources, _minutes(program, x).T, strict=True)
        ),
    )


def _is_market(order: Demand) -> bool:
    return order.quantity >= LARGE and not order.required and not order.penalty


def _minutes(program: Program, x: Floats) -> Floats:
    """By period and resource, where hours have a row."""
    return np.where(program.hours_row >= 0, program.model().activity(program.padded(x))[program.hours_row], 0.0)
