"""A plan's ways to open a unit, as a problem in which each is one operation."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from takeapart.arrays import offsets
from takeapart.decisions import Decisions, Teardown
from takeapart.graph.network import Network, connect
from takeapart.ledger.bench import Bench, UnitWork
from takeapart.memory import without_garbage_collection
from takeapart.model.decisions import in_batches
from takeapart.problem import Problem
from takeapart.problem.products import Operations, Output


class Ways:
    """A way is the work of a batch, for one unit in no period. Its number is that of its operation."""

    @without_garbage_collection()
    def __init__(self, problem: Problem, decisions: Decisions) -> None:
        self.given = problem
        self.used = [one for batch in decisions.teardowns if batch.form != "builds" for one in self._apart(batch)]
        self.ways = sorted(dict.fromkeys(map(_way, self.used)), key=lambda way: problem.index[way.item])
        self.number = {way: number for number, way in enumerate(self.ways)}
        bench = Bench(problem)
        self.network = self._network([bench.work(way) for way in self.ways])

    def number_of(self, batch: Teardown) -> int:
        return self.number[_way(batch)]

    def _apart(self, batch: Teardown) -> Iterator[Teardown]:
        """Operations in a row are ways of their own where a later one has a set-up or a limit to count."""
        later = [self.given.item(move.input) for move in batch.moves[1:] if batch.form == "operations"]
        if not any(item.setup_cost or item.max_batches for item in later):
            yield batch
            return
        for move in batch.moves:
            yield replace(batch, item=move.input, amount=batch.amount * move.times, moves=(move._replace(times=1),))

    def _network(self, work: list[UnitWork]) -> Network:
        given = self.given
        outputs = [list(_outputs(way, own)) for way, own in zip(self.ways, work, strict=True)]
        names = {way.item for way in self.ways} | {output.item for own in outputs for output in own}
        names |= {row.item for row in given.supply} | {row.item for row in given.demand}
        names |= {name for build in given.builds for name in (build.product, *dict(build.parts))}
        names |= {name for row in given.substitutes for name in (row.item, row.substitute)}
        items = tuple(map(given.item, sorted(names, key=given.index.__getitem__)))
        index = {item.name: number for number, item in enumerate(items)}

        minutes = np.zeros((len(work), len(given.resources)))
        for number, own in enumerate(work):
            minutes[number, list(own.minutes)] = list(own.minutes.values())
        remains = [given.item(way.item).remains_value * (way.form in ("steps", "joints")) for way in self.ways]
        flat = [output for own in outputs for output in own]
        table = Operations(
            [str(number) for number in range(len(work))],
            np.array([index[way.item] for way in self.ways]),
            np.array([sum(task.cost * task.times for task in own.tasks) for own in work]) - np.array(remains, float),
            minutes.max(axis=1),
            minutes.argmax(axis=1),
            np.zeros(len(work), np.bool_),
            np.array([way.form == "grades" for way in self.ways]),
            offsets(np.array([len(own) for own in outputs])),
            np.array([index[output.item] for output in flat], int),
            np.array([output.quantity for output in flat], float),
            np.array([output.yield_ for output in flat], float),
        )
        network = connect(replace(given, items=items, operations=table, sheets=(), assemblies=()), ())
        resources = np.broadcast_to(np.arange(minutes.shape[1]), minutes.shape)  # A table has one for each operation.
        return replace(network, resource=resources, minutes=minutes)

    def as_given(self, chosen: Decisions) -> Decisions:
        """Decisions on the ways, in the words of the real tables."""
        teardowns = [batch for batch in chosen.teardowns if batch.form == "builds"]
        for batch in (batch for batch in chosen.teardowns if batch.form != "builds"):
            for move in batch.moves:
                way = self.ways[int(move.name)]
                teardowns.append(
                    replace(way, amount=batch.amount * move.times, period=batch.period, takes_rest=batch.takes_rest)
                )
        return replace(chosen, teardowns=tuple(in_batches(self.given, teardowns)))


def _way(batch: Teardown) -> Teardown:
    return replace(batch, amount=1, period=0, takes_rest=False)


def _outputs(way: Teardown, work: UnitWork) -> Iterator[Output]:
    made: defaultdict[tuple[str, float], float] = defaultdict(float)
    for number, task in enumerate(work.tasks):
        if number and way.form == "operations":
            made[task.input, 1.0] -= task.times
        for output in task.outputs:
            made[output.item, output.yield_] += output.quantity * task.times
    return (Output(item, quantity, share) for (item, share), quantity in made.items() if quantity)
