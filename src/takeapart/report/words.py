"""The wording and number formats that every output shares."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.explanations import Saving, Worth
from takeapart.plan.lines import Batch, Delivery, Form, Leftover, Load, Substitution, Task
from takeapart.plan.progress import Progress

COST_KINDS = {
    "work": "Work",
    "hours": "Hours at their rate",
    "purchases": "Purchases",
    "set-ups": "Set-ups",
    "holding": "Holding stock",
    "penalties": "Penalties",
    "disposal": "Disposal fees",
    "sales": "Sales",
    "leftovers": "Leftovers sold",
    "remains": "Remains of opened units",
}
WORTH_KINDS = {
    "return": "The most to bid for a return",
    "demand": "The least to quote for a part",
    "hour": "The most to pay for an hour",
}
SHARING_RULE = "Each batch's work, hours, purchases and set-ups are shared among its outputs by their value."
GUESSES = "A guessed time comes from how the joint looks in the CAD model. Time the work before you rely on it."
REMAINS = "(the remains)"
_CUT_SHORT = {"time limit": "Stopped at the time limit", "interrupted": "Interrupted"}
_STOPS = {
    "time limit": "A longer search may do better.",
    "interrupted": "A longer search may do better.",
    "no progress": "The search stopped early, as neither the plan nor the bound was improving.",
    "precision": "The figures span too wide a range for a closer proof. Look for a very large or very small one.",
}
_METHODS = {"heuristic": "the heuristic", "labels": "the labels method"}
# Control characters, line breaks, and the marks that reorder the text around them.
_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """The text with its control characters spelt out, so that a name cannot act on what shows it."""
    return text if text.isprintable() else _UNSEEN.sub(lambda found: ascii(found[0])[1:-1], text)


def cents(value: float) -> float:
    """A sum as it is printed: to the cent, but a small one to three digits, for prices typed in millions."""
    return round(value, _places(value)) + 0.0


def _places(value: float) -> int:
    return min(6, 2 - math.floor(math.log10(abs(value)))) if 0 < abs(value) < 0.1 else 2


def money(value: float, currency: str = "") -> str:
    whole, _, fraction = f"{abs(value):,.{_places(value)}f}".partition(".")
    return f"{'-' * (cents(value) < 0)}{currency_prefix(currency)}{whole}.{fraction.rstrip('0'):0<2}"


def round_money(value: float, currency: str = "") -> str:
    """For a headline: from a hundred up, with no cents."""
    return money(round(value), currency).removesuffix(".00") if abs(value) >= 100 else money(value, currency)


def currency_prefix(currency: str) -> str:
    """A sign stands against its figure, and a code apart."""
    return visible(currency) + " " * (currency[-1:].isalnum() or currency[-1:] in (".", ",", "-"))


def measure(net_cost: float) -> tuple[str, int]:
    """What to call a column of figures that this net cost leads, and the sign that turns net costs into them."""
    return ("Profit", -1) if cents(net_cost) < 0 else ("Net cost", 1)


def result_name(net_cost: float, planned: float = 0.0) -> str:
    """A net cost is a loss where a profit was `planned`."""
    return "profit" if cents(net_cost) < 0 else "loss" if cents(planned) < 0 < cents(net_cost) else "net cost"


def result(net_cost: float, currency: str = "", planned: float = 0.0) -> str:
    return f"{result_name(net_cost, planned)} {money(abs(net_cost), currency)}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


@lru_cache(maxsize=4096)
def amount(value: float) -> str:
    """Two decimals at most, but never 0 for something."""
    places = 2 if abs(value) >= 0.1 or abs(value) < 1e-9 else 1 - math.floor(math.log10(abs(value)))
    return f"{round(value, places) + 0.0:,.{places}f}".rstrip("0").rstrip(".")


def duration(minutes: float) -> str:
    if round(abs(minutes), 1) < 60:
        return f"{amount(round(minutes, 1) if abs(minutes) >= 10 else minutes)} min"
    hours, rest = divmod(round(abs(minutes)), 60)
    return f"{'-' * (minutes < 0)}{hours:,} h" + (f" {rest} min" if rest and hours < 100 else "")


def guess(minutes: float, guessed: float) -> str:
    """Blank where none of the minutes is guessed."""
    return "" if not guessed else "guessed" if math.isclose(guessed, minutes, rel_tol=1e-6) else "partly guessed"


def work_time(minutes: float, guessed: float) -> str:
    return ", ".join(filter(None, [duration(minutes), guess(minutes, guessed)]))


def percent(share: float) -> str:
    return "under 0.001%" if 0 < share < 1e-5 else f"{amount(share * 100)}%"


def counted(number: float, noun: str, plural: str = "") -> str:
    return f"{amount(number)} {noun if number == 1 else plural or noun + 's'}"


def units(quantity: float, item: str) -> str:
    return f"{amount(quantity)} × {item}"


def period_name(period: str) -> str:
    return f"period {period}" if period.isdigit() else period


def during(period: str) -> str:
    return period and f" in {period_name(period)}"


def resource_name(resource: str) -> str:
    return resource or "work"


def verdict(plan: Plan) -> str:
    """What must be said before any money: that the search was cut short, or that the plan is. Else blank."""
    short = f"Short by {counted(plan.amount_short, 'unit')}" * (plan.status == "short")
    if plan.stopped not in _CUT_SHORT:
        return short
    said = f"{short}; best plan" if short and plan.shortage_proven else short or "Best plan"
    return f"{_CUT_SHORT[plan.stopped]}. {said} so far"


def no_work(plan: Plan) -> str:
    """What a plan opens where it has no batch. Only a finished search can advise that."""
    return "no work found yet, which is no advice to open nothing" if plan.stopped else "nothing"


def headline(plan: Plan) -> str:
    """It gives the mean of the random runs where that is not the plan's own figure."""
    if plan.stopped in _CUT_SHORT and not plan.batches:
        return f"{_CUT_SHORT[plan.stopped]} before any work was found"
    mean = simulated_mean(plan)
    cost = plan.net_cost if mean is None else mean
    name = result_name(cost, plan.net_cost)
    said = f"{name} {round_money(abs(cost), plan.currency)}{' on average' * (mean is not None)}"
    said += ", where expected yields promise a profit" * (name == "loss")
    return f"{verdict(plan)}: {said}" if verdict(plan) else sentence_case(said)


