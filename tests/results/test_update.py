"""From a filled-in results sheet to the next tables."""

from collections import Counter
from dataclasses import replace

import pytest
from bench_results import as_planned, blank, on_hand, updated
from hypothesis import assume, event, given, settings
from hypothesis import strategies as st
from problems import mixed_problems, real_units
from samples import rows

import takeapart

NINE = ("batch", "item", "step", "output", "planned", "done", "expected", "good", "minutes")
SHOP = {
    "steps": rows("""
product,step,after,releases,quantity,yield,minutes
drill,battery,,battery,,,2
drill,cover,battery,,,,3
drill,motor,cover,motor,,0.8,5
drill,motor,,brush,2,,
"""),
    "items": rows("item,hazardous,value,remains\nbattery,yes,-1,\ndrill,,,2"),
    "supply": rows("item,quantity,cost,lot,book_value\ndrill,3,,A,10\ndrill,4,6,B,"),
    "demand": rows("item,quantity,price,order\nmotor,4,50,SO-1"),
    "resources": rows("resource,minutes,rate\nbench,100,60"),
}


def shop_results(**changes):
    """Two drills are bought. Of the five, three are finished, and one gets only its battery out."""
    cells = {"buy": {"done": 2}, "battery": {"done": 4}, "cover": {"done": 3, "minutes": 12}, "deliver": {"done": 2}}
    cells |= {"motor": {"done": 3, "good": 2}, "brush": {"done": 3}} | changes
    plan = takeapart.solve(takeapart.read(SHOP))
    return [row | cells["brush" if row.get("output") == "brush" else row["step"]] for row in blank(plan)]


def test_by_hand():
    done = updated(takeapart.read(SHOP), shop_results())
    after = done.problem
    assert on_hand(after) == {"drill": 1, ("drill", "battery"): 1, "battery": 4, "brush": 6}
    assert [(row.quantity, row.cost) for row in after.supply if row.cost] == [(2, 6)]
    assert [(row.order, row.quantity) for row in after.demand] == [("SO-1", 2)]
    assert after.resources[0].minutes == (100 - 4 * 2 - 12 - 3 * 5,)
    assert {kind: cost for kind, cost in done.costs.items() if cost} == {
        "hours": 35,
        "purchases": 12,
        "sales": -100,
        "remains": -6,
    }
    lots = {(row.item, row.done, row.lot): row.quantity for row in after.supply if row.cost is None}
    assert lots[("drill", ("battery",), "B")] == lots[("battery", (), "B")] == 1
    assert lots[("brush", (), "A")] == 6
    assert takeapart.solve(after).batches[0].done == ("battery",)


def test_the_nine_columns_of_the_contract_are_enough_in_any_order():
    problem, results = takeapart.read(SHOP), shop_results()
    few = [{column: row.get(column) for column in NINE} for row in reversed(results)]
    assert on_hand(updated(problem, few).problem) == on_hand(updated(problem, results).problem)


@pytest.mark.parametrize(
    ("changes", "row", "column", "said"),
    [
        ({"motor": {"done": 3, "good": 4}}, 4, "good", "4 good is more than came out"),
        ({"cover": {"done": 2}}, 4, "done", '"motor" is done on 3, but "cover" must come first, and is done on 2'),
        ({"battery": {}}, 3, "done", '"battery" must come first, and is done on 0'),
        ({"motor": {"done": 3}}, 4, "good", "can fail. Write how many were good"),
        ({"brush": {"done": 2}}, 5, "done", "done is 2 here, but 3 in row 4"),
        ({"brush": {"done": 3, "good": 1.5}}, 5, "good", "no whole number"),
        ({"cover": {"minutes": 4}}, 3, "minutes", "done on no unit"),
        ({"cover": {"done": 3, "step": "covr"}}, 3, "step", 'Did you mean "cover"?'),
        ({"cover": {"done": "three"}}, 3, "done", "not a number"),
        ({"buy": {}}, 2, "done", 'takes 4 of "drill", but only 3 are there'),
        ({"buy": {"done": 5}}, 1, "done", 'more than the 4 of "drill" left in the supply table'),
        ({"deliver": {"done": 3}}, 6, "done", 'takes 3 of "motor", but only 2 are there'),
        ({"deliver": {"done": 1, "order": "SO-9"}}, 6, "item", 'The tables have "SO-1"'),
    ],
)
def test_what_cannot_be_true_is_refused_at_its_cell(changes, row, column, said):
    with pytest.raises(takeapart.InputError) as error:
        takeapart.update(takeapart.read(SHOP), {"results": shop_results(**changes)})
    [fault] = error.value.faults
    assert (fault.place.row, fault.place.column) == (row, column)
    assert said in fault.message


