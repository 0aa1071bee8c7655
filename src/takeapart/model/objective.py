"""What the program minimises: net cost, required units short, or both."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from takeapart.model.matrix import Row
from takeapart.model.program import Program
from takeapart.model.solver.standard_form import Model


@dataclass(frozen=True)
class Objective:
    """Minimise `weight` x net cost + `penalty` x required units short, with at most `most_short` of them.

    Net cost is in the solver's unit of money. `what_if` changes the model's bounds, and the costs of columns that are
    not operations.
    """

    weight: float
    penalty: float = 0.0
    most_short: float = np.inf
    what_if: Callable[[Model], Model] = lambda model: model

    def model(self, program: Program) -> Model:
        model = program.model()
        weight = self.weight / program.money.unit
        cost, row_upper = weight * model.cost, model.row_upper.copy()
        cost[program.required] += self.penalty
        row_upper[program.short_row] = self.most_short * (1 + 1e-15)
        return self.what_if(replace(model, offset=weight * model.offset, cost=cost, row_upper=row_upper))

    def relaxed(self, program: Program) -> Model:
        """For the linear program, in which the columns for whole units can stand for the fractions too."""
        model = self.model(program)
        if not program.has_rest.any():
            return model
        return replace(model, upper=np.where(program.rest, 0.0, model.upper)).without(
            program.row_kind.values == Row.REST
        )


def shortage_penalty(program: Program) -> float:
    """A price on shortage that all but always outweighs the cost of avoiding it. No proof rests on that."""
    dearest = max(np.abs(program.cost.values).max(initial=0), program.network.cost.max(initial=0))
    for product in program.unlisted:
        dearest = max(dearest, product.cost.sum() + (product.minutes @ program.rates.max(axis=0)).sum())
    return 100.0 * max(1, math.ceil(dearest / program.money.unit))
