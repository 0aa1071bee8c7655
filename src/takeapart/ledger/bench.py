"""Checks one unit's work against the product's own tables. It knows nothing of the generated graph."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from takeapart.decisions import Move, Teardown
from takeapart.errors import PlanError
from takeapart.graph.half_done import name_in_tables
from takeapart.graph.hazards import hazardous_items, hazardous_parts, hazardous_steps
from takeapart.graph.joints.piece_names import Parts, PieceNames
from takeapart.graph.reachable import reachable
from takeapart.plan.lines import Task
from takeapart.problem import Problem
from takeapart.problem.products import Assembly, Build, Joint, Output, TeardownSheet


@dataclass
class UnitWork:
    """What one unit of a batch takes and gives."""

    tasks: list[Task] = field(default_factory=list)
    minutes: defaultdict[int, float] = field(default_factory=lambda: defaultdict(float))  # By resource,
    guessed_minutes: defaultdict[int, float] = field(default_factory=lambda: defaultdict(float))  # as these are.


class Bench:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.hazardous_names = hazardous_items(problem)
        self.hazardous_parts = hazardous_parts(problem, self.hazardous_names)
        self.sheets = {sheet.product: sheet for sheet in problem.sheets}
        self.assemblies = {assembly.product: assembly for assembly in problem.assemblies}
        self.builds = {build.product: build for build in problem.builds}
        self._steps: dict[str, tuple[dict[str, int], list[Task], frozenset[int]]] = {}

    def work(self, teardown: Teardown) -> UnitWork:
        """Raises PlanError at the first move that cannot be made."""
        if teardown.form in ("operations", "grades"):
            return self._operations(teardown)
        if any(move.times != 1 for move in teardown.moves):
            raise PlanError("a step, split or build is done once on a unit, no more and no less")
        if teardown.form == "steps" and teardown.item in self.sheets:
            return self._sheet(self.sheets[teardown.item], teardown.moves)
        if teardown.form == "joints" and teardown.item in self.assemblies:
            return self._assembly(self.assemblies[teardown.item], teardown.moves)
        if teardown.form == "builds" and teardown.item in self.builds:
            return self._build(self.builds[teardown.item], teardown)
        raise PlanError(f'the {teardown.form} table does not describe "{teardown.item}"')

    def _hazardous(self, outputs: Iterable[Output]) -> bool:
        return any(output.item in self.hazardous_names for output in outputs)

    def _operations(self, teardown: Teardown) -> UnitWork:
        problem, table, work = self.problem, self.problem.operations, UnitWork()
        if not teardown.moves:
            raise PlanError("it has no operation")
        if len(teardown.moves) > 1 and (teardown.takes_rest or teardown.form == "grades"):
            raise PlanError("a test, or a batch that takes all the rest, has one operation")
        in_hand: defaultdict[str, float] = defaultdict(float, {teardown.item: 1})
        for move in teardown.moves:
            item = problem.index.get(move.input, -1)
            start, end = np.searchsorted(table.input, np.array([item, item + 1], table.input.dtype))
            try:
                operation = table.names.index(move.name, start, end)
            except ValueError:
                raise PlanError(f'there is no operation "{move.name}" that opens "{move.input}"') from None
            if table.is_test[operation] != (teardown.form == "grades"):
                raise PlanError(f'"{move.name}" is not in the {teardown.form} table')
            in_hand[move.input] -= move.times
            if in_hand[move.input] < 0 or move.times < 1:
                raise PlanError(f'"{move.name}" needs {move.times} "{move.input}" that the batch has not made')
            outputs = problem.outputs(operation)
            for output in outputs:
                if output.yield_ == 1:
                    in_hand[output.item] += output.quantity * move.times
            cost, minutes = float(table.cost[operation]), float(table.minutes[operation])
            resource = int(table.resource[operation])
            work.minutes[resource] += minutes * move.times
            where = problem.resources[resource].name if minutes else ""
            work.tasks.append(
                Task(move.name, move.input, move.times, cost, minutes, outputs, self._hazardous(outputs), where)
            )
        return work

    def _build(self, build: Build, teardown: Teardown) -> UnitWork:
        if [move.name for move in teardown.moves] != [build.name]:
            raise PlanError(f'its one task is "{build.name}"')
        where = self.problem.resources[build.resource].name if build.minutes else ""
        hazardous = not self.hazardous_names.isdisjoint(
            [build.product, *(one.substitute for one in teardown.substitutions)]
        )
        work = UnitWork([Task(build.name, "", 1, build.cost, build.minutes, (build.output,), hazardous, where)])
        work.minutes[build.resource] = build.minutes
        return work

    def _sheet(self, sheet: TeardownSheet, moves: tuple[Move, ...]) -> UnitWork:
        if sheet.product not in self._steps:
            self._steps[sheet.product] = self._sheet_tasks(sheet)
        numbers, tasks, hazardous = self._steps[sheet.product]
        work = UnitWork()
        done: set[int] = set()
        for move in moves:
            number = numbers.get(move.name)
            if number is None:
                raise PlanError(f'"{sheet.product}" has no step "{move.name}"')
            if number in done:
                raise PlanError(f'step "{move.name}" is done twice')
            step = sheet.steps[number]
            for group in step.after:
                if done.isdisjoint(group):
                    first = " or ".join(f'"{sheet.steps[earlier].name}"' for earlier in group)
                    raise PlanError(f'step "{move.name}" needs {first} first')
            done.add(number)
            work.tasks.append(tasks[number])
            work.minutes[step.resource] += step.minutes
        if left := hazardous - done:
            raise PlanError(f'step "{sheet.steps[min(left)].name}" is left out, so a hazardous item stays behind')
        return work

    def _sheet_tasks(self, sheet: TeardownSheet) -> tuple[dict[str, int], list[Task], frozenset[int]]:
        hazardous = hazardous_steps(sheet, self.hazardous_names)
        tasks = [
            Task(
                step.name,
                name_in_tables(self.problem.item(sheet.product)),
                cost=step.cost,
                minutes=step.minutes,
                outputs=step.releases,
                hazardous=number in hazardous,
                resource=self.problem.resources[step.resource].name if step.minutes else "",
                tool=step.tool,
                note=step.note,
                picture=step.picture,
            )
            for number, step in enumerate(sheet.steps)
        ]
        return {step.name: number for number, step in enumerate(sheet.steps)}, tasks, hazardous

    def _assembly(self, assembly: Assembly, moves: tuple[Move, ...]) -> UnitWork:
        names, work = PieceNames(assembly), UnitWork()
        items = {piece.parts: piece.output for piece in assembly.pieces}
        splits, pieces = _splits(assembly, moves)
        hazardous = self.hazardous_parts[assembly.product]
        for off, rest in splits:
            name = names.split(off, rest)
            undone, directions = _undone(assembly, off, rest, name), _free_directions(assembly, off, rest)
            if assembly.blocks and not directions:
                raise PlanError(f'"{name}" is blocked in every direction')
            outputs = tuple(items[half] for half in (off, rest) if half in items and half in pieces)
            for joint in undone:
                work.minutes[joint.resource] += joint.minutes
                work.guessed_minutes[joint.resource] += joint.minutes * joint.guessed
            where = (self.problem.resources[joint.resource].name for joint in undone if joint.minutes)
            work.tasks.append(
                Task(
                    name,
                    names.piece(off | rest),
                    cost=sum(joint.cost for joint in undone),
                    minutes=sum(joint.minutes for joint in undone),
                    outputs=outputs,
                    hazardous=self._hazardous(outputs) or bool(off & hazardous),
                    resource=", ".join(dict.fromkeys(where)),
                    tool=", ".join(dict.fromkeys(joint.tool for joint in undone if joint.tool)),
                    joints=tuple(joint.name for joint in undone),
                    parts=names.listed(off),
                    pieces=tuple(names.piece(h) for h in (off, rest) if h not in items or h not in pieces),
                    said=f"take off {names.briefly(off)}",
                    on=names.briefly(off | rest) if len(off | rest) < len(assembly.parts) else "",
                    guessed_minutes=sum(joint.minutes for joint in undone if joint.guessed),
                    model=assembly.model,
                    staying=names.listed(rest) if assembly.model else (),
                    directions=directions if assembly.model else (),
                )
            )
        for piece in pieces:
            if piece not in items and piece & hazardous:
                raise PlanError(f'hazardous "{names.listed(piece & hazardous)[0]}" stays behind')
        return work


def _splits(assembly: Assembly, moves: Iterable[Move]) -> tuple[list[tuple[Parts, Parts]], list[Parts]]:
    """What each move takes off and what that comes off, and the pieces on the bench at the end."""
    numbers = {name: part for part, name in enumerate(assembly.parts)}
    splits, pieces = [], [frozenset(numbers.values())]
    for move in moves:
        off = frozenset(numbers.get(part, -1) for part in move.parts)
        whole = next((piece for piece in pieces if off and off < piece), None)
        if whole is None:
            raise PlanError(f"no piece on the bench has {' + '.join(move.parts) or 'nothing'} to take off")
        pieces.remove(whole)
        pieces += [off, whole - off]
        splits.append((off, whole - off))
    return splits, pieces


def _undone(assembly: Assembly, off: Parts, rest: Parts, name: str) -> list[Joint]:
    """The joints between two halves, if each half holds together and their order allows it."""
    for half in (off, rest):
        neighbours = defaultdict(set)
        for a, b in (joint.ends for joint in assembly.joints if half.issuperset(joint.ends)):
            neighbours[a].add(b)
            neighbours[b].add(a)
        if reachable(neighbours, [min(half)]) != half:
            raise PlanError(f'"{name}" leaves a piece that no joints hold together')

    undone = [joint for joint in assembly.joints if not off.isdisjoint(joint.ends) and not rest.isdisjoint(joint.ends)]
    for joint in undone:
        for earlier in (assembly.joints[number] for number in joint.after):
            if off.issuperset(earlier.ends) or rest.issuperset(earlier.ends):
                raise PlanError(f'"{name}" undoes joint "{joint.name}" while "{earlier.name}" is whole')
    return undone


def _free_directions(assembly: Assembly, off: Parts, rest: Parts) -> tuple[str, ...]:
    """Those in which `off` can leave `rest`, along the axes that the blocks mention."""
    blocked = {
        (block.axis, "+" if block.part in off else "-")
        for block in assembly.blocks
        if (block.part in off and block.blocker in rest) or (block.part in rest and block.blocker in off)
    }
    axes = sorted({block.axis for block in assembly.blocks})
    return tuple(sign + axis for axis in axes for sign in "+-" if (axis, sign) not in blocked)
