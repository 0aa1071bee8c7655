"""Solutions of the program: one to start from, and any other made exactly feasible."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock
from takeapart.model.matrix import Column
from takeapart.model.program import Program
from takeapart.model.solver.highs import LinearProgram, Unsolved
from takeapart.model.solver.standard_form import Model


def open_nothing(program: Program) -> Floats:
    """A solution that opens nothing, and buys what is required where it can."""
    x = np.zeros(program.cost.size)
    x[program.short] = program.upper.values[program.short]
    offers = defaultdict(list)
    for column in program.buy[np.argsort(program.cost.values[program.buy], kind="stable")].tolist():
        offers[program.owner.values[column]].append(column)
    for number, (row, short) in enumerate(zip(program.problem.demand, program.short.tolist(), strict=True)):
        for buy in offers[program.owner.values[short]] if row.required else ():
            if program.period.values[buy] <= program.period.values[short]:
                units = min(np.ceil(x[short]), program.upper.values[buy] - x[buy])
                delivered = min(units, x[short])
                x[[buy, short]] += units, -delivered
                if number in program.order_takes:
                    x[program.order_takes[number][row.item]] += delivered
    return with_stock_derived(program, x)


def feasible_solution(program: Program, x: Floats) -> Floats | None:
    """In whole units where it must be, with just the set-ups and carrying that it needs; None if that breaks a row."""
    model = program.model().without(program.cuts)
    x = with_stock_derived(program, np.clip(program.rounded(program.padded(x)), 0.0, model.upper))
    if _holds(program, model, x):
        return x
    nearly = program.has_amounts and (program.wide or not model.broken(x, 1e-4).any())  # The solver's tolerance.
    return with_best_amounts(program, x) if nearly else None


def _holds(program: Program, model: Model, x: Floats) -> bool:
    moved = x.copy()
    moved[program.short] = 0.0
    return not model.broken(x, moved=moved).any()


def with_stock_derived(program: Program, x: Floats) -> Floats:
    """Sets the columns that follow from the others: set-ups, carrying and clearing."""
    model, counted = program.model(), program.clear >= 0
    x[program.setup] = x[program.opened] > 1e-10
    x[program.carry] = x[program.clear[counted]] = 0.0
    # By row, so little is what rounding leaves of nothing.
    noise = 1e-10 + 1e-15 * model.turnover(x) if program.wide else np.broadcast_to(1e-10, model.rows)
    if program.periods > 1:
        lacking = (model.row_lower - model.activity(x))[program.stock_row[1:, : program.carry.shape[1]]]
        needed = np.zeros(program.carry.shape[1])
        for period in reversed(range(program.periods - 1)):
            needed = np.minimum(np.maximum(0.0, needed + lacking[period]), model.upper[program.carry[period]])
            x[program.carry[period]] = np.where(
                needed > noise[program.stock_row[period + 1, : len(needed)]], needed, 0.0
            )
    if counted.any():
        rows = program.stock_row[:, : counted.shape[1]][counted]
        left = (model.activity(x) - model.row_lower)[rows]
        x[program.clear[counted]] = np.where(left > noise[rows], left, 0.0)
    return x


def with_best_amounts(program: Program, x: Floats) -> Floats | None:
    """The same whole numbers, with the fractions solved anew and exactly: the least shortage, then the least cost."""
    model, kind = program.model().without(program.cuts), program.kind.values
    fixed = model.whole & (kind != Column.CLEAR)
    box, columns = model.within(np.where(fixed, x, 0.0), np.where(fixed, x, model.upper))
    required = _shortage_terms(program)[columns]
    # Where it makes no difference: deliver, from the item itself, and do no more work.
    avoided = (kind == Column.SHORT) | (kind == Column.FRACTION) | substitute_columns(program)
    cheapest = replace(box, cost=box.cost / program.money.unit + 1e-8 * avoided[columns])
    try:
        if required.any():
            least = LinearProgram(replace(box, offset=0.0, cost=required), Clock(), 1e-10).solve().objective
            cheapest = cheapest.with_row(required, least)
        amounts = LinearProgram(cheapest, Clock(), 1e-10).solve().x
    except Unsolved:
        return None
    x = x.copy()
    x[columns] = amounts
    x = with_stock_derived(program, np.clip(program.rounded(x), 0.0, model.upper))
    return x if _holds(program, model, x) else None


def _shortage_terms(program: Program) -> Floats:
    """The shortage, less a constant. What a large order takes is exact to more places than what it lacks."""
    terms = np.zeros(program.cost.size)
    terms[program.required] = 1.0
    for number in np.flatnonzero(program.large_orders & (terms[program.short] > 0)).tolist():
        terms[program.short[number]], terms[list(program.order_takes[number].values())] = 0.0, -1.0
    return terms


def substitute_columns(program: Program) -> Flags:
    found = np.zeros(program.cost.size, np.bool_)
    for takes in (*program.order_takes.values(), *program.build_takes.values()):
        found[list(takes.values())[1:]] = True
    return found
