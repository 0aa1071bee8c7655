"""A dismantler's week: plan, work for some hours with the simulation's luck, update, and plan again."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest
from bench_results import blank, on_hand, updated

import takeapart
from takeapart import examples
from takeapart.graph.half_done import with_half_done_items
from takeapart.results.movements import PLACES
from takeapart.risk.runs import Runs, Sample
from takeapart.risk.simulation import batch_work

DAY = 200  # Minutes, after which no step is begun.


def a_days_results(problem, plan, random):
    """The rows as the bench fills them in, the stock that it then counts, and its till."""
    problem, stock, till, minutes = with_half_done_items(problem), Counter(on_hand(problem)), 0.0, 0.0
    sheet = defaultdict(list)
    for row in blank(plan):
        sheet[row.get("batch"), row["step"]].append(row)
    for row in sheet[None, "buy"]:
        row["done"] = row["planned"]
        stock[row["item"]] += row["done"]
        till -= row["done"] * row["price"]
    for number, batch in enumerate(plan.batches, 1):
        state = (batch.item, *batch.done) if batch.done else batch.item
        if minutes >= DAY or not (units := min(stock[state], stock[state] if batch.takes_rest else batch.count)):
            continue
        stock[state] -= units
        had = set(batch.done)
        for task in batch.tasks:
            if minutes >= DAY:
                order = [step.name for sheet in problem.sheets if sheet.product == batch.item for step in sheet.steps]
                stock[batch.item, *(step for step in order if step in had)] += units
                break
            runs = Runs(problem, Sample(1, []), random)
            runs.give_outputs(batch_work(problem, replace(batch, tasks=(task,))), np.array([units]))
            took = round(task.minutes * units * random.uniform(0.8, 1.2))
            for row in sheet[number, task.operation]:
                row |= {"done": units, "good": int(runs.stock[row["output"]][0]), "minutes": took}
                stock[row["output"]] += row["good"]
            had.add(task.operation)
            minutes, till = minutes + took, till - took * 48 / 60
        else:
            till += units * problem.item(batch.stock).remains_value * batch.leaves_remains
    wanted = {(row.item, row.order): row.quantity for row in problem.demand}
    for row in sheet[None, "deliver"]:
        row["done"] = min(stock[item := row["output"] or row["item"]], wanted[row["item"], row["order"]])
        stock[item] -= row["done"]
        wanted[row["item"], row["order"]] -= row["done"]
        till += row["done"] * row["price"]
    return [row for own in sheet.values() for row in own], +stock, till, minutes


def book_value(problem):
    return sum(row.quantity * (row.book_value or 0) for row in problem.supply if row.cost is None)


@pytest.mark.parametrize("seed", range(6))
def test_stock_and_money_balance_each_day(seed):
    problem, random = takeapart.read(examples.folder("wrecks")), np.random.default_rng(seed)
    days = half_done = 0
    for _ in range(5):
        plan = takeapart.solve(problem)
        results, counted, till, minutes = a_days_results(problem, plan, random)
        if not any(row.get("done") for row in results):
            break
        done = updated(problem, results, learn=seed % 2)
        after = done.problem
        assert on_hand(after) == counted
        assert -done.net_cost == pytest.approx(till)
        assert after.resources[0].minutes[0] == max(0, problem.resources[0].minutes[0] - minutes)
        assert after.log[: len(problem.log)] == problem.log

        stock, value, on_bench = Counter(on_hand(problem)), book_value(problem), Counter()
        for one in done.movements:
            source, target = PLACES[one.kind]
            assert isinstance(one.quantity, int)
            sign = (target == "stock") - (source == "stock")
            stock[(one.item, *one.done) if one.done else one.item] += sign * one.quantity
            value += sign * one.value
            on_bench[one.reference] += one.share or 0
        assert {item: count for item, count in stock.items() if count} == counted
        assert value == pytest.approx(book_value(after), abs=0.05)
        assert {round(share, 6) for name, share in on_bench.items() if name.startswith("batch")} <= {1}
        gained = sum(one.value * ((one.share is not None) - (one.kind == "consume")) for one in done.movements)
        assert gained == pytest.approx(done.costs["hours"], abs=0.05)
        problem, days, half_done = after, days + 1, half_done + any(row.done for row in after.supply)
    assert days >= 3
    assert half_done
