"""The decisions that a saved plan's lines stand for."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import get_args

from takeapart.decisions import Decisions, Move, Teardown
from takeapart.errors import PlanError
from takeapart.ledger.saved_records import SavedRecord
from takeapart.plan.lines import Form, Substitution, lacking, rounded_up
from takeapart.problem import Problem


class SavedDecisions:
    """Rows are matched by what they say, so the tables may have been sorted since."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.periods = {name: number for number, name in enumerate(problem.periods)}
        self.half_done = {(item.product, frozenset(item.done)): item.name for item in problem.items if item.done}

    def located(self, line: SavedRecord) -> tuple[str, int]:
        item, period = line.text("item"), line.text("period")
        if item not in self.problem.index:
            raise PlanError(f'{line.path}item is "{item}", which the tables do not know')
        if period not in self.periods:
            raise PlanError(f'{line.path}period is "{period}", which the tables do not know')
        if (done := frozenset(line.texts("done"))) and (item, done) not in self.half_done:
            raise PlanError(f'{line.path}done: no supply row has "{item}" with just these steps done')
        return self.half_done[item, done] if done else item, self.periods[period]

    def decisions(self, record: SavedRecord) -> Decisions:
        teardowns = tuple(map(self.teardown, record.records("batches")))
        bought = self.bought(record.records("purchases"))
        delivered, substitutions = self.delivered(record.records("deliveries"))
        carried: defaultdict[tuple[str, int], float] = defaultdict(float)
        for line in record.records("leftovers"):
            carried[self.located(line)] += line.number("carried")
        return Decisions(teardowns, bought, delivered, carried, substitutions)

    def teardown(self, batch: SavedRecord) -> Teardown:
        item, period = self.located(batch)
        form = next((form for form in get_args(Form) if form == batch.text("form")), None)
        if form is None:
            raise PlanError(f'{batch.path}form is "{batch.text("form")}", not one of {", ".join(get_args(Form))}')
        moves = tuple(
            Move(task.text("operation"), task.whole("times"), task.texts("parts"), task.text("input"))
            for task in batch.records("tasks")
        )
        takes_rest = "takes_rest" in batch and batch.flag("takes_rest")
        return Teardown(item, batch.whole("count"), period, form, moves, takes_rest, _substitutions(batch))

    def bought(self, lines: Iterable[SavedRecord]) -> tuple[int, ...]:
        supply, offers = self.problem.supply, defaultdict(list)
        for number, offer in enumerate(supply):
            offers[offer.item, offer.period, offer.cost].append(number)
        bought = [0.0] * len(supply)
        for line in lines:
            rows = offers[*self.located(line), line.number("price")]
            rows = [number for number in rows if "lot" not in line or supply[number].lot == line.text("lot")]
            rooms = [(k, supply[k].quantity // 1 if supply[k].quantity < math.inf else math.inf) for k in rows]
            _book_on_rows(line, line.whole("quantity"), rooms, bought, "supply")
        return tuple(map(int, bought))

    def delivered(self, lines: Iterable[SavedRecord]) -> tuple[tuple[float, ...], dict[int, tuple[Substitution, ...]]]:
        demand, orders = self.problem.demand, defaultdict(list)
        for number, row in enumerate(demand):
            orders[row.item, row.period, row.price, row.penalty or 0.0, row.required].append(number)
        delivered = [0.0] * len(demand)
        substitutions: dict[int, tuple[Substitution, ...]] = {}
        for line in lines:
            rows = orders[*self.located(line), line.number("price"), line.number("penalty"), line.flag("required")]
            rows = [number for number in rows if "order" not in line or demand[number].order == line.text("order")]
            amount = _amount(line)
            if "amount_wanted" in line:  # A line stays on one row, if that is still there.
                wanted = math.inf if "unlimited" in line and line.flag("unlimited") else line.number("amount_wanted")
                own = (k for k in rows if k not in substitutions and demand[k].quantity == wanted)
                rows = list(islice(own, 1)) or rows
            _book_on_rows(line, amount, [(number, demand[number].quantity) for number in rows], delivered, "demand")
            for number in rows[:1]:
                substitutions[number] = (*substitutions.get(number, ()), *_substitutions(line))
        return tuple(delivered), substitutions


def _amount(line: SavedRecord) -> float:
    """A delivery's `amount` counts only where its whole `quantity` cannot say it."""
    if "amount" not in line or not line.number("amount") % 1:
        return line.whole("quantity")
    amount, wanted = line.number("amount"), line.number("amount_wanted")
    if line.whole("quantity") != rounded_up(wanted) - rounded_up(lacking(wanted, amount)):
        raise PlanError(f"{line.path}quantity is {line.whole('quantity')}, but its amount is {amount:.12g}")
    return amount


def _substitutions(line: SavedRecord) -> tuple[Substitution, ...]:
    found = line.records("substitutions") if "substitutions" in line else []
    return tuple(Substitution(one.text("item"), one.text("substitute"), one.number("amount")) for one in found)


def _book_on_rows(
    line: SavedRecord, left: float, rows: Sequence[tuple[int, float]], booked: list[float], table: str
) -> None:
    """The last of the rows with the line's terms takes any excess, for the ledger to refuse."""
    if left and not rows:
        raise PlanError(f'{line.path[:-1]}: no {table} row has "{line.text("item")}" on these terms')
    for number, room in rows:
        amount = left if number == rows[-1][0] else min(left, room - booked[number])
        booked[number] += amount
        left -= amount
