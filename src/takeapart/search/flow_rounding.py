"""Whole counts of operations from any linear solution, however rough, in one pass down the graph."""

import math
from collections import defaultdict
from random import Random

import numpy as np

from takeapart.arrays import Floats
from takeapart.model.program import Program
from takeapart.model.solver.standard_form import Model

TRIES = 9


def with_rounded_flows(program: Program, x: Floats, others: Floats, model: Model) -> Floats:
    """The operations of x, with the other columns as in `others`. Fewer units are opened until the hours suffice."""
    hours, share, random = program.hours_row[program.hours_row >= 0], 1.0, Random(0)
    for turn in range(TRIES):
        whole = _shared_out(program, x, others.copy(), share, random)
        used, limit = model.activity(whole)[hours], model.row_upper[hours]
        if not (over := used > limit).any():
            break
        share *= (1 - 0.001 * 2**turn) * float((limit[over] / used[over]).min())
    return whole


def _shared_out(program: Program, x: Floats, whole: Floats, share: float, random: Random) -> Floats:
    """The units at each node go to its operations in the proportions of x. Random thresholds keep sums, on average."""
    network, items = program.network, len(program.problem.items)
    more = defaultdict[int, float](float)  # Of an item, than x has.
    for period in range(program.periods):
        opening, arriving, reached = defaultdict(list), defaultdict[int, float](float), defaultdict[int, float](float)
        for operation, column in sorted(program.columns_of[period].items()):
            whole[column] = 0.0
            if x[column] > 1e-6:
                opening[int(network.input[operation])].append((operation, column, float(x[column])))
        for node, ways in opening.items():
            opened, threshold = sum(amount for _, _, amount in ways), random.random()
            if node < items:
                units = max(0, math.floor(min(share * opened + threshold, opened + more[node] + 1e-3)))
                more[node] += opened - units
            else:
                units = round(reached[node])
                opened = max(opened, arriving[node]) if network.leftover_value[node] > -np.inf else opened
            for operation, column, amount in ways:
                count, threshold = divmod(threshold + units * amount / opened, 1)
                whole[column] = count
                for output, good in network.outputs(operation):
                    arriving[output] += good * amount
                    reached[output] += good * count
                    more[output] += good * (count - amount)
    return whole
