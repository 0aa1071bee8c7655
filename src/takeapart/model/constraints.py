"""The program, built by one function for each family of constraints, in the order of docs/model.md."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.graph.network import Network, disposal_fees
from takeapart.graph.steps.fragment import counted_sheets
from takeapart.memory import without_garbage_collection
from takeapart.model.bounds import StockBounds
from takeapart.model.matrix import Column, Row
from takeapart.model.precision import has_wide_entries
from takeapart.model.program import Choices, Program, Takes
from takeapart.model.rest_batches import add_rest_steps, divisible_sheets
from takeapart.model.sheets.counts import add_teardown_sheet
from takeapart.model.stock_rows import add_stock_rows
from takeapart.problem import Problem
from takeapart.problem.products import TeardownSheet
from takeapart.problem.stock import Demand, Supply


@without_garbage_collection()
def build_program(
    network: Network,
    branches: Mapping[str, Sequence[Choices]] | None = None,
    watch: Callable[[], None] = lambda: None,
    bounds: StockBounds | None = None,
) -> Program:
    """With no operation in its working set yet. `branches` splits a sheet's units by the alternatives they take."""
    program, sheets = Program(network), counted_sheets(network)
    if bounds:
        program.bounds = bounds
    add_stock_balance(program, [*sheets, *divisible_sheets(program)])
    add_hours(program)
    add_purchases(program)
    add_demand(program)
    add_builds(program)
    add_carrying(program)
    add_setups(program)
    for sheet in sheets:
        watch()
        add_teardown_sheet(program, sheet, (branches or {}).get(sheet.product))
    add_rest_steps(program, branches or {})
    figures: tuple[Floats, ...] = (
        program.model().value,
        network.problem.operations.quantity,
        network.problem.operations.minutes,
    )
    figures += tuple(own.ravel() for product in program.unlisted for own in (product.good, product.minutes))
    program.wide |= any(map(has_wide_entries, figures))
    return program


def add_stock_balance(program: Program, sheets: Sequence[TeardownSheet]) -> None:
    """No item's stock goes below zero in any period. This is Tsai's `T x >= b`."""
    problem, network, index = program.problem, program.network, program.problem.index
    program.linking = linking = np.zeros(network.nodes, np.bool_)
    linking[: len(problem.items)] = program.periods > 1
    linking[program.setup_items] = linking[program.must_open] = True
    linking[[index[name] for build in problem.builds for name in (build.product, *dict(build.parts))]] = True
    linking[[index[row.substitute] for row in problem.substitutes]] = True
    linking[[index[row.item] for table in (problem.supply, problem.demand) for row in table]] = True
    linking[[index[sheet.product] for sheet in sheets]] = True
    linking[[index[o.item] for sheet in sheets for step in sheet.steps for o in step.releases]] = True
    linking[[item for product in program.unlisted for item in (product.product, *product.items)]] = True

    program.supplied, program.wanted = np.zeros((2, program.periods, len(problem.items)))
    for stock in problem.supply:
        program.supplied[stock.period, index[stock.item]] += stock.quantity if stock.cost is None else 0
    for order, large in zip(problem.demand, program.large_orders, strict=True):
        if len(problem.stand_ins(order.item)) == 1 and not large:
            program.wanted[order.period, index[order.item]] += order.quantity
    items = np.flatnonzero(linking)
    program.stock_row, program.opening_row = np.full((2, program.periods, network.nodes), -1)
    for period, needed in enumerate((program.wanted - program.supplied)[:, items]):
        add_stock_rows(program, period, items, needed)


def add_hours(program: Program) -> None:
    """No resource works longer than it is available."""
    minutes = np.array([resource.minutes for resource in program.problem.resources]).T
    program.hours_row = np.full(minutes.shape, -1)
    limited = np.isfinite(minutes)
    program.hours_row[limited] = program.add_rows(Row.HOURS, int(limited.sum()), -np.inf, minutes[limited])


def add_purchases(program: Program) -> None:
    """No more is bought than is offered."""
    rows = program.problem.supply
    items, periods = _items_and_periods(program.problem, rows)
    offered = np.floor([0.0 if row.cost is None else row.quantity for row in rows])
    program.buy = program.add_columns(Column.BUY, len(rows), items, periods, [row.cost or 0 for row in rows], offered)
    program.add_entries((program.stock_row[periods, items], program.buy, 1.0))


def add_demand(program: Program) -> None:
    """Each order is delivered or short. One row sums what is short of required orders, or cleared unopened."""
    problem, rows = program.problem, program.problem.demand
    items, periods = _items_and_periods(problem, rows)
    large = program.large_orders
    quantity, price, penalty = (
        np.array([(row.quantity, row.price, row.penalty or 0.0) for row in rows]).reshape(-1, 3).T
    )
    required = np.array([row.required for row in rows], np.bool_)
    # A large order earns on what it takes, and has no count of what is short unless that matters.
    counted = ~large | required | (penalty > 0)
    lost, wanted = penalty + price * ~large, np.where(counted, quantity, 0.0)
    whole = [not problem.takes_fractions(row.item) for row in rows]
    program.short = short = program.add_columns(Column.SHORT, len(rows), items, periods, lost, wanted, whole)
    program.offset -= float(price[~large] @ quantity[~large])
    program.unopened = program.clear[:, np.flatnonzero(program.must_open)].ravel()
    program.required = np.append(short[required], program.unopened)
    program.short_row = int(program.add_rows(Row.SHORT, 1, -np.inf, np.inf)[0])
    taken_from = program.stock_row[periods, items]
    for number, row in enumerate(rows):
        if len(problem.stand_ins(row.item)) > 1 or large[number]:
            need = program.add_rows(Row.NEED, 1, row.quantity if counted[number] else -np.inf, row.quantity)[0]
            taken_from[number] = need
            program.order_takes[number] = add_takes(program, need, row.item, row.period, row.price * large[number])
    program.add_entries((taken_from, short, 1.0), (program.short_row, program.required, 1.0))


