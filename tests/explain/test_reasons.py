"""Every reason is tried: an independent solver gets the problem with just that relaxed, and must do more."""

from unittest.mock import patch

import pytest
from contract import Contract, stock_name
from hypothesis import event, given, settings
from samples import rows
from way_program import way_program
from wide_numbers import ordinary_problems

import takeapart

PUMP = rows("""
product,step,after,releases,cost,minutes
pump,cover,,cover,2,10
pump,rotor,cover,rotor,4,20
fan,blade,,blade,1,5
""")


def reasons(**tables):
    return [delivery.reason for delivery in takeapart.solve(takeapart.read(tables)).shortages]


@pytest.mark.parametrize("small", [500, 0], ids=["whole units", "relaxation"])
@pytest.mark.parametrize(
    ("order", "minutes", "reason"),
    [
        ("blade,1,", "", "no return holds the item"),
        ("rotor,6,", "", "too few returns"),
        ("rotor,6,50", 1000, "too few returns"),
        ("rotor,4,", 90, "no hours left"),
        ("rotor,4,50", 90, "no hours left"),
        ("rotor,4,5", 90, "not worth its cost"),
        ("rotor,6,", 150, "too few returns and no hours left"),
        ("rotor,4,5", 0, "no hours left and not worth its cost"),
    ],
)
def test_by_hand(engine, small, order, minutes, reason):
    tables = {"supply": "item,quantity\npump,5", "demand": f"item,quantity,penalty\n{order}"}
    tables["resources"] = f"resource,minutes\nbench,{minutes}"
    with patch("takeapart.explain.what_if.SMALL_PROGRAM", small):
        assert reasons(steps=PUMP, **{name: rows(text) for name, text in tables.items()}) == [reason]


def test_returns_that_come_too_late_are_too_few():
    late, early = rows("item,quantity,period\npump,5,2"), rows("item,quantity,period\nrotor,1,1")
    assert reasons(steps=PUMP, supply=late, demand=early) == ["too few returns"]


def test_returns_on_offer_that_do_not_pay_are_not_too_few():
    supply = rows("item,quantity,cost\npump,1,\npump,unlimited,100")
    assert reasons(steps=PUMP, supply=supply, demand=rows("item,quantity,penalty\nrotor,3,50")) == [
        "not worth its cost"
    ]


LOCKED = rows("product,joint,part_a,part_b,after\npump,x,cover,rotor,y\npump,y,rotor,seal,x\npump,z,cover,lid,")


@pytest.mark.parametrize(
    ("tables", "item"),
    [
        ({"steps": rows("product,step,after,releases\npump,a,b,rotor\npump,b,a,\npump,c,,lid")}, "rotor"),
        ({"joints": LOCKED}, "rotor"),
        ({"joints": LOCKED, "items": rows("item,hazardous\nseal,yes")}, "lid"),
    ],
    ids=["steps wait for each other", "joints do", "a hazard would stay behind"],
)
def test_a_part_that_is_there_but_cannot_be_got_out(tables, item):
    orders = {"supply": rows("item,quantity\npump,5"), "demand": [{"item": item, "quantity": 1}]}
    assert reasons(**tables, **orders) == ["cannot be reached"]


def relaxed(tables, reason):
    """More returns are more of each supply row, in any period, for what one costs or would fetch."""
    tables, terms = dict(tables), Contract(tables)
    if "hours" in reason:
        tables["resources"] = [{k: v for k, v in row.items() if k != "minutes"} for row in tables.get("resources", [])]
    if "returns" in reason:
        tables["supply"] = tables["supply"] + [
            row | {"quantity": 100, "cost": row.get("cost", terms.figure(stock_name(row), "value")), "period": period}
            for row in tables["supply"]
            for period in {row.get("period"), terms.periods[0]}
            if reason == "everything: hours, returns" or stock_name(row) not in recovered(terms)
        ]
    return tables


def recovered(terms):
    there, made = {name for name, own in terms.supply.items() if own}, set()
    for item in terms.order:
        parts = terms.builds.get(item)
        if parts and all((there | made).intersection(terms.stand_ins(row["part"])) for row in parts):
            made.add(item)
        if item in there | made:
            made |= {name for _, outputs, _ in terms.ways[item] for name, count, good in outputs if count * good}
    return made


@settings(max_examples=80)
@given(ordinary_problems)
def test_relaxing_the_reason_helps(engine, tables):
    plan = takeapart.solve(takeapart.read(tables), gap=0)
    assert all(one.reason for one in (*plan.shortages, *plan.unopened))
    assert_reasons_hold(tables, plan)


@settings(max_examples=80)
@given(ordinary_problems)
def test_so_it_does_where_the_relaxation_gives_the_reason(engine, monkeypatch, tables):
    monkeypatch.setattr("takeapart.explain.what_if.SMALL_PROGRAM", 0)
    assert_reasons_hold(tables, takeapart.solve(takeapart.read(tables), gap=0))


def assert_reasons_hold(tables, plan):
    gets = [row.amount for row in plan.deliveries]
    unopened = {
        (stock_name({"item": one.item, "done": ";".join(one.done)}), int(one.period) if one.period else None): one
        for one in plan.unopened
    }
    cleared = {key: one.cleared for key, one in unopened.items()}
    for number, order in ((k, order) for k, order in enumerate(plan.deliveries) if order.reason):
        event(order.reason)
        more = [amount + min(5e-5, order.amount_short) * (k == number) for k, amount in enumerate(gets)]
        if order.reason in ("no return holds the item", "cannot be reached"):
            assert way_program(relaxed(tables, "everything: hours, returns"), more, cleared) is None
            continue
        eased = relaxed(tables, order.reason)
        cost = way_program(eased, more, cleared)
        assert cost is not None
        if not order.required and "cost" not in order.reason:
            assert cost <= way_program(eased, gets, cleared) + 1e-4
    for key, one in ((key, one) for key, one in unopened.items() if one.reason):
        event(f"unopened: {one.reason}")
        fewer = cleared | {key: max(0.0, one.cleared - 1e-3)}
        helped = way_program(relaxed(tables, "hours"), gets, fewer) is not None
        assert one.reason == ("no hours left" if helped else "cannot be opened")
