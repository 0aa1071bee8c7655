"""A plan's first sheet: what to do and what comes of it, on a page to print."""

from collections.abc import Iterator
from typing import NamedTuple

from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.lines import rounded_up
from takeapart.plan.risk import Risk
from takeapart.report import risk_words, totals, words
from takeapart.report.workbook.sheets import Kind, Look, Sheet, sheet_of

MOST_ITEMS = 12


class _Line(NamedTuple):
    figure: str
    number: float | None
    text: str = ""
    kind: Kind = "count"


def summary_sheet(plan: Plan) -> Sheet:
    returns, subassemblies = totals.returns_and_subassemblies(plan)
    short = [(one.amount_short, one.item) for one in totals.shortages(plan)]
    groups = [
        _answer(plan),
        _items("Test", totals.tested(plan), "batches"),
        _items("Open", returns, "batches"),
        _items("Then open", subassemblies, "batches"),
        _items("Build", totals.built(plan), "batches"),
        _items("Buy", totals.bought(plan), "purchases"),
        _items("Take in", totals.taken_in(plan), "purchases"),
        _items("Deliver", totals.delivered(plan), "deliveries"),
        _items("Short", short, "deliveries"),
        _figures(plan, sum(count for count, _ in returns)),
        (_money(f"Net cost: {words.COST_KINDS[kind].lower()}", cost) for kind, cost in plan.costs.items()),
        *([_risk(plan, plan.risk)] if plan.risk else []),
        (_Line("Warning", None, str(warning)) for warning in plan.warnings),
    ]
    lines = [(line, not number) for group in groups for number, line in enumerate(group)]
    sheet = sheet_of("figure number text", (line[:3] for line, _ in lines))
    return sheet._replace(looks=[Look(line.kind, first) for line, first in lines])


def _money(figure: str, value: float | None, text: str = "") -> _Line:
    return _Line(figure, None if value is None else words.cents(value), text, "money")


def _answer(plan: Plan) -> Iterator[_Line]:
    """A workbook is known for a report by "Net cost" in its first ten rows."""
    yield _Line("Plan", None, words.headline(plan), "title")
    tone, outlook = risk_words.outlook(plan)
    yield _Line("Orders", None, outlook, tone)
    yield _Line("Status", None, plan.status)
    if plan.stopped:
        yield _Line("Not proven", None, f"{words.headline(plan)}.")
    notes = ["On expected yields."] * (words.simulated_mean(plan) is not None) + risk_words.spread(plan)
    if words.cents(plan.net_cost) < 0:
        yield _money("Profit", -plan.net_cost, " ".join(notes))
        notes = []
    yield _money("Net cost", plan.net_cost, " ".join([*notes, "Costs less income, so a profit is negative."]))
    yield _money("Bound", plan.bound, words.proof(plan))


def _items(verb: str, lines: list[tuple[float, str]], sheet: str) -> Iterator[_Line]:
    shown = lines if len(lines) <= MOST_ITEMS + 1 else lines[:MOST_ITEMS]
    yield from (_Line(verb, count, item) for count, item in shown)
    if rest := lines[len(shown) :]:
        yield _Line(verb, sum(count for count, _ in rest), f"of {len(rest):,} more; see the sheet {sheet}")


def _figures(plan: Plan, returns: float) -> Iterator[_Line]:
    rounding = f"Rounded up from {words.amount(plan.amount_short)}." * bool(plan.amount_short % 1)
    yield _Line("Required units short", plan.units_short, rounding)
    yield _Line("Units delivered", sum(delivery.quantity for delivery in plan.deliveries), words.delivered(plan))
    yield _Line("Returns opened", rounded_up(returns))
    opened = sum(rounded_up(count) for count, _ in totals.opened(plan))
    yield _Line("Units opened", opened, "Returns and subassemblies together.")
    yield _Line("Batches", len(plan.batches), words.batch_limit(plan))
    loads = map(words.named_load, totals.by_resource(plan))
    minutes, guessed = totals.work(plan)
    yield _Line("Minutes of work", minutes, listed(loads, 4))
    if guessed:
        yield _Line("Minutes that are guessed", guessed, words.GUESSES)
    if plan.saving:
        yield _money("Saving", plan.saving.money, f"The plan has {words.saving(plan.saving, plan.currency)}.")


def _risk(plan: Plan, risk: Risk) -> Iterator[_Line]:
    if risk.safety:
        yield _money("Cost of safety", risk.safety.extra_cost, risk_words.safety(plan))
    basis = f"{risk_words.chance(risk.chance)}. {risk_words.basis(risk)}"
    yield _Line("Chance of all required orders", risk.chance.value, basis, "chance")
    yield _money("Net cost on average", risk.mean_cost.value, risk_words.result(plan, risk.mean_cost))
    yield _money("Standard deviation of net cost", risk.deviation)
    for share, cost in risk.percentiles.items():
        yield _money(f"Net cost, {share}th percentile", cost.value, risk_words.result(plan, cost))
    yield _Line("Chance of a loss", risk.loss_chance.value, risk_words.chance(risk.loss_chance), "chance")
