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
        self.rows_of: defaultdict[tuple[str, str, int], list[int]] = defaultdict(list)
        for number, offer in enumerate(problem.supply):
            self.rows_of[BUY, offer.item, offer.period] += [number] * (offer.cost is not None)
        for number, order in sorted(enumerate(problem.demand), key=lambda pair: not pair[1].required):
            self.rows_of[DELIVER, order.item, order.period].append(number)

    def item(self, name: str) -> Item:
        return self.pieces.items.get(name) or self.problem.item(name)

    def take(self, item: str, amount: float, place: Place, lots: Sequence[str], done: Steps = ()) -> list[Units]:
        """From stock. A subassembly that was waiting to be split further is taken once there is no other."""
        for piece in self.pieces.kept_as[item]:
            if (lacking := min(amount - self.store.count(item), self.store.count(piece))) > NOISE:
                for units in self.store.take(piece, lacking, place, lots):
                    self.move(reference := f"{item} kept whole", "consume", units)
                    self.move(reference, "produce", kept := replace(units, item=item), 1.0)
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
        moved = (
            units.item,
            plain(units.quantity),
            units.lot,
            round(units.value, 2) + 0.0,
            share,
            order,
            hazardous,
            units.done,
        )
        self.movements.append(Movement(reference, self.problem.periods[self.period], kind, *moved))

    def note(self, item: str, step: str, row: Row, output: str = "") -> None:
        period = self.problem.periods[self.period]
        self.log.append(
            LogLine(row.get("plan", self.name), item, step, plain(row["done"]), period, "", output, row["planned"])
        )


def lots_in(row: Row) -> list[str]:
    return [lot.strip() for lot in row.get("lot", "").split(";") if lot.strip()]
