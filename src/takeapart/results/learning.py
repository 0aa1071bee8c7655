"""Revises yields, shares and minutes by the log, weighted against the figures that the tables have."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from takeapart.problem import Problem
from takeapart.problem.products import Assembly, Build, Joint, Operations, Output, TeardownSheet
from takeapart.results.pieces import whole_product
from takeapart.risk.estimates import chance_interval

TYPED_WEIGHT = 10  # A typed figure counts as this many units, so one bad unit takes a yield of 0.9 to 0.82.
TYPED_SPREAD = 0.3  # How much times are taken to vary, as a share, until the log shows it.


@dataclass(frozen=True, slots=True)
class Revision:
    """`count` units in the log bear on it. The true figure is from `low` to `high` 19 times in 20."""

    figure: Literal["yield", "share", "minutes"]
    item: str
    step: str
    output: str
    before: float
    after: float
    count: float
    low: float
    high: float


class _Seen(NamedTuple):
    units: float
    total: float  # Good units, or minutes.
    learnt: bool


def learnt(problem: Problem) -> tuple[Problem, tuple[Revision, ...]]:
    """Rows that were learnt from before are in the figures already, and only add to their weight."""
    lessons = _Lessons(problem)
    revised = replace(
        problem,
        sheets=tuple(map(lessons.sheet, problem.sheets)),
        assemblies=tuple(map(lessons.assembly, problem.assemblies)),
        builds=tuple(map(lessons.build, problem.builds)),
        operations=lessons.operations(),
        log=tuple(
            replace(line, learnt=line.learnt or line.expected_minutes is not None or line.good is not None)
            for line in problem.log
        ),
    )
    return revised, tuple(dict.fromkeys(lessons.revisions))


class _Lessons:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.revisions: list[Revision] = []
        self.good: defaultdict[tuple[str, str, str], list[_Seen]] = defaultdict(list)  # By item, step and output.
        self.timed: defaultdict[tuple[str, str], list[_Seen]] = defaultdict(list)  # By item, and step or joint.
        # A half-opened piece has its product's joints, so the two learn from each other.
        typed = {(whole_product(one.product), j.name): j.minutes for one in problem.assemblies for j in one.joints}
        for line in (replace(one, item=whole_product(one.item)) if one.joints else one for one in problem.log):
            if not line.done:
                continue
            if line.good is not None:  # A part is as good whichever split frees it.
                self.good[line.item, "" if line.joints else line.step, line.output].append(
                    _Seen(line.done, line.good, line.learnt)
                )
            if line.minutes is not None:
                joints = {name: typed.get((line.item, name), 0.0) for name in line.joints.split("; ") if name}
                for name, share in _shares_of_time(joints or {line.step: 1.0}).items():
                    self.timed[line.item, name].append(_Seen(line.done, line.minutes * share, line.learnt))

    def sheet(self, sheet: TeardownSheet) -> TeardownSheet:
        item = sheet.product
        steps = (
            replace(s, minutes=self._minutes(item, s.name, s.minutes), releases=self._outputs(item, s.name, s.releases))
            for s in sheet.steps
        )
        return replace(sheet, steps=tuple(steps))

    def assembly(self, assembly: Assembly) -> Assembly:
        item, pieces = whole_product(assembly.product), assembly.pieces
        joints = (self._joint(item, joint) for joint in assembly.joints)
        # Two parts that are one item can come out in one split.
        made = {piece.item: self._made(item, piece.item) for piece in pieces}
        yields = (self._share("yield", item, "", piece.item, piece.yield_, made[piece.item]) for piece in pieces)
        return replace(
            assembly,
            joints=tuple(joints),
            pieces=tuple(replace(p, yield_=y) for p, y in zip(pieces, yields, strict=True)),
        )

    def _joint(self, item: str, joint: Joint) -> Joint:
        """A guess gives way to the first timings, and is then no longer one."""
        timed = any(not one.learnt for one in self.timed.get((item, joint.name), []))
        minutes = self._minutes(item, joint.name, joint.minutes, 0 if joint.guessed and timed else TYPED_WEIGHT)
        return replace(joint, minutes=minutes, guessed=joint.guessed and not timed)

    def _made(self, item: str, output: str) -> list[_Seen]:
        return [one._replace(units=max(one.units, one.total)) for one in self.good.get((item, "", output), [])]

    def build(self, build: Build) -> Build:
        [output] = self._outputs(build.product, build.name, [build.output])
        return replace(build, yield_=output.yield_, minutes=self._minutes(build.product, build.name, build.minutes))

    def operations(self) -> Operations:
        problem, table = self.problem, self.problem.operations
        minutes, quantity, yields = table.minutes.copy(), table.quantity.copy(), table.yields.copy()
        logged = {line.step for line in problem.log}
        for number, name in ((number, name) for number, name in enumerate(table.names) if name in logged):
            item, span = problem.items[table.input[number]].name, slice(*table.first_output[number : number + 2])
            minutes[number] = self._minutes(item, name, float(minutes[number]))
            if table.is_test[number]:
                grades = problem.outputs(number)
                shares = [
                    self._share("share", item, name, g.item, g.quantity, self.good[item, name, g.item]) for g in grades
                ]
                quantity[span] = _summing_to_one(shares) if shares != quantity[span].tolist() else shares
            else:
                yields[span] = [output.yield_ for output in self._outputs(item, name, problem.outputs(number))]
        return replace(table, minutes=minutes, quantity=quantity, yields=yields)

    def _outputs(self, item: str, step: str, outputs: Sequence[Output]) -> tuple[Output, ...]:
        """An item that a step gives at two yields keeps both, since the log cannot tell them apart."""
        names = [output.item for output in outputs]

        def revised(output: Output) -> Output:
            if not output.quantity or names.count(output.item) > 1:
                return output
            pieces = 1 if output.quantity % 1 else output.quantity  # A fractional amount is good or bad as one.
            seen = [
                _Seen(one.units * pieces, one.total * pieces / output.quantity, one.learnt)
                for one in self.good.get((item, step, output.item), [])
            ]
            return replace(output, yield_=self._share("yield", item, step, output.item, output.yield_, seen))

        return tuple(map(revised, outputs))

    def _share(
        self, figure: Literal["yield", "share"], item: str, step: str, output: str, typed: float, seen: Sequence[_Seen]
    ) -> float:
        mean, count = _weighted(typed, seen)
        if abs(mean - typed) < 5e-5:
            return typed
        mean = min(1.0, round(mean, 4))
        low, high = chance_interval(mean, round(count) + TYPED_WEIGHT)
        self.revisions.append(
            Revision(figure, item, step, output, typed, mean, count, round(max(0.0, low), 4), round(min(1.0, high), 4))
        )
        return mean

    def _minutes(self, item: str, step: str, typed: float, weight: int = TYPED_WEIGHT) -> float:
        seen = self.timed.get((item, step), [])
        mean, count = _weighted(typed, seen, weight)
        if abs(mean - typed) < 5e-3:
            return typed
        squares = TYPED_WEIGHT * (TYPED_SPREAD * mean) ** 2 + sum(
            one.units * (one.total / one.units - mean) ** 2 for one in seen
        )
        error = 1.96 * math.sqrt(squares / (TYPED_WEIGHT + len(seen)) / (weight + count))
        mean, low, high = (round(max(0.0, figure), 2) for figure in (mean, mean - error, mean + error))
        self.revisions.append(Revision("minutes", item, step, "", typed, mean, count, low, high))
        return mean


def _shares_of_time(typed: Mapping[str, float]) -> dict[str, float]:
    """A split's time is shared among its joints as their own times are."""
    total = sum(typed.values())
    return {name: minutes / total if total else 1 / len(typed) for name, minutes in typed.items()}


def _weighted(typed: float, seen: Sequence[_Seen], weight: int = TYPED_WEIGHT) -> tuple[float, float]:
    """The mean for one unit, and the units in the log."""
    count = sum(one.units for one in seen)
    total = typed * weight + sum(typed * one.units if one.learnt else one.total for one in seen)
    return total / (weight + count), count


def _summing_to_one(shares: list[float]) -> list[float]:
    largest = int(np.argmax(shares))
    return [round(share + (1 - sum(shares)) * (number == largest), 9) for number, share in enumerate(shares)]
