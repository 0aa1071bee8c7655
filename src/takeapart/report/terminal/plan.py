"""A plan for the terminal: the answer first, then the batches, then what explains them."""

from collections.abc import Iterable, Iterator
from functools import partial

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.explanations import Worth
from takeapart.plan.lines import Batch
from takeapart.report import risk_words, totals, words
from takeapart.report.terminal.layout import COLOURS, and_more, labelled, spaced, table, text

MOST_ROWS = 15
MOST_NAMES = 8
MOST_STEPS = 12
_WORTH = {"return": ("Bid", "most to pay"), "demand": ("Quote", "least to ask")}


def plan_report(plan: Plan, rest: str) -> RenderableType:
    """`rest` says where to find what a large plan leaves out."""
    return Report(plan).whole(rest)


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


def batch_line(batch: Batch) -> Text:
    lots = f", {words.lots(batch.lots)}" * bool(batch.lots)
    line = text(f"{words.batch_units(batch)}{words.during(batch.period)}{lots}: ")
    line.stylize("cyan")
    line += text(words.sequence(batch, MOST_STEPS))
    return line + text(f" ({words.work_time(batch.minutes, batch.guessed_minutes)})" * bool(batch.minutes), "dim")


class Report:
    """Its lists name up to `most` things, and `cut` says whether any has left something out."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.most, self.cut = plan, MOST_NAMES, False
        self._opened = totals.returns_and_subassemblies(plan)

    def whole(self, rest: str) -> RenderableType:
        blocks = [self.answer(), *self.batches(), *self.periods(), *self.orders(), *self.items()]
        return spaced([*blocks, *[text(f"This is a summary. {rest}", "dim")] * self.cut])

    def _names(self, names: Iterable[str], most: int) -> str:
        names = list(names)
        self.cut |= len(names) > most + 1
        return listed(names, most)

    def _units(self, lines: Iterable[tuple[float, str]]) -> str:
        return self._names((words.units(*line) for line in lines), self.most)

    def _counted(self, lines: list[tuple[float, str]], noun: str, plural: str) -> str:
        total = words.counted(sum(count for count, _ in lines), noun, plural)
        return f"{total}: " * (len(lines) > 1) + self._units(lines)

    def _more(self, lines: int, noun: str, most: int = MOST_ROWS) -> list[Text]:
        self.cut |= lines > most
        return and_more(lines - most, f" {noun}")

    def _lines(self, label: str, lines: list[str]) -> list[tuple[str, str]]:
        most = min(5, self.most)
        lines = lines[:most] + [more.plain for more in self._more(len(lines), "like these", most)]
        return [("" if number else label, line) for number, line in enumerate(lines)]

    def answer(self, brief: bool = False) -> RenderableType:
        """What to do, and what comes of it. Unless `brief`, with the figures behind that."""
        plan, currency = self.plan, self.plan.currency
        returns, subassemblies = self._opened
        short = [
            *map(words.unopened, plan.unopened),
            *(words.shortage(one, currency) for one in totals.shortages(plan)),
        ]
        lines = [
            ("Test", self._units(totals.tested(plan))),
            ("Open", self._counted(returns, "return", "returns") or words.no_work(plan) * (not plan.batches)),
            ("Then" if returns else "Open", self._counted(subassemblies, "subassembly", "subassemblies")),
            ("Build", self._units(totals.built(plan))),
            ("Buy", self._units(totals.bought(plan))),
            ("Take in", self._units(totals.taken_in(plan))),
            ("Deliver", words.delivered(plan)),
            *self._lines("Short", short),
            ("Limit", words.batch_limit(plan)),
            ("Safety", risk_words.safety(plan)),
            ("Risk", "see takeapart risk; for a safer plan, add --confidence 95%" * risk_words.needs_safety(plan)),
            *self._lines("Load", list(map(words.named_load, totals.by_resource(plan)))),
            *(() if brief else self._money()),
        ]
        tone, outlook = risk_words.outlook(plan)
        title = text(words.headline(plan), f"bold {COLOURS[tone]}")
        sentences = *risk_words.spread(plan), words.proof(plan)
        return Group(title, text(outlook, COLOURS[tone]), *map(text, sentences), Text(), labelled(lines))

    def _money(self) -> list[tuple[str, str]]:
        plan, money = self.plan, partial(words.money, currency=self.plan.currency)
        hours = [
            f"{words.worth(one, plan.currency)} ({words.resource_name(one.name)}{words.during(one.period)})"
            for one in plan.worth
            if one.kind == "hour" and one.value != 0
        ]
        valued = sorted((one for one in totals.by_item(plan) if one.book_value), key=lambda one: -one.book_value)
        return [
            ("", f"what one more hour is worth: {self._names(hours, 4)}" * bool(hours)),
            ("Income", ", ".join(f"{kind} {money(-cost)}" for kind, cost in plan.costs.items() if cost < 0)),
            ("Cost", ", ".join(f"{kind} {money(cost)}" for kind, cost in plan.costs.items() if cost > 0)),
            ("Book value", self._names((f"{money(one.book_value)} to {one.item}" for one in valued), 4)),
            ("Saving", words.saving(plan.saving, plan.currency) if plan.saving and totals.opened(plan) else ""),
        ]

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
            grid.add_row(text(f"{number}."), batch_line(batch))
        yield Group(text("Batches, in order", "bold"), grid, *self._more(len(batches), "batches", most))

    def periods(self) -> Iterator[RenderableType]:
        if len(self.plan.periods) < 2:
            return
        periods = totals.by_period(self.plan)
        rows = [
            [
                one.period,
                *map(_figure, (one.received, one.opened, one.delivered, one.short, one.carried)),
                words.work_time(one.minutes, one.guessed_minutes) if one.minutes else "",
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
        shown = items if len(items) <= MOST_ROWS + 5 else items[:8]
        rows = [
            [
                one.item,
                *map(_figure, (one.opened + one.built_in, one.delivered, one.short, one.left)),
                "" if one.unit_cost is None else words.money(one.unit_cost, self.plan.currency),
                _worth([worth for worth in one.worth if worth.kind == "return"], self.plan.currency),
                _worth([worth for worth in one.worth if worth.kind == "demand"], self.plan.currency),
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
        yield Group(table(header, rows), *self._more(len(items), "items", len(shown)), *legend)


def _figure(quantity: float) -> str:
    return words.amount(quantity) if quantity else ""


def _worth(worths: list[Worth], currency: str) -> str:
    """One figure, or the range over the periods."""
    values = [worth.value for worth in worths if worth.value is not None]
    span = " to ".join(dict.fromkeys(words.money(end(values), currency) for end in (min, max) if values))
    estimate = any(worth.estimate and worth.value is not None for worth in worths)
    return "≈ " * estimate + span + "*" * (len(values) < len(worths))
