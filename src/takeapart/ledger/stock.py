"""The stock of each item while a plan is replayed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from takeapart.errors import PlanError
from takeapart.plan.lines import Substitution, taken_for
from takeapart.problem import Problem


def tolerance(quantity: float) -> float:
    """How far rounding can put a sum of this size off, so that 0.7 x 10 is 7 and 6.999999 is not."""
    return 1e-9 + 1e-12 * abs(quantity)


class Stock:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.units: defaultdict[str, float] = defaultdict(float)
        self.turnover: defaultdict[str, float] = defaultdict(float)
        self.promised: defaultdict[str, float] = defaultdict(float)  # To the period's later batches and orders.

    def take(self, item: str, amount: float, purpose: str) -> None:
        self.turnover[item] += amount
        if amount > self.units[item] + tolerance(self.turnover[item]):
            there = round(self.units[item], 9) + 0.0
            raise PlanError(f'{purpose} needs {amount:.12g} of "{item}", but stock is {there:.12g}')
        self.units[item] -= amount

    def rest(self, item: str) -> float:
        """All that is left once the period's other uses are met."""
        if not self.problem.is_divisible(item):
            raise PlanError(f'it takes all the rest, but "{item}" is counted in whole units')
        amount = round(self.units[item] - self.promised[item], 12)
        if amount <= tolerance(0):
            raise PlanError(f'it takes all the rest, but nothing is left of "{item}"')
        return round(amount) if abs(amount - round(amount)) < 1e-11 else amount

    def promise(self, taken: Iterable[tuple[str, float]]) -> None:
        for item, amount in taken:
            self.promised[item] += amount

    def meet(self, item: str, needed: float, substitutions: Sequence[Substitution], purpose: str) -> None:
        """Take what a batch or an order was promised, of the item or of its substitutes."""
        if substitutions:
            self.turnover[item] += needed  # What is taken of the item itself is then a difference.
        for number, (taken, amount) in enumerate(taken_for(item, needed, substitutions)):
            if number and taken not in self.problem.stand_ins(item)[1:]:
                raise PlanError(f'{purpose} takes "{taken}" for "{item}", which the substitutes table does not allow')
            if amount < -tolerance(needed):
                raise PlanError(
                    f'{purpose} needs {needed:.12g} of "{item}", but its substitutes come to more or to below 0'
                )
            if abs(amount - round(amount)) > tolerance(amount) and not self.problem.is_divisible(taken):
                raise PlanError(f'{purpose} takes {amount:.12g} of "{taken}", but its units are whole')
            self.take(taken, amount, purpose)
            self.promised[taken] -= amount

    def left(self, item: str) -> float:
        return round(self.units[item], 9) if self.units[item] > tolerance(self.turnover[item]) else 0.0
