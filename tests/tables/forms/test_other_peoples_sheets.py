"""Files for one product, task lists, exports and hazards. All samples are made up."""

import json

import openpyxl
import pytest
from commands import run
from table_files import bill, faults, records, warnings, write_book, write_folder

from takeapart import read, solve
from takeapart.tables.write import problem_to_tables


def order(text, **options):
    (sheet,) = read(records(**{"steps-p": text}), **options).sheets
    return {s.name: " ".join("|".join(sheet.steps[k].name for k in g) for g in s.after) for s in sheet.steps}


@pytest.mark.parametrize(
    ("cell", "after"),
    [
        ("1-3", "a b c"), ("1 to 2; 3", "a b c"), ("1 3", "a c"), ("1 and 3", "a c"), ('"1,3"', "a c"),
        ("2FS+2 days", "b"), ("1SS-50%;2ff", "a b"), ("1 | 3FS", "a|c"), ("0", ""), ("n/a", ""),
        ("a; 2", "a b"), ("3.0", "c"),
    ],
)  # fmt: skip
def test_predecessors_by_number(cell, after):
    assert order(f"No.,Task,Predecessors\n1,a,\n2,b,1\n3,c,\n4,d,{cell}")["d"] == after


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ID,step,after\n1,a,\n2,b,1\n3,c,2-1", 'no step "2-1"'),
        ("ID,step,after\n1,a,\n2,b,1\n3,c,1-9", 'no step "1-9"'),
        ("ID,step,after\n1,a,\n1,b,1", "has the number"),
        ("step,after\na,\nb,1", "add a column ID"),
        ("step,after\na,\nb,a\nc,b\nb,c", "use two names"),
        ("ID,Name,Duration,Predecessors\n1,a,2 days,", "how many hours"),
    ],
)
def test_a_doubtful_order(text, cause):
    assert cause in faults(records(**{"steps-p": text}))[0].message


def test_other_ways_to_give_the_order():
    assert order("step,after\nT1,\nT2,\nT3,\nT4,T1-T3")["T4"] == "T1 T2 T3"
    assert order("step,Successors\na,b; c\nb,c\nc,") == {"a": "", "b": "a", "c": "a b"}
    assert order("step,Seq\nc,2\na,1\nb,1", columns={"Seq": "sequence"}) == {"c": "a b", "a": "", "b": ""}
    assert order("step,after\na,\nb,\nc,a\n,b")["c"] == "a b"
    assert order("step,Predecessor 1,Predecessor 2\na,,\nb,,\nc,a,b")["c"] == "a b"


def test_summaries_by_number_or_indentation():
    expected = {"open": "", "cut": "", "pull": "open cut"}
    assert order("WBS,Task,Predecessors\n1,strip,\n1.1,open,\n1.2,cut,\n2,pull,1") == expected
    assert order("Task,Predecessors\nstrip,\n  open,\n  cut,\npull,strip") == expected
    assert "Outline Level" in faults(records(**{"steps-p": "Task,after,Summary\nstrip,,Yes\nopen,,No"}))[0].message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Parent,Rev,Component\npump,A,motor\npump,A,case\npump,B,case", '"pump" is listed'),
        ("item,quantity\nmotor,1\n. rotor,2", "could show its depth"),
        ("item,quantity\npump,1\nmotor,2", "in no product"),
        ("Part Number,Description,Qty\nM1,motor,1\n,Subtotal,1\nM2,case,1", "is blank"),
    ],
)
def test_a_list_that_would_be_misread(text, cause):
    assert cause in faults(records(**{"bom-pump": text}))[0].message


def test_rows_that_may_not_count():
    problem = read(records(**{"bom-p": "ITEM NO.,PART NUMBER,QTY.,Valid to\n1,a,2,2021\n2,b,-,2030"}))
    assert bill(problem) == {"p": {"a": 2}}
    assert 'every row counts, whatever "Valid to" says' in warnings(problem)


def test_a_row_for_each_predecessor_releases_its_part_once():
    problem = read(records(**{"steps-p": "step,after,releases\na,,\nb,,\nc,a,motor\nc,b,motor"}))
    assert [(out.item, out.quantity) for out in problem.sheets[0].steps[2].releases] == [("motor", 1)]


