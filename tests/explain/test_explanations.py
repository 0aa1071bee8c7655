from unittest.mock import patch

import pytest
from hypothesis import given, settings
from problems import CASES, mixed_problems, real_units
from way_program import way_program

import takeapart
from takeapart.plan.explanations import Saving


def rows(header, *lines):
    return [{k: v for k, v in zip(header.split(), line, strict=False) if v is not None} for line in lines]


def planned(**tables):
    return takeapart.solve(takeapart.read(tables))


PUMP = rows(
    "product step after releases cost minutes",
    ("pump", "cover", None, "cover", 2, 10),
    ("pump", "rotor", "cover", "rotor", 4, 20),
    ("fan", "blade", None, "blade", 1, 5),
)
FIVE = rows("item quantity", ("pump", 5))


def test_costs_by_kind():
    plan = takeapart.solve(takeapart.read(CASES / "buy-or-open"))
    # 20 on hand and 15 bought give 28 stators, 24.5 rotors, and 70 brushes that cost a fee, good or not.
    assert {kind: amount for kind, amount in plan.costs.items() if amount} == {
        "work": 35 * 6,
        "purchases": 15 * 11 + 2 * 24,
        "disposal": 70 * 0.25,
        "leftovers": -14.5,
    }


def test_load_and_rate():
    plan = planned(
        steps=PUMP,
        supply=FIVE,
        demand=rows("item quantity", ("rotor", 2)),
        resources=rows("resource minutes rate", ("bench", 100, 30)),
    )
    assert [(load.resource, load.minutes, load.available, load.cost) for load in plan.loads] == [("bench", 60, 100, 30)]


@pytest.mark.parametrize("again", [1500, 0], ids=["solved again", "estimated"])
def test_worth_by_hand(again):
    tables = {"steps": PUMP, "demand": rows("item quantity price optional", ("rotor", 9, 20, "yes"))}
    with patch("takeapart.explain.worth.SOLVING_AGAIN", again):
        few_returns = planned(**tables, supply=FIVE)
        few_hours = planned(**tables, supply=FIVE, resources=rows("resource minutes", ("bench", 60)))
    assert {w.kind: w.value for w in few_returns.worth} == pytest.approx({"return": 20 - 6, "demand": 20})
    assert {w.kind: w.value for w in few_hours.worth} == pytest.approx({"return": 0, "demand": 20, "hour": 2 * 14})
    assert {w.estimate for w in few_returns.worth + few_hours.worth} == {not again}


@pytest.mark.parametrize("small", [500, 0], ids=["whole units", "relaxation"])
@pytest.mark.parametrize(("pumps", "minutes", "price"), [(5, None, None), (6, 150, None), (6, 180, 6)])
def test_one_more_that_cannot_be_delivered_has_no_price(engine, small, pumps, minutes, price):
    supply, bench = rows("item quantity", ("pump", pumps)), rows("resource minutes", ("bench", minutes))
    with patch("takeapart.explain.what_if.SMALL_PROGRAM", small):
        plan = planned(steps=PUMP, supply=supply, demand=rows("item quantity", ("rotor", 5)), resources=bench)
    [quote] = [worth for worth in plan.worth if worth.kind == "demand"]
    assert quote.value == (price and pytest.approx(price, abs=0.1))
    assert quote.note == "one more cannot be delivered" * (price is None)


@settings(max_examples=40)
@given(mixed_problems() | real_units(periods=(1, 2)))
def test_an_estimated_quote_is_for_a_unit_that_can_be_delivered(engine, tables):
    plan = takeapart.solve(takeapart.read(tables), gap=0)
    for worth in (worth for worth in plan.worth if worth.kind == "demand" and worth.value is not None):
        more = {"item": worth.name, "quantity": 1} | ({"period": int(worth.period)} if worth.period else {})
        assert way_program(tables | {"demand": [*tables["demand"], more]})[0] <= plan.amount_short + 1e-5


