"""Errors and warnings about what the tables say."""

import math

import pytest
from table_files import PUMP, faults, records, warnings, write_folder

from takeapart import read
from takeapart.problem.products import Block
from takeapart.problem.stock import Resource, Supply

JOINTS = "product,joint,part_a,part_b,after,cost\np,ab,a,b,,1\np,bc,b,c,,1\n"
BOM = "parent,child\np,a\n"
BENCHES = "resource\nbench\nrobot"


@pytest.mark.parametrize(
    ("tables", "place", "cause"),
    [
        ({"bom": BOM + "a,b\nb,p"}, "bom 3 child", '"p" can be reached from itself: "p" > "a" > "b" > "p"'),
        ({"bom": BOM, "steps": "product,step,releases\na,s,p"}, "steps 1", "can be reached from itself"),
        ({"joints": JOINTS, "parts": "product,parts,item\np,a,p"}, "parts 1", '"p" > "p"'),
        (
            {"bom": "parent,child\np,battery", "demand": "item,quantity\nbatery,1"},
            "demand 1 item",
            'mean "battery"?',
        ),
        ({"bom": "parent,child\np,007", "demand": "item,quantity\n7,1"}, "demand 1 item", 'mean "007"?'),
        ({"bom": "parent,chd\np,a"}, "bom", 'needs a column "child". Is it "chd"?'),
        ({"bom": "parent,child\n,a"}, "bom 1 parent", "the parent is blank"),
        ({"supply": "item,quantity\np,"}, "supply 1 quantity", "the quantity is blank"),
        ({"supply": "item,quantity\np,unlimited"}, "supply 1 quantity", "needs a cost"),
        ({"supply": "item,quantity,at_least\np,3,4"}, "supply 1 at_least", "more than the quantity"),
        ({"supply": "item,quantity,period\np,1,1\np,1,2027-W01"}, "supply 2 period", "one way"),
        (
            {"supply": "item,quantity,period\np,1,1\np,1,2", "demand": "item,quantity\np,1"},
            "demand 1 period",
            "due?",
        ),
        ({"items": "item,value\na,1\na,2"}, "items 2 value", "has the value 2 here, but 1"),
        ({"resources": "resource,rate\na,1\na,2"}, "resources 2 rate", "has the rate 2 here, but 1"),
        (
            {"operations": "operation,input,output,cost\no,p,a,1\no,,b,2"},
            "operations 2 cost",
            "2 here, but 1",
        ),
        ({"operations": "operation,input,output\no,p,a\no,q,b"}, "operations 2 input", '"q" here, but "p"'),
        ({"operations": "operation,input,output\no,,a"}, "operations 1 input", "has no input"),
        ({"operations": "operation,input,output\no,p,a\n,q,b"}, "operations 2 operation", "is blank"),
        ({"operations": "operation,input,output\nopen p,p,a", "bom": BOM}, "bom 1 child", '"open p" already'),
        (
            {"operations": "operation,input,output,minutes\no,p,a,1", "resources": BENCHES},
            "operations 1 resource",
            "whose?",
        ),
        (
            {"steps": "product,step,resource\np,s,bnch", "resources": BENCHES},
            "steps 1 resource",
            'mean "bench"?',
        ),
        (
            {"steps": "product,step,after\np,cover,\np,s,covr"},
            "steps 2 after",
            'no step "covr". Did you mean "cover"?',
        ),
        ({"steps": "product,step,cost\np,s,1\np,s,2"}, "steps 2 cost", "2 here, but 1"),
        ({"steps": "product,step\np,s", "steps_old": "product,step\np,s"}, "steps_old 1 step", "already"),
        ({"matrix": "item,o\np,-1\nq,-1\na,1"}, "matrix B", 'the inputs "p", "q"'),
        ({"matrix": "item,o\np,-1\na,1\n,1"}, "matrix 3 item", "is blank"),
        ({"matrix": "item,o\np,-1\na,0"}, "matrix B", "gives nothing"),
        ({"matrix": "item,o\np,-1\na,1\nb,-2"}, "matrix 3 o", "cannot stand here"),
        ({"matrix": "item,o\np,-1\na,1\na,1"}, "matrix 3 item", "has a row already"),
        ({"joints": JOINTS + "p,xy,x,y,,"}, "joints 3 part_a", 'no joints lead from "a" to "x", "y"'),
        ({"joints": JOINTS + "p,ab,a,c,,"}, "joints 3 joint", "already"),
        ({"joints": JOINTS + "p,aa,a,a,,"}, "joints 3 part_b", "joined to itself"),
        ({"joints": JOINTS + "p,ac,a,c,ab | bc,"}, "joints 3 after", "only steps"),
        ({"joints": JOINTS, "parts": "product,parts,item\np,a;b;c,all"}, "parts 1 parts", "all the parts"),
        (
            {"joints": JOINTS, "parts": "product,parts,item\np,a,x\np,a,y"},
            "parts 2 item",
            '"y" here, but "x"',
        ),
        ({"joints": JOINTS, "parts": "product,parts,item\nq,a,x"}, "parts 1 product", 'no product "q"'),
        (
            {"joints": JOINTS, "blocks": "product,part,blocker,direction\np,a,d,+x"},
            "blocks 1 blocker",
            'no part "d"',
        ),
        (
            {"joints": JOINTS, "blocks": "product,part,blocker,direction\np,a,b,up"},
            "blocks 1 direction",
            "no direction",
        ),
    ],
)
def test_error_names_place_and_cause(tables, place, cause):
    (fault,) = faults(records(**tables))
    assert cause in fault.message
    assert " ".join(str(part) for part in (fault.place.sheet, fault.place.row, fault.place.column) if part) == place


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        (
            {"bom": "parent,child\npump,a", "supply": "item,quantity\npmup,1"},
            'nothing opens "pmup", and there is no demand for it. Did you mean "pump"?',
        ),
        ({"bom": BOM + "q,b", "supply": "item,quantity\np,1"}, '"q" cannot be reached'),
        (
            {"bom": BOM + "q,b", "supply": "item,quantity\np,1", "demand": "item,quantity\nb,1"},
            '"b" is wanted, but',
        ),
        ({"bom": BOM}, "there is no supply"),
        ({"bom": BOM}, "no work has a cost"),
        ({"bom": BOM + "p,a"}, "twice, and both count"),
        ({"bom": BOM, "items": "item,teardown_cost\na,1"}, 'the teardown_cost of "a" has no effect'),
        ({"bom": BOM, "items": "item,remains\np,1"}, 'the remains of "p" has no effect'),
        ({"bom": BOM, "items": "item,hazardous\nz,yes"}, 'no other table knows "z"'),
        ({"steps": "product,step,after\np,a,b\np,b,a\np,c,a | d\np,d,"}, '"a", "b" can never be done'),
        ({"steps": "product,step,releases\np,s,a; b"}, "is read as one item"),
        ({"operations": "operation,input,output\no,p,a\no,,a"}, "on two rows"),
        ({"operations": "operation,input,output,yield\no,p,a,1\no,,a,0.5\no,,a,1"}, "on two rows"),
        ({"operations": "operation,input,output\no,p,a\nO,,b"}, 'taken as the operation "o"'),
        ({"joints": JOINTS, "parts": "product,parts,item\np,a;c,ends"}, '"ends" can never come out whole'),
        (
            {"supply": "item,quantity,period\np,1,1\np,1,2", "resources": "resource,period\nb,1"},
            'no row for the period "2"',
        ),
        ({"supply": "item,quantity,period\np,1,1\np,1,3"}, "between 1 and 3"),
    ],
)
def test_likely_slip_is_warned_of(tables, warning):
    assert warning in warnings(read(records(**tables)))


