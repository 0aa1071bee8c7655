"""Every line is something to do with a whole thing in hand."""

import re
from itertools import combinations

from hypothesis import given, settings
from problems import mixed_problems
from samples import planned, rows, workshop_plan

from takeapart import examples
from takeapart.ledger.flows import flows
from takeapart.report import words
from takeapart.report.instructions.batches import instructions
from takeapart.report.instructions.grids import batch_grids


def pages(plan):
    return list(instructions(plan, flows(plan)))


def parts(plan):
    return [[[(part.what, part.where) for part in line.parts] for line in one.lines] for one in pages(plan)]


def test_each_part_has_its_place():
    plan = workshop_plan()
    assert parts(plan)[0] == [
        [],
        [("9 × battery", "8 to deliver, 1 to the hazardous waste")],
        [("18 × memory", "good ones to deliver until there are 15, then for sale; failed ones to the scrap bin")],
        [("9 × lid", "to batch 4")],
    ]
    assert [one.sources for one in pages(plan)][::3] == [["9 from stock"], ["9 from batch 1, 1 from batch 2"]]
    assert (pages(plan)[0].stop, pages(plan)[0].remains) == ("Stop when 9 are done.", "to the scrap bin")


def test_a_piece_that_is_opened_further_goes_to_that_step():
    tables = {
        "operations": rows("operation,input,output,cost\nlid,box,tray,1\ntip,tray,gem,1"),
        "supply": rows("item,quantity\nbox,2"),
        "demand": rows("item,quantity\ngem,2"),
    }
    assert parts(planned(tables)) == [[[("2 × tray", "to step 2")], [("2 × gem", "to deliver")]]]


def test_carried_stock_says_when_it_is_needed():
    tables = {
        "steps": rows("product,step,releases,cost\nbox,lid,gem,1"),
        "items": rows("item,holding_cost\nbox,5"),
        "supply": rows("item,quantity,period\nbox,3,1"),
        "demand": rows("item,quantity,period\ngem,1,1\ngem,2,2"),
    }
    assert parts(planned(tables)) == [[[("3 × gem", "1 to deliver, 2 to the store to deliver in period 2")]]]
    lossy = tables | {"steps": [tables["steps"][0] | {"yield": 0.9}], "supply": rows("item,quantity,period\nbox,4,1")}
    [[[(_, where)]]] = parts(planned(lossy))
    assert where == "good ones to deliver until there is 1, then to the store; failed ones to the scrap bin"


def test_a_tested_unit_joins_a_batch_by_its_grade():
    plan = planned(examples.folder("phones"))
    test = dict(parts(plan)[0][0])
    rest = next(one for one in pages(plan) if one.batch.item == "dead phone")
    assert test["If it is dead phone"] == f"to batch {rest.number}"
    orders = "to order SO-301 until it has 12, then to order web shop until it has 10, then for sale"
    assert test["If it is phone grade A"] == orders
    assert (rest.title, "stop when none is left" in rest.stop) == ("Open all the rest of dead phone", True)


def test_a_build_with_a_hazardous_substitute_is_hazardous():
    [build] = [one for one in pages(planned(examples.folder("phones"))) if one.batch.parts]
    assert build.batch.tasks[0].hazardous
    assert [part.failed for part in build.lines[0].parts] == ["to the hazardous waste"]


@settings(max_examples=150)
@given(mixed_problems() | mixed_problems(periods=(1, 2, 3)))
def test_no_line_hands_out_a_fraction(tables):
    """All that comes out of these products is whole pieces, whatever the yields."""
    plan = planned(tables)
    for one in pages(plan):
        lines = [one.title, one.stop, *(f"{part.what} {part.where}" for line in one.lines for part in line.parts)]
        lines += [re.sub(r"(at|for) [\d.]+", "", source) for source in one.sources]
        assert not re.search(r"\d\.\d", " ".join(lines)), lines
        assert all(part.good for line in one.lines for part in line.parts)


def test_an_unnamed_subassembly_goes_by_its_main_part_and_a_hazard_comes_first():
    bolts = [f"gearbox,{k},housing,bolt {k},,1" for k in range(4)]
    others = [
        f"gearbox,m{a}{b},{a},{b},mount,1" for a, b in combinations(["motor", "oil", "fan", "belt", "plug", "hose"], 2)
    ]
    header = "product,joint,part_a,part_b,after,cost\ngearbox,mount,housing,motor,,1"
    tables = {
        "joints": rows("\n".join([header, *(row.replace(",,1", ",mount,1") for row in bolts), *others])),
        "items": rows("item,hazardous\noil,yes"),
        "supply": rows("item,quantity\ngearbox,1"),
        "demand": rows("item,quantity\nbolt 1,1"),
    }
    [batch] = planned(tables).batches
    assert [(words.action("joints", task), task.on) for task in batch.tasks] == [
        ("take off housing with its 4 parts", ""),
        ("take off oil", "motor with its 5 parts"),
        ("take off bolt 1", "housing with its 4 parts"),
    ]


def test_a_products_batches_stand_in_one_grid():
    plan = workshop_plan()
    [grid] = batch_grids(plan).values()
    assert [batch.item for batch in grid.batches.values()] == ["laptop"] * 3
    for column, batch in enumerate(grid.batches.values()):
        assert {step for step, gets in grid.steps if gets[column]} == {task.operation for task in batch.tasks}