@pytest.mark.parametrize("columns", [None, NINE], ids=["with its plan", "without"])
def test_a_sheet_counts_once(columns):
    results = [{column: row.get(column) for column in columns or row} for row in shop_results(buy={"done": 1})]
    after = updated(takeapart.read(SHOP), results).problem
    with pytest.raises(takeapart.InputError, match="in the tables' log already"):
        takeapart.update(after, {"results": results})


def test_the_same_plan_on_the_next_day_is_another_sheet():
    endless = {
        "bom": rows("parent,child\nbox,pin"),
        "items": rows("item,teardown_cost\nbox,1"),
        "supply": rows("item,quantity,cost\nbox,unlimited,1"),
        "demand": rows("item,quantity\npin,1"),
    }
    problem = takeapart.read(endless)
    for _ in range(2):
        after = updated(problem, list(map(as_planned, blank(takeapart.solve(problem))))).problem
        problem = replace(after, demand=problem.demand)
    assert len({line.plan for line in problem.log}) == 2


def test_a_deleted_row_does_not_finish_a_unit():
    results = [row for row in shop_results(deliver={}) if row["step"] != "motor"]
    assert on_hand(updated(takeapart.read(SHOP), results).problem)["drill", "battery", "cover"] == 3


def test_leftovers_leave_stock_only_when_a_row_says_so():
    done = updated(takeapart.read(SHOP), [*shop_results(), {"item": "battery", "step": "clear", "done": 3}])
    assert (on_hand(done.problem)["battery"], done.costs["disposal"]) == (1, 3)


def test_a_tested_unit_is_exactly_one_grade():
    problem = takeapart.read({"grades": rows("item,grade,share\nphone,A,0.5\nphone,B,0.5")}, supply={"phone": 4})
    sheet = "item,step,output,done,good\nphone,test phone,A,4,3\nphone,test phone,B,,{}"
    assert on_hand(updated(problem, rows(sheet.format(1))).problem) == {"A": 3, "B": 1}
    with pytest.raises(takeapart.InputError, match="4 were tested, but the grades come to 5"):
        takeapart.update(problem, {"results": rows(sheet.format(2))})


def test_an_average_in_place_of_a_count_is_booked_with_a_warning():
    done = updated(takeapart.read(SHOP), shop_results(motor={"done": 3, "good": 2.4}))
    [warning] = done.warnings
    assert (warning.place.row, warning.place.column, on_hand(done.problem)["motor"]) == (4, "good", 0.4)
    assert '"motor" comes in whole units' in warning.message


def test_a_unit_that_is_scrapped_is_gone_and_its_minutes_are_booked():
    tables = SHOP | {"items": rows("item,remains\ndrill,2")}
    sheet = rows("batch,item,step,planned,done,minutes,step_count\n1,drill,battery,3,,,2\n1,drill,scrap whole,,2,7,2")
    done = updated(takeapart.read(tables), sheet)
    assert (on_hand(done.problem), done.costs["remains"], done.costs["hours"]) == ({"drill": 1}, -4, 7)


def test_a_build_keeps_its_used_parts_lot_and_their_hazard():
    tables = {
        "builds": rows("product,part,yield\nlamp,cell,0.5\nlamp,shade,"),
        "substitutes": rows("item,substitute\ncell,used cell"),
        "items": rows("item,hazardous\nused cell,yes"),
        "supply": rows("item,quantity,lot\nused cell,2,L7\nshade,2,"),
    }
    sheet = rows("batch,item,step,done,good\n1,lamp,build lamp,2,1\n1,lamp,use used cell for cell,2,")
    made = [one for one in updated(takeapart.read(tables), sheet).movements if one.item == "lamp"]
    assert [(one.kind, one.lot, one.hazardous) for one in made] == [("produce", "L7", False), ("fail", "L7", True)]


PEN = {
    "joints": rows(
        "product,joint,part_a,part_b,after,cost\npen,a,cap,body,,1\npen,b,body,tube,a,1\npen,c,tube,tip,b,1"
    ),
    "parts": rows("product,parts,item\npen,tube; tip,refill"),
    "supply": rows("item,quantity\npen,4"),
    "demand": rows("item,quantity,price,optional\ntip,4,,\nrefill,1,0.5,yes"),
}


