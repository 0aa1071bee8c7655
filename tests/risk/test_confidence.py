import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
from binomial import FORMS, at_least, exactly, fewest_trials, one_part
from commands import run
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import mixed_problems

import takeapart
from takeapart import examples
from takeapart.risk import candidates, confidence


def safe_plan(problem, confidence=0.95):
    plan = takeapart.solve_safely(problem, confidence)
    assert takeapart.check_plan(problem, plan).net_cost == plan.net_cost
    return plan


def opened(plan, item="unit"):
    return sum(batch.count for batch in plan.batches if batch.item == item)


@pytest.mark.parametrize(
    ("form", "share", "wanted", "confidence"),
    [
        *((form, 0.5, 10, 0.9) for form in FORMS),
        ("bom", 0.1, 2, 0.8),
        ("bom", 0.7, 500, 0.95),
        ("bom", 0.3, 1, 0.999),
    ],
)
def test_one_source_opens_the_fewest_that_do(form, share, wanted, confidence):
    problem = one_part(share, wanted, form)
    plan, expected = safe_plan(problem, confidence), takeapart.solve(problem)
    hair = 6 * (confidence * (1 - confidence) / 2e6) ** 0.5  # What the largest sample cannot tell apart.
    assert fewest_trials(wanted, share, confidence) <= opened(plan) <= fewest_trials(wanted, share, confidence + hair)
    assert plan.risk.safety.missed == ()
    assert plan.risk.safety.extra_cost == plan.net_cost - expected.net_cost > 0
    assert (plan.status, plan.bound) == ("feasible", expected.bound)


@pytest.mark.parametrize("price", [3.2, 4.5, 6, 20])
@pytest.mark.parametrize("units", [15, 900])
def test_sure_new_parts_are_weighed_against_returns(price, units):
    supply = [{"item": "unit", "quantity": units}, {"item": "part", "quantity": "unlimited", "cost": price}]
    plan = safe_plan(one_part(0.5, 12, supply=supply))
    mixes = [(bought, fewest_trials(12 - bought, 0.5, 0.95)) for bought in range(13)]
    least = min(price * bought + 2 * count for bought, count in mixes if count <= units)
    assert at_least(12 - int(sum(one.quantity for one in plan.purchases)), opened(plan), 0.5) >= 0.95
    assert round(least, 6) <= plan.net_cost <= 1.03 * least


def test_the_last_of_several_orders_is_safe_and_optional_ones_are_its_reserve():
    orders = [{"quantity": 4}, {"quantity": 6}, {"quantity": 2, "optional": "yes", "price": 3}]
    plan = safe_plan(one_part(0.5, [{"item": "part"} | order for order in orders]), 0.9)
    assert opened(plan) == fewest_trials(10, 0.5, 0.9)
    assert [order.quantity for order in plan.deliveries] == [4, 6, 2]


def test_parts_of_one_product_share_their_safety():
    bom = [{"parent": "unit", "child": "a", "yield": 0.5}, {"parent": "unit", "child": "b", "yield": 0.8}]
    tables = {"bom": bom, "items": [{"item": "unit", "teardown_cost": 1}]}
    plan = safe_plan(takeapart.read(tables, supply={"unit": 99}, demand={"a": 10, "b": 18}), 0.9)
    assert opened(plan) == max(fewest_trials(10, 0.5, 0.9), fewest_trials(18, 0.8, 0.9))


def test_losses_in_a_subassembly_are_covered():
    bom = [
        {"parent": "unit", "child": "module", "yield": 0.7},
        {"parent": "module", "child": "chip", "yield": 0.8},
    ]
    items = [{"item": "unit", "teardown_cost": 4}, {"item": "module", "teardown_cost": 1}]
    plan = safe_plan(takeapart.read({"bom": bom, "items": items}, supply={"unit": 99}, demand={"chip": 10}))

    def chance(units, modules):
        return sum(exactly(good, units, 0.7) * at_least(10, min(good, modules), 0.8) for good in range(units + 1))

    least = min(4 * u + m for u in range(18, 35) for m in range(10, int(0.7 * u) + 1) if chance(u, m) >= 0.95)
    assert chance(opened(plan), opened(plan, "module")) >= 0.95
    assert plan.net_cost <= 1.03 * least