def test_all_errors_come_at_once_up_to_a_cap(tmp_path):
    bad = {
        "supply": "item,quantity\npump,-1",
        "demand": "item,quantity\nfan,1\n007,x",
        "bom": "parent,child\na,a",
    }
    found = faults(write_folder(tmp_path, PUMP | bad))
    assert [(fault.place.file, fault.place.row) for fault in found] == [
        (str(tmp_path / f"{name}.csv"), row) for name, row in [("demand", 3), ("supply", 2), ("demand", 2), ("bom", 2)]
    ]
    many = faults(records(supply="item,quantity\n" + "a,x\n" * 1000))
    assert len(many) == 51
    assert "more than these 50" in many[-1].message


def test_a_missing_path_suggests_its_neighbour(tmp_path):
    assert 'Did you mean "supply.csv"?' in faults(write_folder(tmp_path, PUMP) / "suply.csv")[0].message


def test_given_quantities_replace_an_items_rows():
    tables = records(bom=BOM, supply="item,quantity,cost\np,1,2\na,1,\np,3,", demand="item,quantity,price\na,1,9")
    problem = read(tables, supply={"P": 7}, demand={"a": "4"})
    assert problem.supply == (Supply("a", 1), Supply("p", 7))
    assert [(row.item, row.quantity, row.price) for row in problem.demand] == [("a", 4, 0)]
    assert 'no product holds "z"' in faults(tables, supply={"z": 1})[0].message
    assert read(tables, demand={"a": 1.5}).demand[0].quantity == 1.5


def test_periods_are_in_order_and_a_dated_resource_row_goes_first():
    problem = read(
        records(
            supply="item,quantity,period\np,1,10\np,2,\np,3,9",
            resources="resource,minutes,rate,period\nb,60,30,\nb,0,,10",
        )
    )
    assert problem.periods == ("9", "10")
    assert [row.period for row in problem.supply] == [1, 0, 0]
    assert problem.resources == (Resource("b", (60, 0), (30, 30)),)


def test_a_resource_that_only_work_names_is_free_and_unlimited():
    problem = read(records(steps="product,step,minutes,resource\np,a,1,robot\np,b,1,"))
    assert problem.resources == (Resource("robot", (math.inf,), (0,)),)


def test_a_minus_direction_swaps_the_parts():
    problem = read(records(joints=JOINTS, blocks="product,part,blocker,direction\np,a,b,-X\np,b,a,x+\np,a,c,z"))
    assert problem.assemblies[0].blocks == (Block(1, 0, "x"), Block(0, 2, "z"))


@pytest.mark.parametrize(("name", "corner"), [("matrix", "item"), ("matrix", ""), ("T", "node")])
def test_a_matrix_is_its_operations(tmp_path, name, corner):
    matrix = f"{corner},inner,outer\np,0,-1\ns,-1,1\na,2,\nCost,3,4.5\ntime (s),30,"
    operations = "operation,input,output,quantity,cost,minutes\nouter,p,s,,4.5,\ninner,s,a,2,3,0.5"
    assert read(write_folder(tmp_path, {name: matrix})) == read(records(operations=operations))
    dressed = f"Transitions,\n\n{matrix}\nTotal,1,0"
    assert read(write_folder(tmp_path, {name: dressed})) == read(records(operations=operations))
