"""A plan for the terminal: the answer first, then the batches, then what explains them."""

from collections.abc import Iterable, Iterator

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.explanations import Worth
from takeapart.report import risk_words, totals, words
from takeapart.report.terminal.layout import labelled, spaced, table, text

MOST_ROWS = 15
MOST_NAMES = 8
MOST_STEPS = 12
COLOURS = {"optimal": "green", "feasible": "yellow", "short": "red"}
_WORTH = {"return": ("Bid", "most to pay"), "demand": ("Quote", "least to ask")}


def plan_report(plan: Plan, rest: str) -> RenderableType:
    """`rest` says where to find what a large plan leaves out."""
    report = _Report(plan)
    blocks: list[RenderableType] = [
        report.answer(),
        *report.batches(),
        *report.periods(),
        *report.orders(),
        *report.items(),
    ]
    if report.cut:
        blocks.append(text(f"This is a summary. {rest}", "dim"))
    return spaced(blocks)


def trace_report(plan: Plan) -> RenderableType:
    """The heuristic's rounds, in full."""
    blocks: list[RenderableType] = []
    for number, one in enumerate(plan.rounds, 1):
        labels = ", ".join(f"{node} = {words.amount(label)}" for node, label in one.labels.items())
        path = " → ".join(one.path) or "none: it is in stock"
        lines = [("  Target", one.target), ("  Source", one.source), ("  Path", path)]
        lines += [("  Flow", f"{one.flow:,}"), ("  Labels", labels)]
        blocks.append(Group(text(f"Round {number}", "bold"), labelled(lines, "dim")))
    return spaced(blocks or [text("The heuristic needed no rounds.")])


