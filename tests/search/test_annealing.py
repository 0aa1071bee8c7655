"""The annealers on their own, with no later stage to mend what they give."""

import math
from random import Random

import families
import pytest

import takeapart
from takeapart import clock
from takeapart.clock import Clock
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.model.constraints import build_program
from takeapart.model.objective import Objective, shortage_penalty
from takeapart.model.solutions import open_nothing
from takeapart.search.annealing import choice
from takeapart.search.annealing.cooling import cooling
from takeapart.search.annealing.steps.losses import Losses
from takeapart.search.rounding import between
from takeapart.search.stages import Search


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(choice, "MANY_STEPS", 1)
    monkeypatch.setattr(choice, "MANY_SETUPS", 1)


def relaxed(tables):
    program = build_program(GraphCache().network(with_half_done_items(takeapart.read(tables))))
    search = Search(program, Objective(1.0, shortage_penalty(program)), 0.0, Clock(), open_nothing(program))
    search.relax()
    return search


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("hours", [1, 0.6])
def test_counts_keep_to_the_order_and_the_hours_and_beat_rounding(seed, hours):
    tables = families.stepped(Random(seed), 15, 0)
    tables["resources"][0]["minutes"] *= hours
    search, rounded = relaxed(tables), relaxed(tables)
    rounded._round()
    losses = Losses.of(search.program, search.relaxation.model(), search.linear)
    annealing = choice.annealing_for(search.best, search.linear)
    counts = annealing.run(Clock())
    assert not losses.model.broken(counts)[[*losses.order, *losses.hours]].any()
    assert (annealing.run(Clock()) == counts).all()
    annealing.offer(counts, search.linear)
    assert search.best.bound <= search.best.value < rounded.best.value


def test_wrecks_with_grades_substitutes_and_builds_come_near_the_bound():
    tables = families.salvage(Random(1), 1)
    tables["supply"] = tables["supply"][::25]
    tables["resources"][0]["minutes"] //= 25
    search = relaxed(tables)
    annealing = choice.annealing_for(search.best, search.linear)
    annealing.offer(annealing.run(Clock()), search.linear)
    assert 0 <= search.best.value - search.best.bound < 0.02 * abs(search.best.value)


@pytest.mark.parametrize(("units", "is_tried"), [(1, True), (9, False)])
def test_lots_of_one_are_planned_again_between_the_plan_and_the_linear_solution(units, is_tried):
    tables = families.stepped(Random(1), 4, 0)
    tables["supply"] = [row | ({} if "cost" in row else {"quantity": units}) for row in tables["supply"]]
    search = relaxed(tables)
    model, idle = search.relaxation.model(), open_nothing(search.program)
    x = between(search.program, idle, search.linear.x, model, 1e-4, Clock())
    assert (x is not None and model.objective(x) < model.objective(idle)) == is_tried


def small_season(seed):
    rng = Random(seed)
    holds = {"unit a": ("left", "right"), "unit b": ("right",), "left": ("p", "q"), "right": ("q", "r")}
    return {
        "bom": [{"parent": p, "child": c, "quantity": rng.randint(1, 2)} for p, own in holds.items() for c in own],
        "items": [
            {"item": p, "teardown_minutes": 4, "setup_cost": rng.randint(40, 150), "holding_cost": 1} for p in holds
        ]
        + [{"item": part, "holding_cost": 0.5} for part in "pqr"],
        "supply": [{"item": u, "quantity": rng.randint(1, 15), "period": t} for u in [*holds][:2] for t in range(1, 7)],
        "demand": [
            {"item": p, "quantity": rng.randint(5, 20), "penalty": 15, "period": t} for p in "pqr" for t in range(1, 7)
        ],
        "resources": [{"resource": "bench", "minutes": 200, "rate": 30}],
    }


@pytest.mark.parametrize("seed", range(5))
def test_set_ups_come_near_the_proven_best(monkeypatch, seed):
    search = relaxed(small_season(seed))
    annealing = choice.annealing_for(search.best, search.linear)
    annealing.offer(annealing.run(Clock()), search.linear)
    monkeypatch.setattr(choice, "MANY_SETUPS", math.inf)
    best = takeapart.solve(search.program.problem, gap=0, time_limit=math.inf)
    assert best.status == "optimal"
    assert best.net_cost - 1e-6 <= search.best.value <= 1.03 * best.net_cost


@pytest.fixture
def seconds(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(clock.time, "perf_counter", lambda: now[0])
    monkeypatch.setattr(clock, "UNCOUNTED", clock.Uncounted())
    return now


def test_cooling_follows_the_clock_where_that_is_ahead(seconds):
    shares = []
    for share in cooling(11, Clock(8)):
        shares.append(share)
        seconds[0] += 0 if share < 0.2 else 4
    assert shares == [0, 0.1, 0.2, 0.5, 1]


def test_compiling_counts_toward_no_limit(seconds):
    limited = Clock(10)
    for mark in (clock.UNCOUNTED.begin, clock.UNCOUNTED.begin, clock.UNCOUNTED.end, clock.UNCOUNTED.end):
        seconds[0] += 3
        mark()
    seconds[0] += 1
    assert (limited.left, limited.elapsed) == (6, 13)
