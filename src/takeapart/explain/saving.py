"""What a plan saves against going on until every opened unit is fully apart."""

from collections import defaultdict
from collections.abc import Collection
from heapq import heapify, heappop, heappush

import numpy as np

from takeapart.graph.network import Arc, Arcs, Fragment, Network, connect, packed, releasing
from takeapart.graph.pricing import node_values
from takeapart.memory import without_garbage_collection
from takeapart.plan import Plan
from takeapart.plan.explanations import Saving
from takeapart.plan.lines import Batch
from takeapart.problem import Problem
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import Assembly, TeardownSheet


@without_garbage_collection()
def saving(network: Network, plan: Plan) -> Saving:
    """The rest of each opened unit, and each subassembly left over from one, comes apart the cheapest full way."""
    problem = network.problem
    teardowns = {(form.product, isinstance(form, Assembly)): _FullTeardown(problem, form) for form in problem.forms}
    full = connect(problem, teardowns.values()) if teardowns else network
    opens = full.opens
    money = minutes = 0.0
    made: defaultdict[str, float] = defaultdict(float)
    for period, name in enumerate(problem.periods):
        rates = np.array([resource.rate[period] / 60 for resource in problem.resources])
        batches = [batch for batch in plan.batches if batch.period == name]
        for batch in batches:
            for item, quantity in batch.outputs.items() if batch.form != "builds" else ():
                made[item] += quantity
        loose: defaultdict[int, float] = defaultdict(float)
        for leftover in plan.leftovers:
            if leftover.period == name and opens[node := problem.index[leftover.stock]]:
                loose[node] = min(leftover.cleared, made[leftover.stock])
                made[leftover.stock] -= loose[node]
                money += loose[node] * leftover.value
        alike = defaultdict(list)
        for batch in batches:
            if batch.leaves_remains:
                alike[batch.stock, batch.form == "joints"].append(batch)
        work = [arc for key, own in alike.items() for arc in teardowns[key].after(own)]
        best = None
        waiting = list(loose)
        heapify(waiting)
        while work or waiting:
            if not work:
                node = heappop(waiting)
                if not opens[node]:
                    money -= loose[node] * full.leftover_value[node]
                    continue
                if best is None:
                    price = np.where(opens, -np.inf, full.leftover_value)
                    best = node_values(full, full.cost + full.fee, rates, np.zeros_like(opens), price).best
                op = int(best[node])
                uses = list(zip(full.resource[op].tolist(), full.minutes[op].tolist(), strict=True))
                outputs = [(~part, good) for part, good in full.outputs(op)]
                work.append((Arc(node, outputs, full.cost[op], full.fee[op], uses), loose[node]))
            arc, units = work.pop()
            money += units * (arc.cost + arc.fee + sum(rates[resource] * took for resource, took in arc.minutes))
            minutes += units * sum(took for _, took in arc.minutes)
            for part, good in arc.outputs:
                if ~part not in loose:
                    heappush(waiting, ~part)
                loose[~part] += units * good
    return Saving(round(float(money), 2) + 0.0, round(float(minutes), 6))


class _FullTeardown(Fragment):
    """A `steps` or `joints` product as the one operation that takes it fully apart."""

    def __init__(self, problem: Problem, form: TeardownSheet | Assembly) -> None:
        self.problem, self.form, self.product = problem, form, problem.index[form.product]
        self.work: dict[str | int, Arc] = {}
        if isinstance(form, TeardownSheet):
            for step in (form.steps[number] for number in Precedence.of(form).order()):
                self.work[step.name] = releasing(problem, 0, step.releases, step.cost, (step.resource, step.minutes))
            return
        for joint in form.joints:
            self.work[joint.name] = Arc(0, (), joint.cost, 0.0, [(joint.resource, joint.minutes)])
        for piece in form.pieces:
            if len(piece.parts) == 1:
                self.work[min(piece.parts)] = releasing(problem, 0, [piece.output])

    def arcs(self) -> list[Arcs]:
        minutes: defaultdict[int, float] = defaultdict(float)
        for resource, took in (use for arc in self.work.values() for use in arc.minutes):
            minutes[resource] += took
        outputs = [output for arc in self.work.values() for output in arc.outputs]
        cost = sum(arc.cost for arc in self.work.values())
        fee = sum(arc.fee for arc in self.work.values()) - self.problem.items[self.product].remains_value
        return [packed([Arc(~self.product, outputs, cost, fee, list(minutes.items()))])]

    def after(self, batches: Collection[Batch]) -> list[tuple[Arc, float]]:
        """The work that these batches leave undone, with the units that it is left on."""
        undone = dict.fromkeys(self.work, sum(batch.amount for batch in batches))
        for batch in batches:
            for done in self._done(batch):
                undone[done] -= batch.amount
        return [(self.work[name], units) for name, units in undone.items() if units > 1e-9]

    def _done(self, batch: Batch) -> Collection[str | int]:
        if isinstance(self.form, TeardownSheet):
            return [task.operation for task in batch.tasks]
        pieces = [frozenset(range(len(self.form.parts)))]
        for task in batch.tasks:
            off = frozenset(map(self.form.parts.index, task.parts))
            pieces = [piece - off for piece in pieces] + [off]
        # A piece that is an item has left the unit, with the joints inside it.
        kept = [piece.parts for piece in self.form.pieces if piece.parts in pieces]
        inside = {joint.name for joint in self.form.joints if any(parts.issuperset(joint.ends) for parts in kept)}
        return [*inside, *(joint for task in batch.tasks for joint in task.joints), *(p for k in kept for p in k)]
