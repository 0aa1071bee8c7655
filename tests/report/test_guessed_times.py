"""A time that was guessed from a CAD model says so wherever it is shown."""

import io
from dataclasses import replace

import pytest
from rich.console import Console
from samples import rows

import takeapart
from takeapart.report import words
from takeapart.report.page.render import page
from takeapart.report.pictures.notation import Marks
from takeapart.report.pictures.products import joints_diagram
from takeapart.report.terminal.plan import plan_report
from takeapart.report.terminal.product_trees import product_trees
from takeapart.report.workbook.plan import plan_sheets

TABLES = {
    "joints": rows("""
product,joint,part_a,part_b,minutes,resource,after
pen,clip,cap,body,1,bench,
pen,thread,body,tip,3,press,clip
"""),
    "supply": rows("item,quantity\npen,5"),
    "demand": rows("item,quantity,period\ntip,2,1\ntip,3,2"),
    "resources": rows("resource,minutes\nbench,60\npress,"),
    "items": rows("item,holding_cost\ntip,1"),
}


def guessing(*names):
    problem = takeapart.read(TABLES)
    [pen] = problem.assemblies
    joints = tuple(replace(joint, guessed=joint.name in names) for joint in pen.joints)
    return replace(problem, assemblies=(replace(pen, joints=joints),))


def printed(block):
    console = Console(file=io.StringIO(), width=300)
    console.print(block)
    return console.file.getvalue()


def test_the_page_marks_steps_batches_and_totals():
    html = page(takeapart.solve(guessing("clip")))
    for said in "<small>1 min, guessed<", "<small>3 min<", "<dd>8 min, partly guessed<", "Work, partly guessed":
        assert said in html
    assert "5 min of 2 h (4%), guessed" in html and '"n">15 min<' in html and words.GUESSES in html
    assert "Work, guessed" in page(takeapart.solve(guessing("clip", "thread")))


def test_the_terminal_marks_loads_batches_and_periods():
    text = printed(plan_report(takeapart.solve(guessing("thread")), ""))
    assert "press 15 min, guessed" in text and "(4%)," not in text
    assert text.count("12 min, partly guessed") == 2


def test_check_counts_them():
    assert "Guessed times: 1 of 2 joints in pen." in printed(product_trees(guessing("clip")))


@pytest.mark.parametrize("name", ["batches", "work steps", "load", "periods"])
def test_the_workbook_has_them_beside_the_minutes(name):
    sheets = plan_sheets(takeapart.solve(guessing("thread")))
    columns, lines = sheets[name][:2]
    assert [sum(line[columns.index(column)] for line in lines) for column in ("minutes", "guessed_minutes")] == [20, 15]
    assert ("Minutes that are guessed", 15, words.GUESSES) in sheets["summary"].rows


def test_the_joints_diagram_marks_them():
    problem = guessing("clip")
    svg = joints_diagram(problem, problem.assemblies[0], Marks(lambda: None)).drawing.render(".svg").decode()
    assert "1 min, guessed" in svg and svg.count("guessed") == 1


def test_typed_times_are_not_marked():
    plan = takeapart.solve(guessing())
    assert "guess" not in page(plan) + printed(plan_report(plan, "")) + printed(product_trees(guessing()))


@pytest.mark.parametrize(
    ("minutes", "learn", "still"), [(30, True, False), (2, True, False), ("", True, True), (30, False, True)]
)
def test_a_time_that_was_learnt_is_no_guess(minutes, learn, still):
    row = {"plan": "P", "batch": 1, "period": 1, "item": "pen", "step": "take cap off pen", "output": "cap", "done": 2}
    done = takeapart.update(guessing("clip", "thread"), {"results": [row | {"minutes": minutes}]}, learn=learn)
    [pen] = (one for one in done.problem.assemblies if one.product == "pen")
    assert [joint.guessed for joint in pen.joints] == [still, True]


def test_a_guess_gives_way_to_its_timings_and_an_opened_piece_learns_with_its_product():
    row = {"plan": "P", "batch": 1, "period": 1, "item": "pen", "step": "take cap off pen", "output": "cap", "done": 2}
    tip = row | {"step": "take body off pen without cap", "output": "tip", "done": 1, "minutes": 7}
    done = takeapart.update(guessing("thread"), {"results": [row, tip]}, learn=True)
    threads = [(j.minutes, j.guessed) for one in done.problem.assemblies for j in one.joints if j.name == "thread"]
    assert (threads, len(done.revisions)) == ([(7, False)] * 2, 1)