class _Report:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.cut = False

    def _names(self, names: Iterable[str], most: int = MOST_NAMES) -> str:
        names = list(names)
        self.cut |= len(names) > most + 1
        return listed(names, most)

    def _units(self, lines: Iterable[tuple[float, str]]) -> str:
        return self._names(words.units(*line) for line in lines)

    def _more(self, lines: int, noun: str, most: int = MOST_ROWS) -> list[Text]:
        self.cut |= lines > most
        return [text(f"… and {lines - most:,} more {noun}", "dim")] * (lines > most)

    def _lines(self, label: str, lines: list[str]) -> list[tuple[str, str]]:
        lines = lines[:5] + [more.plain for more in self._more(len(lines), "like these", 5)]
        return [("" if number else label, line) for number, line in enumerate(lines)]

    def answer(self) -> RenderableType:
        plan = self.plan
        loads = [f"{words.resource_name(one.resource)} {words.load(one)}" for one in totals.by_resource(plan)]
        hours = [
            f"{words.worth(one)} ({words.resource_name(one.name)}{words.during(one.period)})"
            for one in plan.worth
            if one.kind == "hour" and one.value != 0
        ]
        chance_line = risk_words.chance_line(plan)
        valued = sorted((one for one in totals.by_item(plan) if one.book_value), key=lambda one: -one.book_value)
        lines = [
            ("Test", self._units(totals.tested(plan))),
            ("Open", self._units(totals.opened(plan)) or words.no_work(plan) * (not plan.batches)),
            ("Build", self._units(totals.built(plan))),
            ("Buy", self._units(totals.bought(plan))),
            ("Take in", self._units(totals.taken_in(plan))),
            ("Deliver", words.delivered(plan)),
            *self._lines("Short", [*map(words.unopened, plan.unopened), *map(words.shortage, totals.shortages(plan))]),
            ("Limit", words.batch_limit(plan)),
            ("Safety", risk_words.safety(plan)),
            ("Risk", chance_line and f"{chance_line}; see takeapart risk"),
            ("Cost", ", ".join(f"{kind} {words.money(cost)}" for kind, cost in plan.costs.items() if cost)),
            *self._lines("Load", loads),
            ("", f"what one more hour is worth: {self._names(hours, 4)}" * bool(hours)),
            ("Book value", self._names((f"{words.money(one.book_value)} to {one.item}" for one in valued), 4)),
            ("Saving", words.saving(plan.saving) if plan.saving and totals.opened(plan) else ""),
        ]
        title = text(words.headline(plan), f"bold {COLOURS[plan.status]}")
        sentences = *risk_words.spread(plan), words.proof(plan)
        return Group(title, *map(text, sentences), Text(), labelled(lines))

    def batches(self) -> Iterator[RenderableType]:
        batches = self.plan.batches
        if not batches:
            return
        most = MOST_ROWS if len(batches) <= MOST_ROWS else 5
        grid = Table.grid(padding=(0, 1))
        grid.add_column(justify="right", no_wrap=True)
        grid.add_column(overflow="fold")
        for number, batch in enumerate(batches[:most], 1):
            self.cut |= len(batch.tasks) > MOST_STEPS + 1
            lots = f", {words.lots(batch.lots)}" * bool(batch.lots)
            line = text(f"{words.batch_units(batch)}{words.during(batch.period)}{lots}: ")
            line.stylize("cyan")
            line += text(words.sequence(batch, MOST_STEPS))
            if batch.minutes:
                line += text(f" ({words.duration(batch.minutes)})", "dim")
            grid.add_row(text(f"{number}."), line)
        yield Group(text("Batches, in order", "bold"), grid, *self._more(len(batches), "batches", most))

    def periods(self) -> Iterator[RenderableType]:
        if len(self.plan.periods) < 2:
            return
        periods = totals.by_period(self.plan)
        rows = [
            [
                one.period,
                *map(_figure, (one.received, one.opened, one.delivered, one.short, one.carried)),
                words.duration(one.minutes) if one.minutes else "",
            ]
            for one in periods[:MOST_ROWS]
        ]
        header = ["Period", "Received", "Opened", "Delivered", "Short", "Carried on", "Work"]
        yield Group(table(header, rows), *self._more(len(periods), "periods"))

    def orders(self) -> Iterator[RenderableType]:
        if not totals.has_order_details(self.plan):
            return
        orders = self.plan.deliveries
        rows = [
            [
                *(one.order, one.item, one.period, words.wanted(one), words.amount(one.amount)),
                ", ".join(words.units(other.amount, other.substitute) for other in one.substitutions),
                self._names(one.lots, 2),
            ]
            for one in orders[:MOST_ROWS]
        ]
        header = ["Order", "Item", "Period", "Wanted", "Delivered", "Substitutes", "From lots"]
        yield Group(table(header, rows, left=(0, 1, 2, 5, 6)), *self._more(len(orders), "orders"))

    def items(self) -> Iterator[RenderableType]:
        items = totals.by_item(self.plan)
        if not items:
            return
        shown = items[: MOST_ROWS + 5 if len(items) <= MOST_ROWS + 5 else 8]
        rows = [
            [
                one.item,
                *map(_figure, (one.opened + one.built_in, one.delivered, one.short, one.left)),
                "" if one.unit_cost is None else words.money(one.unit_cost),
                _worth([worth for worth in one.worth if worth.kind == "return"]),
                _worth([worth for worth in one.worth if worth.kind == "demand"]),
            ]
            for one in shown
        ]
        worths = [worth for one in shown for worth in one.worth]
        kinds = dict.fromkeys(worth.kind for worth in worths)
        notes = [
            " ".join(f"{_WORTH[kind][0]} is the {_WORTH[kind][1]} for one more." for kind in kinds),
            "≈ marks an estimate." * any(one.estimate and one.value is not None for one in self.plan.worth),
            *dict.fromkeys(
                f"* {_WORTH[one.kind][0]}{words.during(one.period)}: {one.note}." for one in worths if one.value is None
            ),
        ]
        legend = [text(note, "dim") for note in notes if note]
        used = "Used" if any(one.built_in for one in shown) else "Opened"
        header = ["Item", used, "Delivered", "Short", "Left", "Cost each", "Bid", "Quote"]
        yield Group(
            table(header, rows),
            *self._more(len(items), "items", len(shown)),
            *legend,
        )


def _figure(quantity: float) -> str:
    return words.amount(quantity) if quantity else ""


def _worth(worths: list[Worth]) -> str:
    """One figure, or the range over the periods."""
    values = [worth.value for worth in worths if worth.value is not None]
    span = " to ".join(dict.fromkeys(map(words.money, (min(values), max(values))))) if values else ""
    estimate = any(worth.estimate and worth.value is not None for worth in worths)
    return "≈ " * estimate + span + "*" * (len(values) < len(worths))