def test_what_may_not_arrive_is_bought_instead():
    supply = [{"item": "unit", "quantity": 20, "at_least": 11}, {"item": "part", "quantity": 99, "cost": 5}]
    plan = safe_plan(one_part(1, 18, supply=supply), 0.85)
    assert (opened(plan), plan.purchases[0].quantity, plan.net_cost) == (
        12,
        6,
        54,
    )  # 12 arrive 9 times in 10.


@pytest.mark.parametrize("holding_cost", [0.01, 50])
def test_safety_stock_is_carried_where_that_pays(holding_cost):
    orders = [{"item": "part", "quantity": 10, "period": period} for period in (1, 2, 3)]
    plan = safe_plan(one_part(0.5, orders, items=[{"item": "part", "holding_cost": holding_cost}]), 0.9)
    assert plan.risk.safety.missed == ()
    if holding_cost > 1:
        assert [batch.count for batch in plan.batches] == [fewest_trials(10, 0.5, 0.9)] * 3
    else:
        assert opened(plan) <= fewest_trials(30, 0.5, 0.9) + 1


def test_too_few_hours_are_said_with_the_best_chance_there_is(tmp_path):
    hours = {
        "items": [{"item": "unit", "teardown_minutes": 1}],
        "resources": [{"resource": "b", "minutes": 23}],
    }
    takeapart.write(one_part(0.5, 10, **hours), tmp_path / "tables")
    shown = run("plan", tmp_path / "tables", "--confidence", 0.95)
    saved = run("plan", tmp_path / "tables", "--confidence", 0.95, "--json").json
    assert shown.code == 3 and "The supply and hours cannot give 95% for 10 × part" in shown.out
    assert saved["risk"]["safety"] == {"confidence": 0.95, "extra_cost": 6, "missed": [0]}
    assert saved["risk"]["chance"]["value"] == pytest.approx(at_least(10, 23, 0.5), abs=0.02)


def test_where_hours_cannot_make_both_orders_safe_one_is():
    steps = [
        {"product": "unit", "step": part, "releases": part, "yield": 0.5, "minutes": 1, "cost": 1} for part in "ab"
    ]
    tables = {"steps": steps, "resources": [{"resource": "bench", "minutes": 47}]}
    plan = safe_plan(takeapart.read(tables, supply={"unit": 99}, demand={"a": 10, "b": 10}), 0.9)
    assert len(plan.risk.safety.missed) == 1 and plan.units_short == 0


def test_a_sure_plan_stays_optimal():
    plan = safe_plan(one_part(1, 10))
    assert (plan.status, plan.net_cost, plan.risk.safety.extra_cost) == ("optimal", 20, 0)


def test_cancelling_gives_the_plan_so_far_and_claims_nothing():
    cancel = threading.Event()
    plan = takeapart.solve_safely(
        one_part(0.5, 10),
        0.95,
        cancel=cancel,
        progress=lambda now: now.phase == "adding safety" and cancel.set(),
    )
    assert (plan.stopped, plan.risk.safety.missed, opened(plan)) == ("interrupted", (0,), 20)


@settings(max_examples=25)
@given(st.one_of(mixed_problems(), mixed_problems(periods=(1, 2))))
def test_any_safe_plan_holds_on_other_runs(tables):
    tables["supply"][0] |= {"quantity": 12, "at_least": 8}
    problem = takeapart.read(tables)
    plan, expected = safe_plan(problem, 0.8), takeapart.solve(problem)
    assert plan.units_short == expected.units_short
    assert plan.status != "optimal" or plan.net_cost == pytest.approx(expected.net_cost, rel=2e-4, abs=2e-4)
    for row, order in enumerate(takeapart.with_risk(problem, plan, seed=999).risk.orders):
        assert not order.required or row in plan.risk.safety.missed or order.chance.value > 0.785


