"""The wording of a plan's risk, which every output shares."""

import math

from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.risk import Estimate, OrderRisk, Risk
from takeapart.report import words

FEW_UNITS = 30
ERROR_NOTE = "± is the sampling error: the true figure is that close 19 times in 20."
CERTAIN = "Nothing is left to chance: no output of this plan has a yield or a grade, and no return a range (at_least)."


def chance(estimate: Estimate) -> str:
    """Only what is sure reads as 0% or 100%, with no error beside it."""
    if not estimate.error:
        return f"{estimate.value:.0%}"
    places = 1 if estimate.error > 0.0005 else 2
    error = math.ceil(estimate.error * 10 ** (places + 2)) / 10**places
    return f"{estimate.value:.{places}%} ± {error:.{places}f}"


def units(estimate: Estimate) -> str:
    return money(estimate) if estimate.error else words.amount(estimate.value)


def money(estimate: Estimate) -> str:
    return words.money(estimate.value) + f" ± {words.money(max(0.01, estimate.error))}" * bool(estimate.error)


def order_name(order: OrderRisk) -> str:
    reference = order.order and f" for order {order.order}"
    return f"{words.units(order.amount_wanted, order.item)}{reference}{words.during(order.period)}"


def weakest_first(risk: Risk) -> list[OrderRisk]:
    return sorted(
        (order for order in risk.orders if not order.unlimited),
        key=lambda order: (not order.required, order.chance.value),
    )


def headline(risk: Risk) -> str:
    if not any(order.required for order in risk.orders):
        return "No order is required" if risk.orders or risk.certain else "What chance does to the net cost"
    return f"Chance that all required orders are met: {chance(risk.chance)}"


def spread(plan: Plan) -> list[str]:
    """Sentences on the range of net cost, where the report leads with its mean or there is a loss to speak of."""
    risk = plan.risk
    if risk is None or not risk.deviation or (words.simulated_mean(plan) is None and not loss(plan)):
        return []
    low, high = (words.money(risk.percentiles[share].value) for share in (5, 95))
    span = f"from {low} to {high}" if low != high else low
    return [f"9 times in 10 the net cost is {span}.", *[f"The chance of a loss is {loss(plan)}."] * bool(loss(plan))]


def loss(plan: Plan) -> str:
    """Its chance, for a plan with income: always for a few units, and for many only if the runs show one."""
    risk = plan.risk
    if risk is None or not risk.deviation or min(plan.costs.values()) >= 0:
        return ""
    opened = {batch.stock for batch in plan.batches if batch.form != "builds"}
    few = sum(receipt.quantity for receipt in plan.receipts if receipt.stock in opened) <= FEW_UNITS
    estimate = risk.loss_chance
    if estimate.value < estimate.error:
        return f"under {words.percent(math.ceil((estimate.value + estimate.error) * 1000) / 1000)}" * few
    return chance(estimate) if few or estimate.value < 1 else ""


def basis(risk: Risk) -> str:
    return CERTAIN if risk.certain else f"From {risk.runs:,} random runs, seed {risk.seed}. {ERROR_NOTE}"


def chance_line(plan: Plan) -> str:
    """One line, for a plan that was not made safe and may miss a required order."""
    risk = plan.risk
    if risk is None or risk.safety or not risk.chance.error or risk.chance.value == 1:
        return ""
    if plan.units_short and not risk.chance.value:
        return ""
    return f"all required orders are met with a chance of {chance(risk.chance)}"


def safety(plan: Plan) -> str:
    """What was asked for, whether the plan gives it, and at what cost. Blank if nothing was."""
    if plan.risk is None or (safe := plan.risk.safety) is None:
        return ""
    risk, asked, extra = plan.risk, words.percent(safe.confidence), round(safe.extra_cost, 2)
    price = f"costs {words.money(extra)} more" if extra > 0 else "costs nothing more"
    price += " than the plan on expected yields."
    if not any(order.required for order in risk.orders):
        return f"No order is required, so there is none to meet with a chance of {asked}."
    if not safe.missed:
        if risk.certain and extra <= 0:
            return "Each required order is sure to be met, at no extra cost."
        if risk.certain:
            return f"Each required order is sure to be met. That {price}"
        return (
            f"Each required order is met with a chance of {asked} or more, confirmed on {risk.runs:,} fresh "
            f"runs. That {price}" + " On average, some is still short." * bool(plan.units_short)
        )
    missed = [risk.orders[row] for row in safe.missed]
    named = listed((f"{order_name(order)} ({chance(order.chance)})" for order in missed), 3)
    if plan.stopped:
        return f"The search stopped before it had {asked} for {named}. The safest plan so far {price}"
    return f"The supply and hours cannot give {asked} for {named}. The safest plan found {price}"
