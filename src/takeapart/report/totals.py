"""A plan's lines added up by item, by period and by resource."""

from collections import defaultdict
from dataclasses import dataclass, field

from takeapart.ledger.flows import Work, flows
from takeapart.plan import Plan
from takeapart.plan.explanations import Worth
from takeapart.plan.lines import Delivery, Load

MANY_KINDS = 12  # Of returns. With more, half-done units are counted with their product.


@dataclass
class ItemTotal:
    """Over all periods: on_hand + bought + recovered + built = opened + built_in + delivered + left."""

    item: str
    on_hand: float = 0.0
    bought: float = 0.0
    recovered: float = 0.0
    built: float = 0.0
    opened: float = 0.0
    built_in: float = 0.0
    wanted: float = 0.0
    delivered: float = 0.0  # For its own orders, or as a substitute.
    short: float = 0.0
    left: float = 0.0
    unit_cost: float | None = None
    book_value: float = 0.0
    worth: list[Worth] = field(default_factory=list)

    @property
    def is_part(self) -> bool:
        return bool(self.wanted or self.recovered or self.built or self.built_in or self.delivered)


@dataclass
class PeriodTotal:
    """In units. `carried` is the stock that goes on into the next period."""

    period: str
    batches: int = 0
    received: float = 0.0
    opened: float = 0.0
    delivered: float = 0.0
    short: float = 0.0
    cleared: float = 0.0
    carried: float = 0.0
    minutes: float = 0.0
    guessed_minutes: float = 0.0


def by_item(plan: Plan) -> list[ItemTotal]:
    """Orders first, as the tables list them, then the other items that enter or leave stock."""
    totals: dict[str, ItemTotal] = {}

    def of(item: str) -> ItemTotal:
        return totals.get(item) or totals.setdefault(item, ItemTotal(item))

    for delivery in plan.deliveries:
        of(delivery.item).wanted += delivery.amount_wanted
        of(delivery.item).short += delivery.amount_short
    for item, amount in (line for delivery in plan.deliveries for line in delivery.taken):
        of(item).delivered += amount
    for receipt in plan.receipts:
        if receipt.price is None:
            of(receipt.stock).on_hand += receipt.quantity
        else:
            of(receipt.stock).bought += receipt.quantity
    for batch in plan.batches:
        if batch.form == "builds":
            of(batch.item).built += batch.outputs.get(batch.item, 0.0)
            for item, amount in batch.inputs.items():
                of(item).built_in += amount
        else:
            of(batch.stock).opened += batch.amount
            for item, amount in batch.outputs.items():
                of(item).recovered += amount
    for leftover in plan.leftovers:
        of(leftover.stock).left += leftover.cleared
        of(leftover.stock).short += leftover.cleared * leftover.must_open
    for share in plan.book_shares:
        if share.output:
            of(share.output).book_value += share.share
    for part in plan.part_costs:
        if part.item and part.quantity:
            of(part.item).unit_cost = part.cost / part.quantity
    for worth in plan.worth:
        if worth.kind != "hour":
            of(worth.name).worth.append(worth)
    return [total for total in totals.values() if total != ItemTotal(total.item)]


def by_period(plan: Plan) -> list[PeriodTotal]:
    totals = {period: PeriodTotal(period) for period in plan.periods}
    for receipt in plan.receipts:
        totals[receipt.period].received += receipt.quantity
    for batch in plan.batches:
        totals[batch.period].batches += 1
        totals[batch.period].opened += batch.amount * (batch.form != "builds")
        totals[batch.period].minutes += batch.minutes
        totals[batch.period].guessed_minutes += batch.guessed_minutes
    for delivery in plan.deliveries:
        totals[delivery.period].delivered += delivery.amount
        totals[delivery.period].short += delivery.amount_short
    for leftover in plan.leftovers:
        totals[leftover.period].cleared += leftover.cleared
        totals[leftover.period].carried += leftover.carried
    return list(totals.values())