def test_a_task_list_with_summaries_twins_and_an_inactive_task():
    text = """ID,Active,Name,Duration,Predecessors,Outline Level
1,Yes,drain,5 mins,,1\n2,Yes,front,0.02 days,1,1\n3,Yes,screws,2 mins?,,2\n4,Yes,inner,0.01 days,3,2
5,Yes,screws,3 mins,,3\n6,No,wash,9 mins,2,1\n7,Yes,motor,1 hr,6,1"""
    assert order(text) == {"drain": "", "screws": "drain", "screws (5)": "screws drain", "motor": "screws screws (5)"}
    assert [step.minutes for step in read(records(**{"steps-p": text})).sheets[0].steps] == [5, 2, 3, 60]


@pytest.mark.parametrize(
    "text",
    [
        "Part,Qty\nframe,1\nratchet,2\n  pawl,3\n    pin,2\ncrank,1",
        "ITEM NO.,PART NUMBER,QTY.\n1,frame,1\n2,ratchet,2\n,\tpawl,3\n,\t\tpin,2\n3,crank,1",
        "Index,Name,Qty\n1,frame,1\n2,ratchet,2\n2.1,pawl,3\n2.1.1,pin,2\n3,crank,1",
        "Explosion level,Component number,Comp. Qty (CUn)\n"
        ".1,frame,1\n.1,ratchet,2\n..2,pawl,6\n...3,pin,12\n.1,crank,1",
    ],
)
def test_depth_in_a_parts_list(tmp_path, text):
    expected = {"winch": {"frame": 1, "ratchet": 2, "crank": 1}, "ratchet": {"pawl": 3}, "pawl": {"pin": 2}}
    assert bill(read(write_folder(tmp_path, {"winch": text}))) == expected


def test_doubtful_indentation(tmp_path):
    problem = read(write_folder(tmp_path, {"bom-a": "item,quantity\nb,1\n c,2"}))
    assert bill(problem) == {"a": {"b": 1, "c": 2}}
    assert "one space" in warnings(problem)
    assert "match no row" in faults(write_folder(tmp_path, {"bom-a": "item\nb\n    c\n  d"}))[0].message


def test_a_file_or_sheet_for_each_assembly(tmp_path):
    lists = {"wheel": "Part,Qty\nspoke,8", "cart": "Part,Qty\nwheel,2\naxle,1", "supply": "item,quantity\ncart,1"}
    for source in write_folder(tmp_path / "a", lists), write_book(tmp_path / "b.xlsx", lists):
        assert bill(read(source)) == {"cart": {"wheel": 2, "axle": 1}, "wheel": {"spoke": 8}}
    priced = write_folder(tmp_path / "a", {"cart": "Part,Qty,Cost\nwheel,2,9"})
    assert 'could be supply, or the parts of "cart"' in faults(priced)[0].message


@pytest.mark.parametrize(
    ("folder", "file", "title"),
    [
        ("x", "steps-iron", ""),
        ("x", "iron teardown", ""),
        ("x", "iron teardown rev 3", ""),
        ("iron", "steps", ""),
        ("x", "steps", "iron\n"),
    ],
)
def test_the_product_is_named_after_the_file(tmp_path, folder, file, title):
    tables = {file: f"{title}step,after,releases\na,,heel", "supply": "item,quantity\niron,1"}
    assert read(write_folder(tmp_path / folder, tables)).sheets[0].product == "iron"


@pytest.mark.parametrize("name", ["spare parts list", "bom prices"])
def test_a_list_with_values_is_no_parts_list_whatever_its_name(tmp_path, name):
    assert read(write_folder(tmp_path, {name: "item,value\nlid,3"})).item("lid").value == 3


def test_offers_are_no_parts_list(tmp_path):
    assert read(write_folder(tmp_path, {"spare parts list": "item,quantity,cost\nlid,3,2"})).supply[0].cost == 2


def test_a_product_with_no_name_is_refused(tmp_path):
    assert "steps-PRODUCT" in faults(write_folder(tmp_path, {"steps": "step,after\na,"}))[0].message


def test_joints_and_blocks_of_one_product(tmp_path):
    sheets = {"joints": "joint,part_a,part_b\nj,lid,tub", "blocks": "part,blocker,direction\nlid,tub,-z"}
    (box,) = read(write_book(tmp_path / "box.xlsx", sheets)).assemblies
    assert (box.product, len(box.blocks)) == ("box", 1)


def test_a_conversion_factor_gives_the_unit_of_stock():
    text = "Item,Quantity,Item Code (Items),Qty (Items),Conversion Factor (Items)\na,2,b,4,12"
    assert bill(read(records(bom=text))) == {"a": {"b": 24}}


def test_two_bills_of_one_line_each_are_not_added_up():
    text = "Reference,Product,BoM Lines/Component,BoM Lines/Quantity\nold,stool,leg,3\nnew,stool,leg,4"
    assert '"stool" is listed' in faults(records(bom=text))[0].message