def test_every_output_shows_what_the_safety_costs(tmp_path):
    laptop, saved, page, folder = (
        examples.folder("laptop"),
        *(tmp_path / n for n in ("p.json", "p.html", "p")),
    )
    shown = run("plan", laptop, "--confidence", 0.95, "-o", saved, "-o", page, "-o", folder)
    extra = run("check", laptop, "--plan", saved, "--json").json["net_cost"]
    extra -= run("plan", laptop, "--json").json["net_cost"]
    texts = " ".join(shown.out.split()), page.read_text("utf-8"), (folder / "summary.csv").read_text("utf-8")
    assert shown.code == 0 and [f"That costs €{extra:,.2f} more" in text for text in texts] == [True] * 3


@pytest.mark.parametrize("typed", [0.95, 95, "0.95", "95", "95%", " 95 % ", "0,95"])
def test_a_confidence_is_a_share_or_a_percentage(typed):
    assert takeapart.solve_safely(takeapart.read(examples.folder("pen")), typed).risk.safety.confidence == 0.95


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        (1, "1% or 100%"),
        (100, "certainty"),
        ("100%", "certainty"),
        ("0.95%", "too low"),
        ("high", "no chance"),
        (99.95, "99.9%"),
    ],
)
def test_a_doubtful_confidence_is_not_guessed(typed, fault):
    with pytest.raises(takeapart.InputError, match=fault):
        takeapart.solve_safely(takeapart.read(examples.folder("pen")), typed)


@pytest.mark.parametrize("options", [["100"], ["1"], ["0"], ["nan"], ["0.9", "--method", "labels"]])
def test_bad_confidence_is_refused(options):
    refused = run("plan", examples.folder("pen"), "--confidence", *options)
    assert refused.code == 2 and "confidence" in refused.err


def test_no_plan_is_made_that_there_is_no_time_to_judge(monkeypatch):
    now, judge = [0.0], candidates.Candidates._judge

    def slowly(*arguments):
        now[0] += 400
        return judge(*arguments)

    monkeypatch.setattr("takeapart.clock.time", SimpleNamespace(perf_counter=lambda: time.perf_counter() + now[0]))
    monkeypatch.setattr(candidates.Candidates, "_judge", slowly)
    plan = takeapart.solve_safely(one_part(0.5, 10), 0.95, time_limit=1000)
    assert (now, plan.stopped) == ([800], "time limit")


@pytest.mark.parametrize("first", [True, False], ids=["the first solve", "the later ones"])
def test_a_solve_that_had_no_time_does_not_pass_for_the_safe_plan(monkeypatch, first):
    tables = {
        "steps": [{"product": "pump", "step": "open", "releases": "rotor", "yield": 0.8, "cost": 1}],
        "supply": [{"item": "pump", "quantity": 30}, {"item": "rotor", "quantity": "unlimited", "cost": 90}],
    }
    problem, solve_with, calls = takeapart.read(tables, demand={"rotor": 8}), confidence.solve_with, []

    def cut_short(graphs, asked, *options, **more):
        calls.append(asked)
        if (len(calls) == 1) != first:
            return solve_with(graphs, asked, *options, **more)
        only_new = replace(asked, supply=tuple(row for row in asked.supply if row.cost))
        return replace(solve_with(graphs, only_new, *options, **more), stopped="time limit")

    monkeypatch.setattr(confidence, "solve_with", cut_short)
    plan = takeapart.solve_safely(problem, 0.95)
    assert len(calls) > 1
    wanted = (fewest_trials(8, 0.8, 0.95), (), "") if first else (10, (0,), "time limit")
    assert (plan.net_cost, plan.risk.safety.missed, plan.stopped) == wanted
