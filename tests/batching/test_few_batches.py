"""Fewer batches within the gap, and a limit on them."""

import json
from collections import Counter
from random import Random

import families
import pytest
from hypothesis import event, given, settings
from samples import rows
from wide_numbers import ordinary_problems

import takeapart

LADDER = {
    "steps": rows("product,step,after,releases,cost\npump,a,,cover,100\npump,b,a,rotor,1\npump,c,b,seal,50"),
    "supply": rows("item,quantity\npump,10"),
    "demand": rows("item,quantity\ncover,10\nrotor,9\nseal,2"),
}


def limited(tables, most):
    items = {row["item"]: row for row in tables.get("items", [])}
    names = takeapart.read(tables).index
    return tables | {"items": [items.get(name, {"item": name}) | {"max_batches": most} for name in names]}


@pytest.mark.parametrize(("gap", "batches", "cost"), [(1e-4, 3, 1109), (0.01, 2, 1110), (0.5, 1, 1510)])
def test_the_gap_is_spent_on_fewer_batches(gap, batches, cost):
    plan = takeapart.solve(takeapart.read(LADDER), gap=gap)
    assert (plan.status, len(plan.batches), plan.net_cost, plan.bound) == ("optimal", batches, cost, 1109)


@pytest.mark.parametrize(("most", "extra"), [(3, 0), (2, 1), (1, 401)])
def test_a_limit_reports_its_cost(most, extra):
    plan = takeapart.solve(takeapart.read(limited(LADDER, most)))
    assert (len(plan.batches), plan.net_cost, plan.status) == (most, 1109 + extra, "feasible" if extra else "optimal")
    assert plan.to_dict()["batch_limit"] == {"extra_cost": extra, "extra_short": 0, "batches_without": 3}


def test_a_limit_that_leaves_an_order_short_is_its_reason():
    tables = {
        "operations": rows("operation,input,output,cost\nsaw,log,plank,1\nchip,log,chips,2"),
        "supply": rows("item,quantity\nlog,3"),
        "demand": rows("item,quantity\nplank,2\nchips,1"),
    }
    plan = takeapart.solve(takeapart.read(limited(tables, 1)))
    assert [(row.item, row.reason) for row in plan.shortages] == [("chips", "too few batches")]
    assert (plan.batch_limit.extra_short, plan.shortage_proven, plan.bound) == (1, False, None)


@settings(max_examples=150)
@given(ordinary_problems)
def test_any_plan_keeps_to_its_limits(tables):
    more = {
        name: [
            row | {"quantity": row["quantity"] * 3} if row["quantity"] != "unlimited" else row for row in tables[name]
        ]
        for name in ("supply", "demand")
    }
    best, problem = takeapart.solve(takeapart.read(tables | more), gap=0), takeapart.read(limited(tables | more, 1))
    plan = takeapart.solve(problem, gap=0)
    event(f"binds: {plan.batch_limit.batches_without > len(plan.batches)}")
    assert set(Counter((item, b.period) for b in plan.batches for item, _ in b.opened).values()) <= {1}
    assert takeapart.check_plan(problem, json.loads(json.dumps(plan.to_dict()))).net_cost == plan.net_cost
    assert plan.batch_limit.extra_cost == pytest.approx(plan.net_cost - best.net_cost, abs=1e-5)
    assert (round(plan.amount_short, 6), plan.net_cost + 1e-5) >= (round(best.amount_short, 6), best.net_cost)
    assert plan.status != "optimal" or plan.net_cost == pytest.approx(best.net_cost, abs=1e-5)


def test_many_products_get_fewer_batches_and_keep_their_proof(monkeypatch):
    problem = takeapart.read(families.stepped(Random(1), 20, 0))
    plan = takeapart.solve(problem, gap=0.02)
    monkeypatch.setattr("takeapart.planner.with_few_batches", lambda problem, plan, *_: plan)
    before = takeapart.solve(problem, gap=0.02)
    assert (plan.status, plan.gap <= 0.02) == ("optimal", True)
    assert len(plan.batches) < len(before.batches)
