"""The wording of a plan's risk, which every output shares."""

import math
from typing import Literal, NamedTuple

from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.lines import Batch
from takeapart.plan.risk import Estimate, OrderRisk, Risk
from takeapart.report import words

FEW_UNITS = 30
LIKELY, UNLIKELY = 0.9, 0.5  # Of the chance that all required orders are met.
ERROR_NOTE = "± is the sampling error: the true figure is that close 19 times in 20."
CERTAIN = "Nothing is left to chance: no output of this plan has a yield or a grade, and no return a range (at_least)."


class Outlook(NamedTuple):
    tone: Literal["good", "warn", "bad", "plain"]
    said: str


def chance(estimate: Estimate) -> str:
    """Only what is sure reads as 0% or 100%, with no error beside it."""
    if not estimate.error:
        return f"{estimate.value:.0%}"
    places = 1 if estimate.error > 0.0005 else 2
    error = math.ceil(estimate.error * 10 ** (places + 2)) / 10**places
    if not estimate.value:
        return f"under {error:.{places}f}%"
    return f"{estimate.value:.{places}%} ± {error:.{places}f}"


def units(estimate: Estimate) -> str:
    if not estimate.error:
        return words.amount(estimate.value)
    return f"{estimate.value:,.2f} ± {max(0.01, estimate.error):,.2f}"


def money(estimate: Estimate, currency: str = "") -> str:
    error = max(round(estimate.error, 2), 0.01) if abs(estimate.value) >= 0.1 else max(estimate.error, 1e-6)
    return words.money(estimate.value, currency) + f" ± {words.money(error)}" * bool(estimate.error)


def result(plan: Plan, net_cost: Estimate) -> str:
    size = money(Estimate(abs(net_cost.value), net_cost.error), plan.currency)
    return f"{words.result_name(net_cost.value, plan.net_cost)} {size}"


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
        return "No order is required" if risk.orders or risk.certain else "What chance does to the money"
    return f"Chance that all required orders are met: {chance(risk.chance)}"


def spread(plan: Plan) -> list[str]:
    """Sentences on the range of profit or cost, where the report leads with its mean or there is a loss to speak of."""
    risk = plan.risk
    if risk is None or not risk.deviation or (words.simulated_mean(plan) is None and not loss(plan)):
        return []
    best, worst = (risk.percentiles[share].value for share in (5, 95))
    names = [words.result_name(cost, best) for cost in (best, worst)]
    sums = [words.round_money(abs(cost), plan.currency) for cost in (best, worst)]
    if names[0] != names[1]:
        span = f"it ends between a {names[1]} of {sums[1]} and a {names[0]} of {sums[0]}"
    else:
        low, high = reversed(sums) if names[0] == "profit" else sums
        span = f"the {names[0]} is " + (f"from {low} to {high}" if low != high else low)
    return [f"9 times in 10 {span}.", *[f"The chance of a loss is {loss(plan)}."] * bool(loss(plan))]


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


def outlook(plan: Plan) -> Outlook:
    """Whether the plan will deliver. Its tone colours every report, and its words say the same."""
    risk = plan.risk
    if plan.status == "short":
        orders = any(order.required for order in plan.shortages)
        return Outlook("bad", "Not all required orders are met." if orders else "Not all that must be opened is.")
    if not any(order.required for order in plan.deliveries):
        return Outlook("plain", "No order is required.")
    if risk is None and any(map(_left_to_chance, plan.batches)):
        return Outlook("plain", "All required orders are met on expected yields. Their chance was not simulated.")
    if risk is None or (risk.chance.value == 1 and not risk.chance.error):
        return Outlook("good", "All required orders are met.")
    said = f"{chance(risk.chance)} chance of meeting all required orders."
    if (safe := risk.safety) and not safe.missed and safe.confidence >= LIKELY > risk.chance.value >= UNLIKELY:
        each = f"each required order has a chance of {words.percent(safe.confidence)} or more"
        return Outlook("good", f"As safe as asked: {each}, and all together {chance(risk.chance)}.")
    if risk.chance.value < UNLIKELY:
        return Outlook("bad", f"Unlikely to deliver: {said}")
    if risk.chance.value < LIKELY or (risk.safety and risk.safety.missed):
        return Outlook("warn", f"At risk: {said}")
    return Outlook("good", f"Likely to deliver: {said}")


def _left_to_chance(batch: Batch) -> bool:
    return batch.form == "grades" or any(0 < out.yield_ < 1 for task in batch.tasks for out in task.outputs)


def needs_safety(plan: Plan) -> bool:
    """Whether asking for a confidence is the next thing to try."""
    risk = None if plan.status == "short" else plan.risk
    return bool(risk and not risk.safety and risk.chance.error and risk.chance.value < LIKELY)


def safety(plan: Plan) -> str:
    """What was asked for, whether the plan gives it, and at what cost. Blank if nothing was."""
    if plan.risk is None or (safe := plan.risk.safety) is None:
        return ""
    risk, asked, extra = plan.risk, words.percent(safe.confidence), words.cents(safe.extra_cost)
    price = f"costs {words.money(extra, plan.currency)} more" if extra > 0 else "costs nothing more"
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
