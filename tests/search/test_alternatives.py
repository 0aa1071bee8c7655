"""Sheets with alternatives and no diagram, against the same sheets with one."""

import math
from random import Random
from unittest.mock import patch

import families
import pytest

import takeapart
from takeapart.checked_search import checked_search
from takeapart.clock import Clock
from takeapart.graph.cache import GraphCache
from takeapart.ledger.replay import replay
from takeapart.model.constraints import build_program
from takeapart.model.decisions import decisions
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.sheets.conflicts import conflicts
from takeapart.model.sheets.units import step_sets, unmet_groups
from takeapart.model.solutions import open_nothing
from takeapart.planner import solve_with
from takeapart.search import alternatives
from takeapart.search.needless_work import without_needless_work
from takeapart.search.relaxation import Relaxation
from takeapart.search.rounding import rounded_with_margins

WAYS = {
    "diagrams": ("add_diagram", {}),
    "units": ("few_units", {"model.sheets.diagrams.MOST_ARCS": 0}),
    "branches": ("few_units", {"model.sheets.diagrams.MOST_ARCS": 0, "model.sheets.counts.UNIT_STEPS": 0}),
}


def tangled(rng):
    """Three layers, in which a step needs either of two steps or both."""
    steps = [
        {"product": "unit", "step": f"s{k}", "releases": f"p{k}", "cost": rng.randint(1, 30 if k < 3 else 4)}
        | {"after": rng.choice([" | ", " | ", "; "]).join(f"s{e}" for e in rng.sample(earlier, 2 * (k >= 3)))}
        for k, earlier in enumerate([range(0)] * 3 + [range(3)] * 4 + [range(3, 7)] * 4)
    ]
    periods = range(1, rng.choice([2, 2, 3]))
    return {
        "steps": steps,
        "supply": [{"item": "unit", "quantity": 4, "period": t} for t in periods],
        "demand": [
            {"item": f"p{k}", "quantity": rng.randint(1, 4), "period": t} for k in range(7, 11) for t in periods
        ],
    }


def planned(problem):
    return solve_with(GraphCache(), problem, "exact", 0.0, Clock(), explain=False)


@pytest.mark.parametrize("way", WAYS)
def test_each_way_to_tighten_the_counts_ends_at_the_optimum(monkeypatch, way):
    problems = [takeapart.read(tangled(Random(seed))) for seed in range(12)]
    best = [("optimal", planned(problem).net_cost) for problem in problems]
    called, settings = WAYS[way]
    for name, value in (settings | {"graph.cache.step_states": lambda *_: None}).items():
        monkeypatch.setattr(f"takeapart.{name}", value)
    with patch.object(alternatives, called, wraps=getattr(alternatives, called)) as used:
        assert [(plan.status, plan.net_cost) for plan in map(planned, problems)] == best
    assert used.call_count > 2


@pytest.mark.parametrize("seed", range(2))
def test_margins_make_up_what_rounding_leaves_short(monkeypatch, seed):
    monkeypatch.setattr("takeapart.search.rounding.MANY_OPERATIONS", 0)
    tables = families.stepped(Random(seed), 1, 0.5)
    tables["supply"], tables["resources"] = tables["supply"][:1], tables["resources"][:0]
    program = build_program(GraphCache().network(takeapart.read({name: t for name, t in tables.items() if t})))
    relaxation = Relaxation(program, Objective(1.0, shortage_penalty(program)), Clock())
    assert program.shortage(relaxation.solve().x) == pytest.approx(0)
    short = [program.shortage(plan) for plan in rounded_with_margins(program, relaxation.model(), Clock())]
    assert short[0] > 0 == min(short)


def test_counts_that_only_served_to_drop_needless_work_are_closed():
    network = GraphCache().network(takeapart.read(tangled(Random(0))))
    program = checked_search(network, 0.0, Clock()).result.program
    assert program.step_counts and not any(program.upper.values[one.steps].any() for one in program.step_counts)


def counted(monkeypatch, after, units, counts):
    monkeypatch.setattr("takeapart.graph.cache.step_states", lambda *_: None)
    steps = [{"product": "unit", "step": s, "releases": s, "after": own, "cost": 1} for s, own in after.items()]
    program = build_program(
        GraphCache().network(takeapart.read({"steps": steps}, supply={"unit": units})), {"unit": [{}]}
    )
    [own], x = program.step_counts, open_nothing(program)
    x[own.opened], x[own.steps] = units, counts
    return program, own, x


def test_units_take_different_alternatives_where_nested_sets_would_not_do(monkeypatch):
    found = counted(monkeypatch, {"a": "", "b": "", "c": "a | b"}, 30, [10, 20, 30])
    assert sorted(step_sets(*found)) == [([0, 2], 10), ([1, 2], 20)]


def test_a_conflict_names_only_the_steps_in_it(monkeypatch):
    """One unit has both a and b, for d. So the other has neither, and cannot get c."""
    after = {"a": "", "b": "", "c": "a | b", "d": "a; b", "e": "", "f": "e | a"}
    program, counts, x = counted(monkeypatch, after, 2, [1, 1, 2, 1, 1, 1])
    assert list(unmet_groups(program, x)) == [(counts, (2, 0))]
    assert list(conflicts(program, counts, x, Clock())) == [{0, 1, 2, 3}]


def test_needless_work_is_not_dropped_on_the_strength_of_another_units_step(monkeypatch):
    monkeypatch.setattr("takeapart.graph.steps.decision_diagram.MAX_STATES", 0)
    monkeypatch.setattr("takeapart.model.sheets.counts.UNIT_STEPS", 0)
    steps = [{"product": "unit", "step": s, "releases": s, "after": "a | b" * (s == "c"), "cost": 0} for s in "abc"]
    problem = takeapart.read({"steps": steps}, supply={"unit": 2}, demand={"a": 1, "b": 1, "c": 2})
    program = build_program(GraphCache().network(problem))
    [counts], x = program.step_counts, 0 * open_nothing(program)
    x[counts.opened], x[counts.steps] = 2, [2, 1, 2]
    plan = replay(problem, decisions(program, without_needless_work(program, x, Clock())))
    assert (plan.units_short, [batch.tasks[-1].operation for batch in plan.batches].count("c")) == (0, 2)


def test_a_long_sheet_with_alternatives_needs_no_diagram():
    """Four hundred steps in random order are too wide to draw as states."""
    rng = Random(1)
    steps = [
        {"product": "plane", "step": f"s{k}", "releases": f"p{k}", "cost": rng.randint(1, 9)}
        | {"after": (" | " if k % 40 == 39 else "; ").join(f"s{e}" for e in rng.sample(range(k), min(k, 2)))}
        for k in range(400)
    ]
    problem = takeapart.read({"steps": steps}, supply={"plane": 3}, demand={"p399": 2})
    assert GraphCache().network(problem).operations == 0
    plan = takeapart.solve(problem, time_limit=math.inf)
    assert (plan.status, plan.net_cost) == ("optimal", 2 * takeapart.reach(problem, "p399")[0].cost)
