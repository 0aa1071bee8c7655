"""A solution of the program as a plan's decisions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from takeapart.arrays import Floats
from takeapart.decisions import Decisions, Move, Teardown
from takeapart.graph.batches import Counts, network_teardowns, sheet_teardowns
from takeapart.memory import without_garbage_collection
from takeapart.model.program import Program, Takes
from takeapart.model.sheets.units import step_sets
from takeapart.plan.lines import Substitution
from takeapart.problem import Problem


@without_garbage_collection()
def decisions(program: Program, x: Floats) -> Decisions:
    problem = program.problem
    batches = in_batches(
        problem, chain(_builds(program, x), _whole_units(program, x), _fractions(program, x), _trees(program, x))
    )
    last = {(one.period, problem.index[one.item]): k for k, one in enumerate(batches) if one.form != "builds"}
    carried = x[program.carry]
    for (period, item), number in last.items():
        is_carried = period < len(carried) and carried[period, item] > 0
        if program.has_rest[item] and not (is_carried or x[program.clear[period, item]] > 1e-9):
            batches[number] = replace(batches[number], takes_rest=True)
    return Decisions(
        tuple(batches),
        tuple(int(count) for count in x[program.buy]),
        tuple(
            min(round(amount, 12), row.quantity)
            for row, amount in zip(problem.demand, program.delivered(x).tolist(), strict=True)
        ),
        {(problem.items[i].name, int(t)): round(float(carried[t, i]), 12) for t, i in np.argwhere(carried)},
        {number: tuple(_substitutions(takes, x)) for number, takes in program.order_takes.items()},
    )


def in_batches(problem: Problem, teardowns: Iterable[Teardown]) -> list[Teardown]:
    """Those that are alike as one, in an order that can be followed."""
    amounts: defaultdict[Teardown, float] = defaultdict(int)
    rests = set()
    for one in teardowns:
        amounts[alike := replace(one, amount=0, takes_rest=False)] += one.amount
        rests |= {alike} if one.takes_rest else set()
    batches = [replace(one, amount=amount, takes_rest=one in rests) for one, amount in amounts.items()]
    # A product is built before it is opened, and the batch with a fraction takes what the others leave.
    batches.sort(
        key=lambda b: (
            b.period,
            problem.index[b.item],
            b.form != "builds",
            b.takes_rest,
            b.amount % 1 > 0,
            -len(b.moves),
        )
    )
    return batches


def _whole_units(program: Program, x: Floats) -> Iterator[Teardown]:
    for period in range(program.periods):
        yield from network_teardowns(program.network, period, operation_counts(program, x, period), program.hazardous)
    for counts in program.step_counts:
        if counts.fraction is None:
            yield from sheet_teardowns(counts.sheet, counts.period, step_sets(program, counts, x), program.hazardous)


def _fractions(program: Program, x: Floats) -> Iterator[Teardown]:
    """The work that is chosen is that of one unit, and all of it is done on the same fraction."""
    network = program.network
    for period, columns in enumerate(program.rest_of):
        chosen = {op: float(x[fraction]) for op, (choice, fraction) in sorted(columns.items()) if x[choice]}
        fractions = {int(network.input[op]): fraction for op, fraction in chosen.items()}
        for one in network_teardowns(network, period, dict.fromkeys(chosen, 1), program.hazardous):
            if (fraction := fractions[program.problem.index[one.item]]) > 1e-9:
                yield replace(one, amount=fraction)
    for counts in program.step_counts:
        if counts.fraction is not None and x[counts.fraction] > 1e-9:
            for one in sheet_teardowns(counts.sheet, counts.period, step_sets(program, counts, x), program.hazardous):
                yield replace(one, amount=float(x[counts.fraction]))


def _trees(program: Program, x: Floats) -> Iterator[Teardown]:
    for (product, period, tree), (whole, choice, fraction) in program.trees.items():
        for amount in int(x[whole]), float(x[fraction]) if choice is not None and x[choice] else 0.0:
            if amount > 1e-9:
                yield Teardown(product.assembly.product, amount, period, "joints", product.moves_of(tree))


def _builds(program: Program, x: Floats) -> Iterator[Teardown]:
    for period, number in np.argwhere(x[program.build] > 0).tolist():
        build = program.problem.builds[number]
        needs = (program.build_takes.get((period, number, part), {}) for part, _ in build.parts)
        substitutions = tuple(one for takes in needs for one in _substitutions(takes, x))
        count = int(x[program.build[period, number]])
        yield Teardown(build.product, count, period, "builds", (Move(build.name),), substitutions=substitutions)


def _substitutions(takes: Takes, x: Floats) -> Iterator[Substitution]:
    for substitute, column in list(takes.items())[1:]:
        if x[column] > 1e-10:
            yield Substitution(next(iter(takes)), substitute, round(float(x[column]), 12))


def operation_counts(program: Program, x: Floats, period: int) -> Counts:
    operations, columns = program.working_set(period)
    used = x[columns] > 0
    return dict(sorted(zip(operations[used].tolist(), map(int, x[columns[used]]), strict=True)))
