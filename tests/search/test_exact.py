import csv
import json
import math
from functools import cache

import pytest
from brute_force import brute_force, is_enumerated
from hypothesis import event, given, settings
from hypothesis import strategies as st
from problems import CASES, mixed_problems, paper_problems, real_units, step_rows
from way_program import way_program

import takeapart

with (CASES / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["case"])
def test_cases(case):
    plan = takeapart.solve(takeapart.read(CASES / case["case"]))
    assert (plan.status, plan.units_short) == (case["status"], int(case["units_short"]))
    assert plan.net_cost == pytest.approx(float(case["net_cost"]))


@cache
def optimum(tables):
    """By both independent solvers. The few problems that would take seconds to enumerate have only the first."""
    return way_program(json.loads(tables)), brute_force(json.loads(tables), most_tries=8000)


def assert_best(tables):
    problem = takeapart.read(tables)
    plan = takeapart.solve(problem, gap=0)
    (short, cost), enumerated = optimum(json.dumps(tables))
    event("enumerated" if enumerated else "too large to enumerate")
    assert not enumerated or (round(short, 6), cost) <= (round(enumerated[0], 6), enumerated[1] + 1e-5)
    if enumerated and is_enumerated(plan):
        assert (plan.amount_short, plan.net_cost) == pytest.approx(enumerated, abs=1e-5)
    assert (plan.amount_short, plan.net_cost) == pytest.approx((short, cost), abs=1e-5)
    assert plan.units_short == math.ceil(short - 1e-6)
    assert plan.status == ("short" if short > 1e-6 else "optimal")
    assert plan.shortage_proven
    assert plan.bound == pytest.approx(cost, abs=1e-5)
    assert takeapart.check_plan(problem, json.loads(json.dumps(plan.to_dict()))).net_cost == plan.net_cost
    assert round(sum(plan.costs.values()), 2) == round(plan.net_cost, 2)
    spent = sum(plan.costs[kind] for kind in ("work", "hours", "purchases", "set-ups"))
    assert sum(part.cost for part in plan.part_costs) == pytest.approx(spent)
    assert all(delivery.reason for delivery in (*plan.shortages, *plan.unopened))


@given(mixed_problems())
def test_mixed_problems_equal_brute_force(engine, tables):
    assert_best(tables)


@settings(max_examples=60)
@given(mixed_problems(periods=(1, 2, 3)))
def test_periods_equal_brute_force(engine, tables):
    assert_best(tables)


@settings(max_examples=150)
@given(real_units())
def test_real_units_equal_brute_force(engine, tables):
    assert_best(tables)


@settings(max_examples=60)
@given(real_units(periods=(1, 2)))
def test_real_units_over_periods_equal_brute_force(engine, tables):
    assert_best(tables)


@given(real_units(unlimited=True) | real_units(periods=(1, 2, 3), unlimited=True))
def test_unlimited_offers_never_give_a_false_bound(engine, tables):
    try:
        plan = takeapart.solve(takeapart.read(tables), gap=0)
    except takeapart.InputError as error:
        assert "without end" in str(error)
        assert way_program(tables)[1] < -10
        return
    short, cost = way_program(tables)
    assert plan.amount_short == pytest.approx(short, abs=1e-5)
    assert plan.bound - 1e-5 <= cost <= plan.net_cost + 1e-5
    assert plan.net_cost == pytest.approx(plan.bound, abs=1e-5) or "builds" in tables


@settings(max_examples=40)
@given(paper_problems(ample=False))
def test_joints_equal_brute_force(engine, tables):
    assert_best(tables)


@st.composite
def sheets_with_alternatives(draw):
    outputs = st.tuples(st.sampled_from("abcd"), st.just({}))
    steps = draw(step_rows("unit", outputs, st.fixed_dictionaries({"cost": st.integers(0, 9)}), most_steps=5))
    wanted = draw(st.dictionaries(st.sampled_from("abcd"), st.integers(1, 3), min_size=2))
    return {
        "steps": steps,
        "items": [{"item": item} for item in "abcd"],
        "supply": [{"item": "unit", "quantity": draw(st.integers(1, 3))}],
        "demand": [{"item": item, "quantity": quantity} for item, quantity in wanted.items()],
    }


@pytest.mark.parametrize("has_diagram", [True, False])
@given(sheets_with_alternatives())
def test_alternatives_equal_brute_force(monkeypatch, has_diagram, tables):
    if not has_diagram:
        monkeypatch.setattr("takeapart.graph.cache.step_states", lambda *_: None)
    monkeypatch.setattr("takeapart.explain.worth.SOLVING_AGAIN", 0)
    assert_best(tables)


def test_a_grade_with_a_share_of_0_is_divisible_like_any_other_below_1():
    tables = {
        "grades": [{"item": "unit", "grade": "good", "share": 1}, {"item": "unit", "grade": "worn", "share": 0}],
        "substitutes": [{"item": "cable", "substitute": "worn"}],
        "supply": [{"item": "worn", "quantity": 2}],
        "demand": [{"item": "cable", "quantity": 1.5}],
    }
    assert takeapart.solve(takeapart.read(tables)).amount_short == 0