def test_other_code_pages(tmp_path):
    write_folder(tmp_path, {"supply": "item,quantity\nнасос,1"}, "cp1251")
    write_folder(tmp_path, {"demand": "item,quantity\nнасос,1"})
    assert run("plan", tmp_path, "--encoding", "cp1251").code == 0
    assert "--encoding" in run("plan", tmp_path).err
    assert "no encoding" in faults(tmp_path, encoding="base64")[0].message
    assert "not ascii text" in faults(tmp_path, encoding="ascii")[0].message


SPEAKER = {"bom": "parent,child\nspeaker,battery\nspeaker,cone", "supply": "item,quantity\nspeaker,1"}


@pytest.mark.parametrize("name", ["batery", "battrey", "batterry", "battary", "batteries", "bat-tery"])
def test_a_hazard_that_just_misses_is_refused(name):
    (fault,) = faults(records(**SPEAKER, items=f"item,hazardous\n{name},yes"))
    assert 'Did you mean "battery"?' in fault.message


def test_a_library_of_hazards_may_name_other_things():
    assert not read(records(**SPEAKER, items="item,hazardous\nmercury,yes\nbattery acid,yes")).item("battery").hazardous
    problem = read(records(**SPEAKER, items="item,hazardous\ncane,yes\ncone,no"))
    assert read(problem_to_tables(problem)) == problem


def test_a_hazard_counts_where_a_product_marks_it():
    problem = read(records(steps="product,step,after,releases,Hazmat\np,a,,cell,yes\np,b,,lid,no"))
    assert [item.name for item in problem.items if item.hazardous] == ["cell"]


def test_a_hazard_counts_for_one_of_two_parts_that_share_a_name():
    tables = records(bom="level,item,Ref,hazardous\n0,p,1,\n1,cell,2,yes\n1,cell,3,")
    problem = read(tables, columns={"Ref": "identifier"})
    assert [item.name for item in problem.items if item.hazardous] == ["cell (2)"]


def test_a_hazardous_by_product_that_just_misses_is_refused_at_its_row():
    (fault,) = faults(records(bom="parent,child,quantity,hazardous\np,battery,1,\np,batery,-1,yes"))
    assert (fault.place.row, 'Did you mean "battery"?' in fault.message) == (2, True)


def test_warnings_that_can_change_a_plan_travel_with_it(tmp_path):
    steps = "Product,Task,after,releases,minutes,cost\np,a,,x,3,1\np,<b>,a,y,,1"
    folder = write_folder(tmp_path / "in", {"steps": steps, "supply": "item,quantity\np,1"})
    result = run("plan", folder, "--json", "-o", tmp_path / "a.html", "-o", tmp_path / "a.xlsx")
    (warning,) = json.loads(result.out)["warnings"]
    assert (warning["row"], warning["column"], result.err.count("has no minutes")) == (3, "minutes", 1)
    assert "&lt;b&gt;&#34; has no minutes" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert warning["message"] in str(list(openpyxl.load_workbook(tmp_path / "a.xlsx")["summary"].values))
    assert not solve(read(problem_to_tables(read(folder)))).warnings


def test_ten_warnings_of_one_kind_are_one_line():
    def said(count):
        lines = "".join(f"\nbox,part {k},-1" for k in range(count))
        return [
            w.message
            for w in read(records(bom=f"parent,child,quantity\nbox,lid,1{lines}")).warnings
            if "by-" in w.message
        ]

    assert len(said(9)) == 9
    assert said(250)[0].endswith('There are 249 more like this, such as "part 1", "part 2", "part 3".')
    assert len(said(10)) == len(said(250)) == 1


def test_check_shows_what_was_understood(tmp_path):
    tables = {
        "fan": "Level,Part Number,Item Qty,Colour\n1,head,2,red\n2,blade,3,red\n1,foot,4,red",
        "notes": "Ask Tuesday",
    }
    lines = [line.strip() for line in run("check", write_folder(tmp_path, tables)).out.splitlines()]
    assert 'Columns   "Level" as level, "Part Number" as item, "Item Qty" as quantity' in lines
    assert "Not used  Colour" in lines
    assert lines[lines.index("fan") + 1 :][:3] == ["├── 2 × head", "│   └── 3 × blade", "└── 4 × foot"]
    shown = json.loads(run("check", tmp_path, "--json").out)["tables"]
    assert [(one["table"], one["unused"]) for one in shown] == [(None, []), ("bom", ["Colour"])]
