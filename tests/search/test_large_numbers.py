"""No false proof, whatever the numbers. Each plan is checked by the ledger, so it can refute another run's bound."""

import json
from dataclasses import replace
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, event, given, settings
from hypothesis import strategies as st
from samples import rows
from way_program import way_program
from wide_numbers import (
    LIMITS,
    dearest,
    in_other_money,
    limits,
    ordinary_problems,
    shuffled,
    widened,
    with_limits,
)

import takeapart
from takeapart.clock import Clock
from takeapart.graph.cache import GraphCache
from takeapart.model.decisions import decisions
from takeapart.planner import GAP, solve_with


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(Clock, "stall_limit", 0.2)


def planned(tables, gap=GAP):
    """None where an unlimited offer pays without end."""
    problem = takeapart.read(tables)
    try:
        plan = solve_with(GraphCache(), problem, "exact", gap, Clock(2.0), explain=False)
    except takeapart.InputError as error:
        assert "without end" in str(error)
        return None
    assert takeapart.check_plan(problem, json.loads(json.dumps(plan.to_dict()))).net_cost == plan.net_cost
    assert plan.stopped or plan.gap <= 1.001 * max(gap, 2e-6)
    return plan


def assert_not_refuted(claim, rival, tables, factor=1):
    """`rival` is a plan for the claim's own problem, in a money that is `factor` times the claim's."""
    if claim.shortage_proven:
        assert claim.units_short <= rival.units_short
        assert claim.amount_short <= rival.amount_short + 1e-5 + 1e-12 * rival.amount_short
    if claim.bound is not None and rival.amount_short <= claim.amount_short:
        # Stock is counted to a billionth of a unit, sums to 12 digits, and money to 8 decimals.
        turnover = sum(map(abs, claim.costs.values()))
        rounding = 1e-8 * dearest(tables) + 1e-11 * turnover + 1e-8 * (1 + 1 / factor)
        assert claim.bound <= rival.net_cost / factor + rounding


def assert_same_answer_in_other_ways(tables, random):
    if not (plan := planned(tables)):
        return
    event(f"stopped: {plan.stopped}" if plan.stopped else "proven")
    other = planned(shuffled(tables, random))
    assert_not_refuted(plan, other, tables)
    assert_not_refuted(other, plan, tables)

    with patch("takeapart.model.precision.WIDEST_MONEY", 0):  # The solver's own proof against the checked one.
        other = planned(tables) if random.random() < 0.3 else other
    assert_not_refuted(plan, other, tables)
    assert_not_refuted(other, plan, tables)

    factor = random.choice([f for f in (1e-6, 1e-3, 0.01, 100, 1e3, 1e6) if f * dearest(tables) <= 1e12])
    other = planned(converted := in_other_money(tables, factor))
    assert_not_refuted(plan, other, tables, factor)
    assert_not_refuted(other, plan, converted, 1 / factor)

    cells = [cell for cell in limits(tables) if random.random() < 0.7]
    if cells and (other := planned(with_limits(tables, cells, random.choice(LIMITS)))):
        assert_not_refuted(other, plan, tables)
        try:
            assert_not_refuted(plan, takeapart.check_plan(takeapart.read(tables), other.to_dict()), tables)
        except takeapart.PlanError:
            event("the limit binds")


@settings(max_examples=60)
@given(ordinary_problems, st.randoms(use_true_random=True))
def test_row_order_money_and_slack_limits_never_refute_a_proof(tables, random):
    assert_same_answer_in_other_ways(widened(tables, random), random)


@given(ordinary_problems, st.sampled_from([1e-6, 1e-3, 1e3, 1e6]))
def test_the_unit_of_money_keeps_the_optimum_and_its_proof(tables, factor):
    plan, (short, cost) = planned(in_other_money(tables, factor), gap=1e-6), way_program(tables)
    assert (plan.amount_short, plan.net_cost / factor) == pytest.approx((short, cost), abs=1e-4 + 1e-8 / factor)
    assert not plan.stopped


@given(ordinary_problems, st.sampled_from(LIMITS), st.data())
def test_a_limit_that_does_not_bind_keeps_the_optimum_and_its_proof(tables, limit, data):
    assume(limits(tables))
    cells = data.draw(st.lists(st.sampled_from(limits(tables)), min_size=1, unique=True))
    short, cost = way_program(with_limits(tables, cells, 100))
    assume((short, cost) == pytest.approx(way_program(with_limits(tables, cells, 50)), abs=1e-6))
    plan = planned(with_limits(tables, cells, limit))
    assert (plan.amount_short, plan.net_cost) == pytest.approx((short, cost), rel=GAP, abs=GAP)
    assert not plan.stopped or (limit == "unlimited" and "builds" in tables)


