"""Problems too large for brute force, against the whole program in HiGHS."""

import math
from dataclasses import replace
from random import Random
from unittest.mock import Mock, patch

import families
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takeapart
from takeapart.clock import Clock
from takeapart.graph import pricing
from takeapart.graph.cache import GraphCache
from takeapart.model.constraints import build_program
from takeapart.model.objective import Objective
from takeapart.model.solutions import feasible_solution, open_nothing
from takeapart.model.solver.first_order import FINE, ROUGH, Effort
from takeapart.model.solver.highs import solve_integer
from takeapart.model.whole_program import whole_program
from takeapart.search import relaxation
from takeapart.search.exact import least_cost
from takeapart.search.flow_rounding import with_rounded_flows
from takeapart.search.relaxation import Relaxation
from takeapart.search.stages import Search


def lots(rng):
    """Two levels over four periods, with set-ups on both."""
    levels = [(["x", "y"], ["m", "n", "o"]), (["m", "n", "o"], ["a", "b", "c"])]
    bom = [
        {
            "parent": parent,
            "child": child,
            "quantity": rng.choice([1, 2]),
            "yield": rng.choice([1] * 9 + [0.5]),
        }
        for parents, children in levels
        for parent in parents
        for child in rng.sample(children, 2)
    ]
    items = [{"item": i, "setup_cost": rng.randint(0, 30), "teardown_cost": 1, "holding_cost": 0.5} for i in "xymno"]
    supply = [{"item": i, "quantity": rng.randint(0, 5), "period": t} for i in "xym" for t in range(1, 5)]
    supply.append({"item": rng.choice("xna"), "quantity": 4, "cost": 6, "period": rng.randint(1, 4)})
    wanted = sorted({row["child"] for row in bom})
    demand = [
        {"item": rng.choice(wanted), "quantity": rng.randint(1, 9), "penalty": 9, "period": rng.randint(1, 4)}
        for _ in range(9)
    ]
    return {"bom": bom, "items": items, "supply": supply, "demand": demand}


def joints(rng):
    return families.joined(rng, 2, 7, 2, [1])


def yields(rng):
    return families.joined(rng, 2, 3, 1, [1, 0.9, 0.7])


def optimum(problem):
    model = Objective(1.0, most_short=0).model(whole_program(GraphCache().network(problem)))
    return model.objective(solve_integer(model, Clock()).x)


@pytest.fixture(autouse=True)
def priced(monkeypatch):
    monkeypatch.setattr(relaxation, "SMALL_GRAPH", 0)


@pytest.mark.parametrize("family", [joints, yields, lots])
@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_the_pruned_solve_equals_the_whole_program(family, seed):
    problem = takeapart.read(family(Random(seed)))
    plan = takeapart.solve(problem, gap=0, time_limit=math.inf)
    assert (plan.status, plan.net_cost) == ("optimal", pytest.approx(optimum(problem)))


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_labels_give_the_linear_bound_of_the_whole_graph(seed):
    problem = takeapart.read(joints(Random(seed)))
    pruned, whole = build_program(GraphCache().network(problem)), whole_program(GraphCache().network(problem))
    bounds = [Relaxation(program, Objective(1.0), Clock()).solve().objective for program in (pruned, whole)]
    assert bounds[0] == pytest.approx(bounds[1])
    assert pruned.cost.size < whole.cost.size


def many_joints(rng):
    return families.joined(rng, 6, 7, 2, [1, 0.8])


def alternatives(rng):
    return families.stepped(rng, 3, 0.5)


@pytest.mark.parametrize("family", [many_joints, alternatives, lots])
@settings(max_examples=6)
@given(st.integers(0, 10**6))
def test_rough_prices_end_at_the_same_linear_bound(family, seed):
    network, rough = GraphCache().network(takeapart.read(family(Random(seed)))), []
    exact = Relaxation(build_program(network), Objective(1.0, 1000), Clock()).solve()
    with patch.multiple(relaxation, MANY_TREES=1, MANY_OPERATIONS=1):
        found = Relaxation(build_program(network), Objective(1.0, 1000), Clock()).solve(FINE, rough.append)
    assert rough and found.objective == pytest.approx(exact.objective)


