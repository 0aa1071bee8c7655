"""The instruction for each batch."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from takeapart.ledger.flows import Flow, Work
from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.lines import Batch, Receipt, Task
from takeapart.report import words
from takeapart.report.instructions.places import Places, for_failed, for_remains

Shares = list[tuple[float, str]]  # Units, and where they come from.


class Part(NamedTuple):
    what: str
    good: str  # Where the good ones go,
    failed: str = ""  # and the others, if there can be any.

    @property
    def where(self) -> str:
        return f"good ones {self.good}; failed ones {self.failed}" if self.failed else self.good


class Line(NamedTuple):
    number: int
    task: Task
    parts: list[Part]


@dataclass(frozen=True, slots=True)
class Instruction:
    number: int
    batch: Batch
    title: str
    sources: list[str]  # One for each item that it takes.
    lines: list[Line]
    stop: str
    remains: str  # Where what is left of each unit goes, if anything is.

    @property
    def tools(self) -> list[str]:
        return list(dict.fromkeys(task.tool for task in self.batch.tasks if task.tool))

    @property
    def resources(self) -> list[str]:
        return list(dict.fromkeys(task.resource for task in self.batch.tasks if task.resource))


def instructions(plan: Plan, flows: Sequence[Flow]) -> Iterator[Instruction]:
    """One at a time, since a large plan has a hundred thousand lines."""
    places = Places(plan, flows)
    arriving: list[defaultdict[str, Shares]] = [defaultdict(list) for _ in plan.batches]
    for flow in flows:
        if isinstance(flow.target, Work) and flow.target.task == 0:
            arriving[flow.target.batch][flow.item].append((flow.quantity, _origin(flow.source, plan.currency)))
    for number, batch in enumerate(plan.batches):
        is_sure = not batch.takes_rest and places.unsure.isdisjoint(batch.inputs)
        yield Instruction(
            number + 1,
            batch,
            _title(batch),
            _sources(batch, arriving[number], places.unsure),
            [Line(k + 1, task, list(_parts(places, Work(number, k), is_sure))) for k, task in enumerate(batch.tasks)],
            _stop(batch, is_sure),
            for_remains(plan.items[batch.stock]) if batch.leaves_remains else "",
        )


def hazard(plan: Plan, task: Task) -> str:
    if not task.hazardous:
        return ""
    names = list(dict.fromkeys(output.item for output in task.outputs if plan.items[output.item].hazardous))
    if not names:
        return "what comes out holds a hazardous item"
    return f"{' and '.join(names)} {'is' if len(names) == 1 else 'are'} hazardous"


def _title(batch: Batch) -> str:
    verb = {"grades": "Test", "builds": "Build"}.get(batch.form, "Open" if batch.tasks else "Scrap")
    return f"{verb} {f'all the rest of {batch.item}' if batch.takes_rest else words.units(batch.amount, batch.item)}"


def _stop(batch: Batch, is_sure: bool) -> str:
    if batch.takes_rest:
        low, high = math.floor(batch.amount + 1e-9), batch.count
        about = f"about {high:,}" if low == high or high > 10 else f"{low} or {high}" if low else "1 at the most"
        return f"Take every unit that no order or other batch needs, and stop when none is left. Expect {about}."
    if is_sure and batch.count == 1 and batch.leaves_remains:
        return ""
    said = f"Stop when {batch.count:,} {'is' if batch.count == 1 else 'are'} {'built' if batch.parts else 'done'}"
    return f"{said}." if is_sure else f"{said}, or when you run out of {'parts' if batch.parts else 'units'}."


def _parts(places: Places, work: Work, is_sure: bool) -> Iterator[Part]:
    plan = places.plan
    batch = plan.batches[work.batch]
    task = batch.tasks[work.task]
    for item in dict.fromkeys(output.item for output in task.outputs if output.quantity):
        own = [output for output in task.outputs if output.item == item]
        each = sum(output.quantity for output in own) * task.times
        if batch.form == "grades":
            what = f"If it is {item}"
        elif is_sure:
            what = words.units(each * batch.amount, item)
        else:
            what = item if each == 1 else f"{item}, {words.amount(each)} from each"
        failed = for_failed(plan.items[item], plan.items[item].hazardous or (task.hazardous and len(task.outputs) == 1))
        if any(output.yield_ for output in own):
            yield Part(what, places.of(work, item), failed * any(output.yield_ < 1 for output in own))
        else:
            yield Part(what, failed)


def _sources(batch: Batch, arriving: Mapping[str, Shares], unsure: set[str]) -> list[str]:
    def summed(item: str) -> str:
        sums: defaultdict[str, float] = defaultdict(float)
        for quantity, place in arriving[item]:
            sums[place] += quantity
        if item in unsure or batch.takes_rest:
            return listed(sums)
        return ", ".join(f"{words.amount(quantity)} {place}" for place, quantity in sums.items())

    if batch.form != "builds":
        return [summed(item) for item in arriving]
    lines = []
    for part, each in batch.parts:
        others = [one for one in batch.substitutions if one.item == part]
        stand_ins = [f"or {one.substitute} in its place, {summed(one.substitute)}" for one in others]
        lines.append(
            f"{words.units(each, part)} for each: "
            + "; ".join(filter(None, [summed(part), *stand_ins])).removeprefix("or ")
        )
    return lines


def _origin(source: Receipt | Work, currency: str) -> str:
    if isinstance(source, Work):
        return f"from batch {source.batch + 1}"
    lot = source.lot and f" (lot {source.lot})"
    if source.price is None:
        return f"from stock{lot}"
    return f"{'bought at' if source.price >= 0 else 'taken in for'} {words.money(abs(source.price), currency)}{lot}"