def by_resource(plan: Plan) -> list[Load]:
    """Each resource's load over all periods. It has a limit only if every period has one."""
    loads = defaultdict(list)
    for load in plan.loads:
        loads[load.resource].append(load)
    return [
        Load(
            resource,
            "",
            sum(load.minutes for load in own),
            None if any(load.available is None for load in own) else sum(load.available or 0 for load in own),
            sum(load.cost for load in own),
            sum(load.guessed_minutes for load in own),
        )
        for resource, own in loads.items()
    ]


def work(plan: Plan) -> tuple[float, float]:
    """All the minutes, and those of them that are guessed."""
    return sum(load.minutes for load in plan.loads), sum(load.guessed_minutes for load in plan.loads)


def hours(plan: Plan) -> dict[str, tuple[list[float], list[float | None]]]:
    """For each resource, the hours used and available in each period."""
    place = {period: number for number, period in enumerate(plan.periods)}
    series: dict[str, tuple[list[float], list[float | None]]] = {}
    for load in plan.loads:
        used, available = series.setdefault(load.resource, ([0.0] * len(place), [None] * len(place)))
        used[place[load.period]] = load.minutes / 60
        available[place[load.period]] = None if load.available is None else load.available / 60
    return series


def opened(plan: Plan) -> list[tuple[float, str]]:
    """The units opened of each item, the most first."""
    return _ranked([(batch.amount, batch.stock) for batch in plan.batches if batch.form not in ("grades", "builds")])


def returns_and_subassemblies(plan: Plan) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
    """`opened`, split into units that came in from outside, tested or not, and units that came out of others."""
    returned = [0.0] * len(plan.batches)
    for _, quantity, source, target in flows(plan):
        if not isinstance(target, Work) or target.task:
            continue
        if not isinstance(source, Work):
            returned[target.batch] += quantity
        elif (test := plan.batches[source.batch]).form == "grades":
            returned[target.batch] += quantity * returned[source.batch] / test.amount
    own = [pair for pair in zip(plan.batches, returned, strict=True) if pair[0].form not in ("grades", "builds")]
    returns = _ranked([(count, batch.stock) for batch, count in own])
    if len(returns) > MANY_KINDS:
        returns = _ranked([(count, batch.item) for batch, count in own])
    others = _ranked([(batch.amount - count, batch.stock) for batch, count in own])
    return _without_noise(returns), _without_noise(others)


def delivered(plan: Plan) -> list[tuple[float, str]]:
    return _ranked([(one.amount, one.item) for one in plan.deliveries if one.amount])


def tested(plan: Plan) -> list[tuple[float, str]]:
    return _ranked([(batch.amount, batch.stock) for batch in plan.batches if batch.form == "grades"])


def built(plan: Plan) -> list[tuple[float, str]]:
    return _ranked([(batch.amount, batch.stock) for batch in plan.batches if batch.form == "builds"])


def bought(plan: Plan) -> list[tuple[float, str]]:
    return _ranked([(one.quantity, one.stock) for one in plan.purchases if (one.price or 0) >= 0])


def taken_in(plan: Plan) -> list[tuple[float, str]]:
    """The units that come with a fee."""
    return _ranked([(one.quantity, one.stock) for one in plan.purchases if (one.price or 0) < 0])


def has_order_details(plan: Plan) -> bool:
    """Whether the orders have more to show than the table of items does."""
    return any(one.order or one.substitutions or one.lots for one in plan.deliveries)


def shortages(plan: Plan) -> list[Delivery]:
    """Required orders first, and the largest first among them."""
    return sorted(plan.shortages, key=lambda delivery: (not delivery.required, -delivery.amount_short))


def _without_noise(lines: list[tuple[float, str]]) -> list[tuple[float, str]]:
    return [(round(count, 6), item) for count, item in lines if round(count, 6) > 0]


def _ranked(lines: list[tuple[float, str]]) -> list[tuple[float, str]]:
    sums: defaultdict[str, float] = defaultdict(int)
    for count, item in lines:
        sums[item] += count
    return sorted(((count, item) for item, count in sums.items()), key=lambda line: -line[0])