@pytest.mark.parametrize("family", [many_joints, alternatives])
@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_flows_round_to_a_plan_though_they_are_inexact(family, seed):
    program = build_program(GraphCache().network(takeapart.read(family(Random(seed)))))
    linear = Relaxation(program, Objective(1.0, 1000), Clock()).solve().x
    inexact = linear * np.random.default_rng(seed).uniform(0.98, 1.0, len(linear))
    model = program.model()
    x = feasible_solution(program, with_rounded_flows(program, inexact, open_nothing(program), model))
    assert x is not None and x[program.work].sum() == pytest.approx(linear[program.work].sum(), rel=0.1)


@pytest.mark.parametrize("family", [many_joints, alternatives, lots])
@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_labels_by_layers_equal_the_kernels_to_the_last_bit(family, seed):
    network, rng = GraphCache().network(takeapart.read(family(Random(seed)))), np.random.default_rng(seed)
    price = np.where(rng.random(network.nodes) < 0.1, -np.inf, rng.integers(0, 40, network.nodes) / 3)
    prices = network.cost, rng.random(len(network.problem.resources)), rng.random(network.nodes) < 0.1, price
    with patch.object(pricing, "MOST_IN_LAYERS", 0):
        expected = pricing.node_values(network, *prices)
    with patch("takeapart.graph.network.WIDE_LAYER", 1), patch.object(pricing, "_label_up", Mock(loaded=False)):
        found = pricing.node_values(replace(network), *prices)
    assert all((getattr(found, name) == getattr(expected, name)).all() for name in ("worth", "opened", "best"))


@pytest.mark.parametrize("family", [yields, lots])
def test_cuts_raise_the_bound_and_never_past_the_optimum(family):
    raised = 0
    for seed in range(16):
        problem = takeapart.read(family(Random(seed)))
        program = build_program(GraphCache().network(problem))
        search = Search(program, Objective(1.0), 0.0, Clock(), open_nothing(program))
        before = search.relax().objective
        search._cut(Clock())
        assert search.linear.objective <= optimum(problem) + 1e-6
        raised += search.linear.objective > before + 1e-3
    assert raised > 6


@pytest.mark.parametrize("family", [joints, yields, lots, lambda rng: families.stepped(rng, 3, 0)])
@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_a_first_order_solve_gives_a_true_bound_at_any_effort(monkeypatch, family, seed):
    monkeypatch.setattr(relaxation, "LARGE_PROGRAM", 0)
    program = whole_program(GraphCache().network(takeapart.read(family(Random(seed)))))
    first_order, exact = (Relaxation(program, Objective(1.0, 1000), Clock(), exact=e) for e in (False, True))
    bounds = [first_order.solve(effort).objective for effort in (Effort(0, 60), ROUGH, FINE)]
    linear = exact.solve().objective
    assert first_order.first_order and max(bounds) <= linear + 1e-6
    assert bounds[-1] == pytest.approx(linear, rel=0.02)


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_no_work_is_fixed_that_a_plan_could_do_without(seed):
    program = whole_program(GraphCache().network(takeapart.read(families.stepped(Random(seed), 1, 0))))
    x = least_cost(program, 0.05, Clock(), thorough=True).x
    model = program.model().without(program.cuts)
    lowest = model.lowest(x)
    assert lowest.any() and (lowest <= x).all()
    for column in Random(seed).sample(lowest.nonzero()[0].tolist(), 3):
        upper = x.copy()
        upper[column] = lowest[column] - 1
        assert solve_integer(replace(model, upper=upper), Clock()).x is None


def test_the_same_input_gives_the_same_plan():
    problem = takeapart.read(families.joined(Random(3), 6, 7, 2, [1, 0.9, 0.7]))
    first, second = (takeapart.solve(problem, gap=0.003, time_limit=math.inf) for _ in range(2))
    assert "improving" in first.seconds
    assert first.to_dict() == second.to_dict()


def test_a_search_that_stops_moving_says_so(monkeypatch):
    monkeypatch.setattr(Clock, "stall_limit", -1)
    plan = takeapart.solve(takeapart.read(families.joined(Random(3), 6, 7, 2, [1, 0.9, 0.7])), gap=0)
    assert (plan.status, plan.stopped) == ("feasible", "no progress")
    assert plan.bound < plan.net_cost