def stopped_after(problem, steps):
    """Each batch gets its first steps, on one unit."""
    sheet = blank(takeapart.solve(problem))
    return [row | {"done": 1} if row.get("step_number", 9) <= steps else row for row in sheet]


def test_a_subassembly_that_was_to_be_split_can_be_delivered_whole():
    problem = takeapart.read(PEN)
    done = updated(problem, [*stopped_after(problem, 2), {"item": "refill", "step": "deliver", "done": 1}])
    assert on_hand(done.problem) == {"pen": 3, "cap": 1, "body": 1}
    assert [(one.kind, one.item) for one in done.movements[-2:]] == [("produce", "refill"), ("deliver", "refill")]


def test_pieces_that_are_alike_are_one_product_on_every_day():
    problem = takeapart.read(PEN)
    for _ in range(2):
        problem = updated(problem, stopped_after(problem, 1)).problem
    assert {item: count for item, count in on_hand(problem).items() if "pen" in item} == {
        "pen": 2,
        "pen (opened: tube with its 2 parts)": 1,
        "pen (opened: refill)": 1,
    }


def test_a_later_period_closes_those_before_it():
    tables = {
        "bom": rows("parent,child\nbox,pin"),
        "items": rows("item,holding_cost,teardown_minutes\nbox,1,5"),
        "supply": rows("item,quantity,period,cost\nbox,3,1,\nbox,9,1,4\nbox,1,3,"),
        "demand": rows("item,quantity,period,penalty\npin,1,1,\npin,2,1,7\npin,1,2,"),
        "resources": rows("resource,minutes\nbench,60"),
    }
    done = updated(takeapart.read(tables), rows("period,batch,item,step,done\n2,1,box,open box,1"))
    after = done.problem
    assert (after.periods, after.resources[0].minutes) == (("2", "3"), (55, 60))
    assert [(row.item, row.quantity, row.period) for row in after.supply] == [
        ("box", 2, 0),
        ("pin", 1, 0),
        ("box", 1, 1),
    ]
    assert [(row.quantity, row.period) for row in after.demand] == [(1, 0), (1, 0)]
    assert (done.costs["holding"], done.costs["penalties"]) == (3, 14)
    assert ["now due in 2" in str(warning) for warning in done.warnings] == [True, False]


@settings(max_examples=150)
@given(mixed_problems() | real_units() | real_units(periods=(1, 2)))
def test_a_plan_done_as_planned_leaves_what_it_said(tables):
    problem = takeapart.read(tables)
    plan = takeapart.solve(problem, gap=0)
    results = list(map(as_planned, blank(plan)))
    assume(any(row["done"] and row.get("period", "") == plan.periods[-1] for row in results))
    done = updated(problem, results)
    left = Counter()
    for one in plan.leftovers:
        left[(one.item, *one.done) if one.done else one.item] += one.cleared
    assert on_hand(done.problem) == pytest.approx({item: amount for item, amount in left.items() if amount}, abs=1e-6)
    for kind in "work", "hours", "purchases", "sales":
        assert done.costs[kind] == pytest.approx(plan.costs[kind], abs=0.02)


@settings(max_examples=200)
@given(mixed_problems() | real_units(), st.data())
def test_planning_the_next_tables_gives_the_rest_of_the_work(tables, data):
    """The bench stops anywhere, in the middle of a unit too. What it spent and the next plan are the first plan."""
    problem = takeapart.read(tables | {"items": [row | {"setup_cost": 0} for row in tables["items"]]})
    plan = takeapart.solve(problem, gap=0)
    sheet = blank(plan)
    steps = list(dict.fromkeys((row["batch"], row["step"]) for row in sheet if "batch" in row))
    assume(steps and not any(batch.substitutions for batch in plan.batches))
    reached = steps[: data.draw(st.integers(1, len(steps)))]
    results = [
        as_planned(row) if row["step"] == "buy" or (row.get("batch"), row["step"]) in reached else row for row in sheet
    ]
    done = updated(problem, results)
    rest = takeapart.solve(done.problem, gap=0)
    event(
        "half done"
        if any(one.kind == "produce" and (one.done or "(opened" in one.item) for one in done.movements)
        else "whole"
    )
    assert (round(rest.amount_short, 5), done.net_cost + rest.net_cost) <= (
        round(plan.amount_short, 5),
        plan.net_cost + 1e-5,
    )
    if not problem.divisible.any():  # Otherwise the next plan may have a second batch that takes the rest.
        assert (rest.amount_short, done.net_cost + rest.net_cost) == pytest.approx((plan.amount_short, plan.net_cost))
