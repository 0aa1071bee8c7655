"""The cheapest sets of steps that reach a step of a teardown sheet."""

from collections.abc import Iterator

import numpy as np

from takeapart.clock import Clock
from takeapart.graph.labels import TIE
from takeapart.model.solver.highs import LONG_SEARCH, solve_integer
from takeapart.model.solver.standard_form import Model
from takeapart.problem.precedence import Precedence


def cheapest_step_sets(precedence: Precedence, costs: list[float], target: int) -> Iterator[set[int]]:
    """The cheapest sets of steps that end with the target and have no step to spare."""
    needed = precedence.needed_for([target])
    if all(len(group) == 1 for step in needed for group in precedence.after[step]):
        yield needed
        return
    steps = precedence.order(needed)
    model, least = _way_program(precedence, steps, costs, target), np.inf
    while (x := solve_integer(model, Clock(), without=LONG_SEARCH).x) is not None:
        way = {step for step, done in zip(steps, x, strict=False) if done > 0.5}
        for step in sorted(way - {target}, reverse=True):
            if target in (rest := precedence.order(way - {step})):
                way = set(rest)
        cost = sum(costs[step] for step in way)
        if cost > least * (1 + TIE) + TIE:
            return
        least = cost
        yield way
        taken = np.zeros(model.columns)
        taken[: len(steps)] = [step in way for step in steps]
        model = model.with_row(taken, len(way) - 1)


def _way_program(precedence: Precedence, steps: list[int], costs: list[float], target: int) -> Model:
    """Columns: whether each step is done. Where steps form a cycle, also their places and who opens the way."""
    size, place = len(steps), {step: k for k, step in enumerate(steps)}
    groups = [(place[s], [place[e] for e in group if e in place]) for s in steps for group in precedence.after[s]]
    cycle = not precedence.is_acyclic(steps)
    rows: list[tuple[dict[int, float], float]] = []  # Each at most its number.
    columns = 2 * size if cycle else size
    for step, earlier in groups:
        openers = earlier
        if cycle:
            earlier = [e for e in earlier if e != step]
            openers = list(range(columns, columns := columns + len(earlier)))
            for opener, e in zip(openers, earlier, strict=True):
                rows.append(({opener: 1, e: -1}, 0))
                rows.append(({size + e: 1, size + step: -1, opener: size}, size - 1))
        rows.append(({step: 1} | dict.fromkeys(openers, -1), 0))
    cost, lower, upper = np.zeros(columns), np.zeros(columns), np.ones(columns)
    cost[:size], lower[place[target]], upper[size : 2 * size] = [costs[step] for step in steps], 1, size - 1
    row, column, value = np.array([(k, *entry) for k, (row, _) in enumerate(rows) for entry in row.items()]).T
    limits = np.array([limit for _, limit in rows], float)
    whole = np.ones(columns, np.bool_)
    entries = row.astype(int), column.astype(int), value.astype(float)
    return Model(0.0, cost, lower, upper, whole, np.full(len(rows), -np.inf), limits, *entries)
