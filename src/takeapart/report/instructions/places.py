"""Where a thing in hand goes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile

from takeapart.ledger.flows import Flow, Work
from takeapart.plan import Plan
from takeapart.plan.lines import Delivery, Leftover, rounded_up
from takeapart.problem.stock import Item
from takeapart.report import words

Target = Work | Delivery | Leftover
MOST_PLACES = 6


def for_failed(item: Item, hazardous: bool) -> str:
    return "to the hazardous waste" if hazardous else "to disposal" if item.value < 0 else "to the scrap bin"


def for_remains(item: Item) -> str:
    if item.remains_value > 0:
        return "for sale as scrap"
    return "to disposal" if item.remains_value < 0 else "to the scrap bin"


def for_spare(item: Item) -> str:
    if item.value < 0:
        return for_failed(item, item.hazardous)
    return "for sale" if item.value else "to the store"


class Places:
    """Counts, where they are sure. Where luck decides, a rule that holds however many come out."""

    def __init__(self, plan: Plan, flows: Sequence[Flow]) -> None:
        self.plan = plan
        self._leaving: defaultdict[tuple[Work, str], list[Flow]] = defaultdict(list)
        self._in_period: defaultdict[tuple[str, str], list[Flow]] = defaultdict(list)
        self._orders: defaultdict[tuple[str, str], list[Delivery]] = defaultdict(list)
        for order in plan.deliveries:
            for item, _ in order.taken:
                self._orders[item, order.period].append(order)
        self._rules: dict[tuple[str, str], str] = {}
        for flow in flows:
            if isinstance(flow.source, Work):
                self._leaving[flow.source, flow.item].append(flow)
                self._in_period[flow.item, plan.batches[flow.source.batch].period].append(flow)
        self.unsure = self._unsure(flows)

    def _unsure(self, flows: Iterable[Flow]) -> set[str]:
        found = {flow.item for flow in flows if abs(flow.quantity - round(flow.quantity)) > 1e-6}
        for batch in self.plan.batches:
            varies = batch.takes_rest or batch.form == "grades" or not found.isdisjoint(batch.inputs)
            found |= {out.item for task in batch.tasks for out in task.outputs if varies or out.yield_ < 1}
        return found

    def of(self, work: Work, item: str) -> str:
        batch, own = self.plan.batches[work.batch], self._leaving[work, item]
        stays = own and all(isinstance(flow.target, Work) and flow.target.batch == work.batch for flow in own)
        if item in self.unsure and not stays:
            if (key := (item, batch.period)) not in self._rules:
                self._rules[key] = self._rule(*key)
            return self._rules[key]
        counts: defaultdict[str, float] = defaultdict(float)
        for flow in own:
            counts[self._place(item, flow.target, batch.period, work.batch)] += flow.quantity
        if len(counts) <= 1:
            return next(iter(counts), for_spare(self.plan.items[item]))
        return ", ".join(f"{words.amount(count)} {place}" for place, count in counts.items())

    def _place(self, item: str, target: Target, period: str, batch: int = -1) -> str:
        if isinstance(target, Work):
            if target.batch == batch:
                return f"to step {target.task + 1}"
            use, when = f"batch {target.batch + 1}", self.plan.batches[target.batch].period
        elif isinstance(target, Delivery):
            use, when = f"order {target.order}" if target.order else "deliver", target.period
            use += f" in place of {target.item}" * (item != target.item)
        else:
            return for_spare(self.plan.items[item]) if target.period == period else "to the store"
        if when == period:
            return f"to {use}"
        return f"to the store {'to' if use.startswith('deliver') else 'for'} {use}{words.during(when)}"

    def _rule(self, item: str, period: str) -> str:
        """Each use is filled in turn, as the simulation does it, by all the period's batches together."""
        now: dict[int, Target] = {}
        stored = 0.0
        for _, quantity, _, target in self._in_period[item, period]:
            line = self.plan.batches[target.batch] if isinstance(target, Work) else target
            if line.period != period:
                stored += quantity
            elif not isinstance(target, Leftover):
                now[id(line)] = target
        fills: defaultdict[str, float] = defaultdict(float)
        last = ""
        for target in sorted(now.values(), key=self._turn):
            place, need = self._place(item, target, period), self._need(item, target)
            if need is None:
                last = last or place
            else:
                fills[place] += need
        is_cleared = any(
            isinstance(flow.target, Leftover) and flow.target.period == period for flow in self._in_period[item, period]
        )
        if stored and (last or is_cleared):
            fills["to the store"] = rounded_up(stored)
        last = last or "to the store" * bool(stored and not is_cleared)
        turns = list(fills.items())
        for place, wanted in () if last else self._open_orders(item, period).items():
            if wanted > fills.get(place, 0.0):
                if turns and turns[-1][0] == place:
                    turns.pop()
                turns.append((place, wanted))
        endless = next((place for place, need in turns if need == math.inf), "")
        turns = list(takewhile(lambda turn: turn[1] < math.inf, turns))
        last = last or endless or for_spare(self.plan.items[item])
        said = [f"{place} until {_full(place, need)}" for place, need in turns if place != last]
        if len(said) > MOST_PLACES:
            said[MOST_PLACES - 1 :] = [f"to the {len(said) - MOST_PLACES + 1} other orders and batches that need them"]
        return ", then ".join([*said, last])

    def _open_orders(self, item: str, period: str) -> dict[str, float]:
        """Good luck goes to the orders that pay more than a leftover fetches, until they have all they want."""
        wanted: defaultdict[str, float] = defaultdict(float)
        for order in sorted(self._orders[item, period], key=self._turn):
            if order.required or order.price + order.penalty > self.plan.items[item].value:
                wanted[self._place(item, order, period)] += order.limit
        return wanted

    def _turn(self, target: Target) -> tuple[int, float]:
        if isinstance(target, Delivery):
            return (0, 0.0) if target.required else (2, -target.price - target.penalty)
        return 1, target.batch if isinstance(target, Work) else 0

    def _need(self, item: str, target: Target) -> float | None:
        """None where it takes all that come."""
        if isinstance(target, Work):
            batch = self.plan.batches[target.batch]
            return None if batch.takes_rest else rounded_up(batch.inputs.get(item, 0.0))
        assert isinstance(target, Delivery)
        return None if target.unlimited else min(rounded_up(target.amount), target.amount_wanted)


def _full(place: str, need: float) -> str:
    if place.startswith("to deliver"):
        return f"there {'is' if need == 1 else 'are'} {words.amount(need)}"
    return f"it has {words.amount(need)}"