def test_a_yield_a_millionth_below_one_gets_no_false_proof():
    """With its presolve, HiGHS calls a plan optimal that opens one unit a period early, and earns 20.75."""
    tables = {
        "steps": rows("""
product,step,after,releases,yield,cost,minutes,resource
unit,s0,,module,,3.5,0,saw
unit,s1,s0,module,0.999999,0,3,saw
module,s0,,a,,3.5,1,saw
"""),
        "supply": rows("item,quantity,period,cost\nunit,200,1,\nunit,100,3,\nb,unlimited,1,10"),
        "demand": rows("item,quantity,period\na,100,2"),
        "resources": rows("resource,period,minutes,rate\nsaw,1,,30\nsaw,2,500,\nsaw,3,,30"),
        "items": rows("item,value,holding_cost,remains\nunit,2,1,\nmodule,-2,0.25,1\na,4,,\nb,3,0.25,"),
    }
    plan = planned(tables)
    assert (plan.status, plan.net_cost) == ("optimal", pytest.approx(-21.4998215))


def test_a_billionth_of_a_unit_adds_up():
    tables = {
        "bom": rows("parent,child,quantity\nboard,gold,1e-9"),
        "items": rows("item,teardown_cost\nboard,0.001"),
        "supply": rows("item,quantity\nboard,3000000000"),
        "demand": rows("item,quantity\ngold,2"),
    }
    plan = planned(tables)
    assert (plan.status, plan.net_cost) == ("optimal", pytest.approx(2e6))


@pytest.mark.parametrize("seed", range(6))
def test_a_million_units_with_fine_yields_are_short_by_the_same_in_any_row_order(seed):
    tables = {
        "operations": rows("""
operation,input,output,quantity,yield,cost
a,pump,seal,3,0.857142857,2
a,pump,rotor,1,0.333333,2
b,pump,seal,1,0.999999,1
b,pump,rotor,2,0.7654321,1
"""),
        "supply": rows("item,quantity\npump,1000003"),
        "demand": rows("item,quantity\nseal,2000000\nrotor,1000000"),
    }
    ways = np.arange(1_000_004)
    seals, rotors = 2.571428571 * ways + 0.999999 * ways[::-1], 0.333333 * ways + 1.5308642 * ways[::-1]
    least = (np.maximum(0, 2e6 - seals) + np.maximum(0, 1e6 - rotors)).min()
    plan = planned(shuffled(tables, Random(seed)))
    assert (plan.amount_short, plan.shortage_proven) == (pytest.approx(least, abs=1e-5), True)


def test_a_proof_that_the_numbers_do_not_allow_is_withheld():
    """Sums of 1e21 hold no cents, so a net cost of 0 cannot be told from the best."""
    tables = {
        "bom": rows("parent,child\npump,rotor"),
        "items": rows("item,value,teardown_cost\npump,-1e12,0\nrotor,0,"),
        "supply": rows("item,quantity\npump,1000000000"),
    }
    plan = planned(tables)
    assert (plan.status, plan.stopped, plan.net_cost) == ("feasible", "precision", 0)


def test_so_is_one_for_more_units_than_a_set_up_can_be_bounded_by():
    tables = {
        "bom": rows("parent,child,quantity\ncrate,box,1e9\nbox,pin,1"),
        "items": rows("item,value,setup_cost\nbox,,5\npin,1,"),
        "supply": rows("item,quantity\ncrate,1e4"),
    }
    plan = planned(tables)
    assert (plan.status, plan.stopped, plan.bound) == ("feasible", "precision", None)


TESTED = {
    "grades": rows("item,grade,share\nunit,graded,0.5\nunit,scrap,0.5"),
    "bom": rows("parent,child\ngraded,part"),
    "items": rows("item,must_open,value\ngraded,yes,\npart,,1"),
    "supply": rows("item,quantity\nunit,80000001"),
    "demand": rows("item,quantity\ngraded,0.2"),
}


def test_rounding_leaves_nothing_unopened_of_a_large_lot():
    plan = planned(TESTED)
    assert (plan.status, plan.units_short) == ("optimal", 0)


def test_fractions_that_the_ledger_cannot_follow_give_way_to_whole_units(monkeypatch):
    def without_rests(program, x):
        chosen = decisions(program, x)
        return replace(chosen, teardowns=tuple(replace(one, takes_rest=False) for one in chosen.teardowns))

    monkeypatch.setattr("takeapart.checked_search.decisions", without_rests)
    plan = planned(TESTED | {"items": rows("item,value\npart,1")}, gap=0)
    assert [batch.amount % 1 for batch in plan.batches] == [0, 0]
    assert plan.bound < plan.net_cost == pytest.approx(-4e7)