def simulated_mean(plan: Plan) -> float | None:
    """None unless it differs from the plan's figure by more than chance would make it."""
    mean = plan.risk.mean_cost if plan.risk else None
    return mean.value if mean and abs(mean.value - plan.net_cost) > max(2 * mean.error, _half_a_cent(plan)) else None


def _half_a_cent(plan: Plan) -> float:
    """Or less, where the plan's figure has more digits. A smaller difference does not show in it."""
    return 0.5 / 10.0 ** _places(plan.net_cost)


def proof(plan: Plan) -> str:
    """What is proven about the plan and what is not, and why the search ended."""
    gains = cents(plan.net_cost) < 0
    figure, better = ("profit", "earns more") if gains else ("cost", "costs less")
    if plan.bound is None:
        method = _METHODS.get(plan.method)
        cost = f"{method} gives no bound on the {figure}" if method else f"no bound on the {figure} is known"
    elif plan.net_cost - plan.bound < _half_a_cent(plan) and plan.status != "feasible":
        cost = f"no plan {better}"
    else:
        better = "earns more" if cents(plan.bound) < 0 else "costs less"
        cost = f"no plan {better} than {money(abs(plan.bound), plan.currency)}, a gap of {percent(plan.gap or 0.0)}"
    if plan.status != "short":
        unproven = "Another safe plan may do better, but" if plan.risk and plan.risk.safety else "Not proven optimal:"
        opening = "Proven:" if plan.status == "optimal" else unproven
    elif plan.shortage_proven:
        opening = "The shortage cannot be smaller. With it,"
    else:
        opening = "A smaller shortage may be possible. With this one,"
    if simulated_mean(plan) is not None:
        planned = round_money(abs(plan.net_cost), plan.currency)
        opening = f"On expected yields the {result_name(plan.net_cost)} is {planned}. {opening}"
        cost += " than that" * (plan.status != "feasible" and cost.endswith(better))
    return f"{opening} {cost}. {_STOPS.get(plan.stopped, '')}".strip()


def delivered(plan: Plan) -> str:
    orders = [row for row in plan.deliveries if not row.unlimited]
    wanted, met = sum(row.amount_wanted for row in orders), sum(row.amount for row in orders)
    said = [f"{amount(met)} of {counted(wanted, 'unit')} wanted"] * bool(wanted)
    if len(orders) < len(plan.deliveries):
        said.append(
            f"{counted(sum(row.amount for row in plan.deliveries if row.unlimited), 'unit')} to unlimited orders"
        )
    return ", and ".join(said) or "nothing is on order"


