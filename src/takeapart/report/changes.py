"""What differs between one plan and the next."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from takeapart.plan import Plan
from takeapart.report import totals, words


@dataclass(frozen=True)
class Change:
    figure: str
    before: str
    after: str
    difference: str


def changes(before: Plan, after: Plan) -> list[Change]:
    name, sign = words.measure(after.net_cost)
    result = 0, name, partial(words.money, currency=after.currency)
    old, new = ({result: sign * plan.net_cost} | _figures(plan) for plan in (before, after))
    found = [Change("Status", before.status, after.status, "")] * (before.status != after.status)
    for key in sorted(new | old, key=lambda key: key[0]):
        _, figure, show = key
        was, now = old.get(key, 0.0), new.get(key, 0.0)
        if show(was) != show(now):
            found.append(Change(figure, show(was), show(now), "+" * (now > was) + show(now - was)))
    return found


def _figures(plan: Plan) -> dict[tuple[int, str, Callable[[float], str]], float]:
    """By rank, name and format."""
    figures: dict[tuple[int, str, Callable[[float], str]], float] = {
        (0, "Required units short", words.amount): plan.amount_short,
        (0, "Work", words.duration): totals.work(plan)[0],
        (0, "Batches", words.amount): len(plan.batches),
    }
    for one in totals.by_item(plan):
        lines = ("Open", one.opened), ("Buy", one.bought), ("Build", one.built), ("Deliver", one.delivered)
        for rank, (verb, quantity) in enumerate((*lines, ("Short of", one.short)), 1):
            figures[rank, f"{verb} {one.item}", words.amount] = quantity
    for period in totals.by_period(plan) if len(plan.periods) > 1 else ():
        figures[6, f"Units opened{words.during(period.period)}", words.amount] = period.opened
    return figures