def add_builds(program: Program) -> None:
    """A build takes all its parts and its minutes, and gives its product."""
    problem = program.problem
    program.build = np.zeros((program.periods, len(problem.builds)), int)
    for period, stock_row in enumerate(program.stock_row):
        for number, build in enumerate(problem.builds):
            product = problem.index[build.product]
            cost = (
                build.cost
                + disposal_fees(problem, [build.output])
                + build.minutes * program.rates[period, build.resource]
            )
            program.build[period, number] = column = program.add_columns(Column.BUILD, 1, product, period, cost)[0]
            entries = [(stock_row[product], column, build.yield_)]
            if (hours := program.hours_row[period, build.resource]) >= 0:
                entries.append((hours, column, build.minutes))
            for part, quantity in build.parts:
                row = stock_row[problem.index[part]]
                if len(problem.stand_ins(part)) > 1:
                    row = program.add_rows(Row.NEED, 1, 0.0, 0.0)[0]
                    program.build_takes[period, number, part] = add_takes(program, row, part, period)
                entries.append((row, column, -quantity))
            program.add_entries(*entries)


def add_takes(program: Program, need: int, item: str, period: int, price: float = 0.0) -> Takes:
    """The row of a need is met by what is taken of the item and of its substitutes."""
    names = program.problem.stand_ins(item)
    items = np.array([program.problem.index[name] for name in names])
    takes = program.add_columns(Column.TAKE, len(items), items, period, -price, whole=~program.divisible[items])
    program.add_entries((need, takes, 1.0), (program.stock_row[period, items], takes, -1.0))
    return dict(zip(names, takes.tolist(), strict=True))


def add_carrying(program: Program) -> None:
    """What is carried out of a period is there in the next. Half-done units are not carried."""
    items = np.arange(len(program.problem.items) if program.periods > 1 else 0)
    holding = [program.problem.items[item].holding_cost for item in items]
    most = [0.0 if program.problem.items[item].done else np.inf for item in items]
    program.carry = np.zeros((program.periods - 1, len(items)), int)
    for period, (now, then) in enumerate(pairwise(program.stock_row)):
        program.carry[period] = columns = program.add_columns(
            Column.CARRY, len(items), items, period, holding, most, whole=False
        )
        rest = program.rest_row[period]
        program.add_entries(
            (now[items], columns, -1.0), (then[items], columns, 1.0), (rest[rest >= 0], columns[rest >= 0], 1.0)
        )


def add_setups(program: Program) -> None:
    """Units reach the bench through one count, which a set-up limits to what there is, and to the hours."""
    problem, items, count = program.problem, program.setup_items, len(program.setup_items)
    program.opened, program.setup = np.zeros((2, program.periods, count), int)
    if not count:
        return
    whole, in_stock = ~program.divisible[items], program.bounds.in_stock[:, items]
    most = np.where(whole, np.floor(in_stock + 1e-6), in_stock)
    places = {item: place for place, item in enumerate(items.tolist())}
    least_minutes = [(places[i], r, m) for (i, r), m in program.bounds.least_minutes().items() if i in places]
    costs = [problem.items[item].setup_cost for item in items]
    for period in range(program.periods):
        program.opening_row[period, items] = bench = program.add_rows(Row.OPENED, count, 0.0, 0.0)
        program.opened[period] = opened = program.add_columns(Column.OPEN, count, items, period, whole=whole)
        program.setup[period] = setup = program.add_columns(Column.SETUP, count, items, period, costs, 1.0)
        limit = program.add_rows(Row.SETUP, count, -np.inf, 0.0)
        entries = [(program.stock_row[period, items], opened, -1.0), (bench, opened, 1.0), (limit, opened, 1.0)]
        program.add_entries(*entries, (limit, setup, -most[period]))
        for place, resource, minutes in least_minutes:
            fitting = problem.resources[resource].minutes[period] / minutes
            fitting = np.floor(fitting + 1e-6) if whole[place] else fitting
            if fitting < most[period, place]:
                row = program.add_rows(Row.HOURS, 1, -np.inf, 0.0)
                program.add_entries((row, opened[place], 1.0), (row, setup[place], -fitting))


def _items_and_periods(problem: Problem, rows: Sequence[Supply] | Sequence[Demand]) -> tuple[Ints, Ints]:
    return np.array([problem.index[row.item] for row in rows], int), np.array([row.period for row in rows], int)
