"""Stock, orders, hours and money while results are booked."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from takeapart.errors import Place
from takeapart.ledger.replay import KINDS
from takeapart.problem import Problem
from takeapart.problem.log import LogLine
from takeapart.problem.stock import Item
from takeapart.results.jobs import by_key
from takeapart.results.movements import Kind, Movement, UnitWorth
from takeapart.results.pieces import OpenPieces
from takeapart.results.sheet import BUY, DELIVER
from takeapart.results.store import NOISE, Steps, Store, Units, plain
from takeapart.results.teardowns import Batches
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.findings import Findings


class Books:
    def __init__(self, problem: Problem, name: str, findings: Findings) -> None:
        self.problem, self.name, self.findings = problem, name, findings
        self.store, self.pieces, self.worth = Store(), OpenPieces(problem), UnitWorth(problem)
        self.batches = Batches(problem, self.store, self.pieces)
        self.supply, self.demand = list(problem.supply), list(problem.demand)
        self.minutes: defaultdict[tuple[int, int], float] = defaultdict(float)  # By resource and period.
        self.money = dict.fromkeys(KINDS, 0.0)
        self.movements: list[Movement] = []
        self.log: list[LogLine] = []
        self.period = 0
        self.items = by_key(problem.index)
        self.set_up: set[tuple[str, int]] = set()
        # The offers and the orders, by BUY or DELIVER, item and period. Required orders come first.
        self.rows_of: defaultdict[tuple[str, str, int], list[int]] = defaultdict(list)
        for number, offer in enumerate(problem.supply):
            if offer.cost is not None:
                self.rows_of[BUY, offer.item, offer.period].append(number)
        for number, order in sorted(enumerate(problem.demand), key=lambda pair: not pair[1].required):
            self.rows_of[DELIVER, order.item, order.period].append(number)

    def item(self, name: str) -> Item:
        return self.pieces.items.get(name) or self.problem.item(name)

    def take(self, item: str, amount: float, place: Place, lots: Sequence[str], done: Steps = ()) -> list[Units]:
        """From stock. A subassembly that was waiting to be split further is taken once there is no other."""
        for piece in self.pieces.kept_as[item]:
            if (lacking := min(amount - self.store.count(item), self.store.count(piece))) > NOISE:
                for units in self.store.take(piece, lacking, place, lots):
                    reference, kept = f"{item} kept whole", replace(units, item=item)
                    self.move(reference, "consume", units)
                    self.move(reference, "produce", kept, 1.0)
                    self.store.add(kept)
        return self.store.take(item, amount, place, lots, done)

    def move(
        self,
        reference: str,
        kind: Kind,
        units: Units,
        share: float | None = None,
        order: str = "",
        built_from: Iterable[str] = (),
    ) -> None:
        item, hazards = self.item(units.item), self.batches.bench.hazardous_names
        hazardous = kind != "remains" and (
            item.hazardous or (kind == "fail" and not hazards.isdisjoint([item.name, *built_from]))
        )
        period, quantity, value = self.problem.periods[self.period], plain(units.quantity), round(units.value, 2) + 0.0
        self.movements.append(
            Movement(
                reference, period, kind, item.name, quantity, units.lot, value, share, order, hazardous, units.done
            )
        )

    def log_line(self, row: Row, item: str, step: str, done: float) -> LogLine:
        """For a row of the period that is being booked."""
        plan, period = row.get("plan", self.name), self.problem.periods[self.period]
        return LogLine(plan, item, step, done, period, row.get("batch", ""), planned=row["planned"])

    def log_trade(self, item: str, step: str, row: Row, output: str = "") -> None:
        self.log.append(replace(self.log_line(row, item, step, plain(row["done"])), output=output))


def lots_in(row: Row) -> list[str]:
    return [lot.strip() for lot in row.get("lot", "").split(";") if lot.strip()]
