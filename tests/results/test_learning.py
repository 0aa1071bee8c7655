"""Revising the tables' figures by the log."""

import numpy as np
import pytest
from bench_results import updated
from samples import rows

import takeapart

TABLES = {
    "steps": rows("product,step,releases,quantity,yield,minutes\npump,open,seal,2,0.9,10"),
    "grades": rows("item,grade,share\nmotor,A,0.5\nmotor,B,0.5"),
    "joints": rows("product,joint,part_a,part_b,minutes\npen,clip,cap,body,1\npen,thread,cap,body,3"),
    "parts": rows("product,parts,item,yield\npen,cap,cap,0.5"),
    "builds": rows("product,part,yield,minutes\nkit,tube,0.5,4"),
    "supply": rows("item,quantity\npump,9000\nmotor,50\npen,50\ntube,50"),
}


def results(text, plan="P1"):
    return [row | {"plan": plan, "batch": 1} for row in rows(f"item,step,output,done,good,minutes\n{text}")]


def revised(done):
    return {(one.figure, one.output or one.step): one.after for one in done.revisions}


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("pump,open,seal,1,0,21", {("yield", "seal"): 0.75, ("minutes", "open"): 11}),
        ("pump,open,seal,5,9,", {}),
        ("motor,test motor,A,10,9,\nmotor,test motor,B,10,1,", {("share", "A"): 0.7, ("share", "B"): 0.3}),
        (
            "pen,take body off pen,cap,10,10,80",
            {("yield", "cap"): 0.75, ("minutes", "clip"): 1.5, ("minutes", "thread"): 4.5},
        ),
        ("kit,build kit,kit,10,10,20", {("yield", "kit"): 0.75, ("minutes", "build kit"): 3}),
    ],
)
def test_a_typed_figure_weighs_as_ten_units(text, figures):
    problem = takeapart.read(TABLES)
    done = updated(problem, results(text), learn=True)
    assert revised(done) == figures
    assert all(one.low < one.after < one.high and one.count for one in done.revisions)
    without = updated(problem, results(text)).problem
    assert (without.sheets, without.operations, without.assemblies) == (
        problem.sheets,
        problem.operations,
        problem.assemblies,
    )
    forms = ("sheets", "operations", "assemblies", "builds")
    assert any(getattr(done.problem, form) != getattr(problem, form) for form in forms) == bool(figures)


def test_learning_each_day_is_learning_once_at_the_end():
    daily = once = takeapart.read(TABLES)
    for day, text in enumerate(["pump,open,seal,5,4,70", "pump,open,seal,10,12,90", "pump,open,seal,5,5,80"]):
        daily = updated(daily, results(text, f"P{day}"), learn=True).problem
        once = updated(once, results(text, f"P{day}"), learn=day == 2).problem
    for problem in daily, once:
        [step] = problem.sheets[0].steps
        assert (step.releases[0].yield_, step.minutes) == pytest.approx(((9 + 21) / 50, (100 + 240) / 30), abs=0.005)


def test_the_intervals_hold_the_true_figures():
    problem, random, held = takeapart.read(TABLES), np.random.default_rng(1), []
    for _ in range(40):
        days = (f"pump,open,seal,10,{random.binomial(20, 0.85)},{random.normal(11, 3, 10).sum()}" for _ in range(12))
        sheet = [row | {"batch": day} for day, text in enumerate(days, 1) for row in results(text)]
        true = {"yield": 0.85, "minutes": 11}
        found = takeapart.update(problem, {"results": sheet}, learn=True).revisions
        held += [one.low <= true[one.figure] <= one.high for one in found]
    assert 0.85 < np.mean(held) < 1
