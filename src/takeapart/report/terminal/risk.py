"""A plan's risk, for the terminal."""

from rich.console import Group, RenderableType

from takeapart.plan import Plan
from takeapart.plan.risk import OrderRisk, Risk
from takeapart.report import risk_words, words
from takeapart.report.terminal.layout import COLOURS, and_more, labelled, spaced, table, text

MOST_ROWS = 25


def risk_report(plan: Plan, risk: Risk) -> RenderableType:
    verdict, planned = words.verdict(plan), words.result(plan.net_cost, plan.currency)
    lines = [("Plan", f"{verdict and verdict + ': '}{planned}{' on expected yields' * (not risk.certain)}")]
    if not risk.certain:
        best, middle, worst = (risk_words.result(plan, cost) for cost in risk.percentiles.values())
        lines += [
            ("On average", risk_words.result(plan, risk.mean_cost)),
            ("Median", f"{middle}; standard deviation {words.money(risk.deviation, plan.currency)}"),
            ("Good luck", f"{best} or better, 1 time in 20"),
            ("Bad luck", f"{worst} or worse, 1 time in 20"),
            ("Loss", risk_words.loss(plan) and f"with a chance of {risk_words.loss(plan)}"),
        ]
    title = text(risk_words.headline(risk), f"bold {COLOURS[risk_words.outlook(plan).tone]}")
    blocks: list[RenderableType] = [Group(title, text(risk_words.basis(risk), "dim")), labelled(lines)]
    if orders := risk_words.weakest_first(risk):
        blocks.append(_orders(orders))
    unsafe = any(order.required and order.chance.error and order.chance.value < 0.95 for order in risk.orders)
    if unsafe and plan.status != "short":
        blocks.append(text("For a safer plan: takeapart plan --confidence 95%", "dim"))
    return spaced(blocks)


def _orders(orders: list[OrderRisk]) -> RenderableType:
    rows = [
        [
            *(order.order, order.item, order.period, "yes" if order.required else "no"),
            *(words.amount(order.amount_wanted), words.amount(order.amount_planned)),
            *(risk_words.chance(order.chance), risk_words.units(order.shortfall)),
        ]
        for order in orders[:MOST_ROWS]
    ]
    header = ["Order", "Item", "Period", "Required", "Wanted", "Planned", "Chance met", "Mean short"]
    more = and_more(len(orders) - len(rows), " orders; see -o risk.html, -o risk.xlsx or --json")
    return Group(table(header, rows, left=(0, 1, 2, 3)), *more)