@settings(max_examples=25)
@given(mixed_problems() | real_units())
def test_worth_equals_solving_again(tables):
    plan = takeapart.solve(takeapart.read(tables), gap=0)
    for worth in (worth for worth in plan.worth if "(done" not in worth.name):
        if worth.kind == "hour":
            more = [
                r | {"minutes": r["minutes"] + 60} if r["resource"] == worth.name else r for r in tables["resources"]
            ]
            changed = {"resources": more}
        else:
            table = "supply" if worth.kind == "return" else "demand"
            changed = {table: [*tables[table], {"item": worth.name, "quantity": 1}]}
        with patch("takeapart.explain.worth.SOLVING_AGAIN", 0):
            other = takeapart.solve(takeapart.read(tables | changed), gap=0)
        difference = (other.net_cost - plan.net_cost) * (1 if worth.kind == "demand" else -1)
        assert not worth.estimate
        assert worth.value == (
            pytest.approx(difference, abs=1e-5) if other.amount_short == pytest.approx(plan.amount_short) else None
        )


def test_cost_is_shared_by_value_through_every_level():
    plan = planned(
        bom=rows("parent child quantity", ("washer", "drive", 1), ("washer", "pump", 1)),
        steps=rows("product step releases quantity cost", ("drive", "strip", "bearing", 2, 6)),
        items=rows("item teardown_cost", ("washer", 12)),
        supply=rows("item quantity cost", ("washer", 2, 8)),
        demand=rows("item quantity price", ("pump", 2, 30), ("bearing", 4, 5)),
    )
    # Two washers cost 40; a pump is worth 30 and a drive its bearings' 10; stripping adds 12.
    assert {p.item: (p.quantity, p.cost) for p in plan.part_costs} == {
        "pump": (2, 30),
        "bearing": (4, 10 + 12),
    }


def test_a_surplus_without_a_price_bears_no_share():
    plan = planned(
        bom=rows("parent child quantity", ("radio", "board", 1), ("radio", "screw", 6)),
        items=rows("item teardown_cost", ("radio", 5)),
        supply=rows("item quantity", ("radio", 4)),
        demand=rows("item quantity price", ("board", 4, 20), ("screw", 1)),
    )
    assert {part.item: part.cost for part in plan.part_costs} == {"board": 16, "screw": 4}


def test_odd_cents_still_add_up():
    plan = planned(
        operations=rows("operation input output cost", *(("open", "box", part, 1) for part in "abc")),
        supply=rows("item quantity", ("box", 1)),
        demand=rows("item quantity", *((part, 1) for part in "abc")),
    )
    assert sorted(part.cost for part in plan.part_costs) == [0.33, 0.33, 0.34]


def test_saving_against_full_teardown():
    # Three units fully apart cost 11 each at the least, against 17.
    assert takeapart.solve(takeapart.read(CASES / "cap-and-stick")).saving == Saving(33 - 17, 0)
    # Eight pens have joints worth 16 each, and the six refills that are wanted stay whole.
    assert takeapart.solve(takeapart.read(CASES / "pen")).saving == Saving(8 * 16 - 6 * 6 - 57, 0)
    # Three more rotors would cost 4 each and fetch 1.
    plan = planned(
        steps=PUMP,
        supply=FIVE,
        demand=rows("item quantity", ("cover", 3)),
        items=rows("item value", ("rotor", 1)),
    )
    assert plan.saving == Saving(3 * (4 - 1), 3 * 20)


def test_a_subassembly_counts_in_the_saving_once_though_more_are_cleared_later():
    plan = planned(
        bom=rows("parent child", ("washer", "drive"), ("washer", "pump"), ("drive", "bearing")),
        items=rows("item teardown_cost holding_cost", ("washer", 1), ("drive", 6, 1)),
        supply=rows("item quantity period", ("washer", 2, 1), ("drive", 5, 2)),
        demand=rows("item quantity period", ("pump", 2, 1)),
    )
    assert plan.saving == Saving(2 * 6, 0)