def wanted(delivery: Delivery) -> str:
    return "unlimited" if delivery.unlimited else amount(delivery.amount_wanted)


def terms(delivery: Delivery, currency: str = "") -> str:
    if delivery.required:
        return "required"
    return f"penalty {money(delivery.penalty, currency)} each" if delivery.penalty else "optional"


def shortage(delivery: Delivery, currency: str = "") -> str:
    reason = f": {delivery.reason}" if delivery.reason else ""
    order = delivery.order and f" for order {delivery.order}"
    lacking = units(delivery.amount_short, delivery.item)
    return f"{lacking}{order}{during(delivery.period)} ({terms(delivery, currency)}){reason}"


def unopened(leftover: Leftover) -> str:
    reason = f": {leftover.reason}" if leftover.reason else ""
    return f"{units(leftover.cleared, leftover.stock)}{during(leftover.period)} ({duty(leftover)}){reason}"


def duty(leftover: Leftover) -> str:
    return "still holds a hazard" if leftover.done else "must be opened"


def batch_units(batch: Batch) -> str:
    if batch.takes_rest:
        return f"all the rest of {batch.stock} ({amount(batch.amount)} expected)"
    return units(batch.amount, batch.stock)


def lots(names: Sequence[str], most: int = 3) -> str:
    return f"{'lot' if len(names) == 1 else 'lots'} {listed(names, most)}" if names else ""


def substitutions(lines: Iterable[Substitution]) -> str:
    return ", ".join(f"{units(one.amount, one.substitute)} for {one.item}" for one in lines)


def load(used: Load) -> str:
    if used.available is None:
        return work_time(used.minutes, used.guessed_minutes)
    if not used.available:
        return "closed"
    share = f"{duration(used.minutes)} of {duration(used.available)} ({used.minutes / used.available:.0%})"
    return ", ".join(filter(None, [share, guess(used.minutes, used.guessed_minutes)]))


def named_load(used: Load) -> str:
    return f"{resource_name(used.resource)} {load(used)}"


def saving(saved: Saving, currency: str = "") -> str:
    gain = f"{money(abs(saved.money), currency)} {'less' if cents(saved.money) >= 0 else 'more'} cost"
    time = f" and {duration(saved.minutes)} less work" if saved.minutes > 0 else ""
    if not time and not cents(saved.money):
        return "the same cost as taking every opened unit fully apart"
    return f"{gain}{time} than taking every opened unit fully apart"


def batch_limit(plan: Plan) -> str:
    """What the limits on batches cost. Blank if there are none."""
    if (limit := plan.batch_limit) is None:
        return ""
    fewer = f"{counted(len(plan.batches), 'batch', 'batches')} instead of {limit.batches_without:,}"
    if limit.extra_short:
        return f"{fewer}, which leaves {counted(limit.extra_short, 'more required unit')} short"
    if cents(limit.extra_cost) > 0:
        return f"{fewer}, which costs {money(limit.extra_cost, plan.currency)} more"
    return "the limit on batches costs nothing"


def worth(one: Worth, currency: str = "") -> str:
    return one.note if one.value is None else "≈ " * one.estimate + money(one.value, currency)


def action(form: Form, task: Task) -> str:
    """A task as an instruction. A bare number says little, so it gets its noun."""
    if form in ("grades", "builds"):
        return "test" if form == "grades" else "build"
    if form == "joints":
        return task.said
    noun = "step " if form == "steps" else "operation "
    return noun * task.operation.isdigit() + task.operation


def sequence(batch: Batch, most: int) -> str:
    if batch.form == "builds":
        return f"build from {listed((units(n, item) for item, n in batch.inputs.items()), most)}"
    if batch.form == "grades":
        return f"test, and sort into {listed((grade.item for grade in batch.tasks[0].outputs), most)}"
    actions = (action(batch.form, task) + f" ({task.times} times)" * (task.times > 1) for task in batch.tasks)
    return listed(actions, most, " → ") or "scrap whole"


def ways(found: Iterable[Sequence[str]]) -> list[str]:
    """Each way to an item, or that there is none."""
    return [" → ".join(way) or "it is a return itself" for way in found] or ["no return holds it"]


def progress(report: Progress, currency: str = "") -> str:
    figures = [report.phase.capitalize() or "Planning"]
    if report.net_cost is not None:
        figures.append(f"best {result(report.net_cost, currency)}")
    if report.gap is not None:
        figures.append(f"gap {percent(report.gap)}")
    return ", ".join(figures)
