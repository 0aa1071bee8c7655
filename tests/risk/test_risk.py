import math
from dataclasses import replace

import openpyxl
import pytest
from binomial import FORMS, at_least, exactly, one_part
from commands import run
from hypothesis import given, settings
from problems import CASES, mixed_problems, real_units

import takeapart
from takeapart import examples
from takeapart.risk.yields import with_yields

LAPTOP = examples.folder("laptop")


def risk_of(problem, runs=40_000, seed=0):
    return takeapart.with_risk(problem, takeapart.solve(problem), runs, seed).risk


def near(estimate, exact):
    """Within twice the stated error, which is about four standard errors."""
    return 0 < estimate.error < 0.05 * max(1, abs(exact)) and abs(estimate.value - exact) <= 2 * estimate.error


@pytest.mark.parametrize("form", FORMS)
def test_chance_shortfall_and_cost_are_binomial(form):
    risk = risk_of(one_part(0.8, [{"item": "part", "quantity": 20, "price": 7}], form))
    (order,) = risk.orders
    costs = {good: 50 - 7 * min(good, 20) for good in range(26)}
    mean = sum(exactly(good, 25, 0.8) * cost for good, cost in costs.items())
    variance = sum(exactly(good, 25, 0.8) * (cost - mean) ** 2 for good, cost in costs.items())
    assert near(order.chance, at_least(20, 25, 0.8))
    assert near(order.shortfall, sum(exactly(good, 25, 0.8) * (20 - good) for good in range(20)))
    assert near(risk.mean_cost, mean)
    assert risk.deviation == pytest.approx(variance**0.5, rel=0.03)
    assert at_least(17, 25, 0.8) > 0.95 > at_least(18, 25, 0.8)
    assert [risk.percentiles[share].value for share in (5, 50)] == [costs[20], costs[20]]
    assert costs[17] <= risk.percentiles[95].value <= costs[16]
    assert risk.histogram[0] == (costs[20], pytest.approx(order.chance.value))
    assert sum(share for _, share in risk.histogram) == pytest.approx(1)


def test_the_stated_error_covers_the_truth_19_times_in_20():
    problem = one_part(0.8, 20)
    plan, exact = takeapart.solve(problem), at_least(20, 25, 0.8)
    chances = [takeapart.with_risk(problem, plan, 500, seed).risk.chance for seed in range(300)]
    assert 0.91 < sum(abs(chance.value - exact) <= chance.error for chance in chances) / 300 < 0.99


def test_a_seed_fixes_the_runs():
    problem = one_part(0.8, 20)
    assert risk_of(problem, seed=3) == risk_of(problem, seed=3)
    assert risk_of(problem, seed=3).chance != risk_of(problem, seed=4).chance


def test_returns_arrive_short_and_are_not_paid_for():
    offer = {"item": "unit", "quantity": 12, "at_least": 5, "cost": 1}
    risk = risk_of(one_part(1, 10, supply=[offer]))
    assert near(risk.chance, 3 / 8)
    assert near(risk.mean_cost, 3 * sum(min(10, arrived) for arrived in range(5, 13)) / 8)


def test_the_batch_that_takes_the_rest_opens_what_there_is():
    bom = [
        {"parent": "unit", "child": "module", "yield": 0.5},
        {"parent": "module", "child": "chip", "yield": 0.5},
    ]
    items = [{"item": "module", "teardown_cost": 3, "setup_cost": 10}]
    risk = risk_of(takeapart.read({"bom": bom, "items": items}, supply={"unit": 4}, demand={"chip": 1}))
    opened = [(exactly(good, 4, 0.5), good) for good in range(5)]
    assert near(risk.chance, sum(chance * at_least(1, count, 0.5) for chance, count in opened))
    assert near(risk.mean_cost, sum(chance * (3 * count + 10 * (count > 0)) for chance, count in opened))


def test_work_that_lacks_its_input_is_not_done():
    bom = [{"parent": "unit", "child": child, "yield": share} for child, share in (("module", 0.5), ("case", 1))]
    tables = {"bom": [*bom, {"parent": "module", "child": "chip"}], "items": [{"item": "module", "teardown_cost": 3}]}
    risk = risk_of(takeapart.read(tables, supply={"unit": 6}, demand={"chip": 2, "case": 6}))
    assert near(risk.chance, at_least(2, 6, 0.5))
    assert near(risk.mean_cost, sum(exactly(good, 6, 0.5) * 3 * min(good, 2) for good in range(7)))


def test_a_tested_unit_is_exactly_one_grade():
    risk = risk_of(takeapart.read(CASES / "three-grades"), 100_000)
    assert near(risk.chance, math.factorial(10) / (6 * 120 * 2) * 0.3**3 * 0.5**5 * 0.2**2)
    orders = (3, 0.3, -90, 0), (5, 0.5, -40, 0), (2, 0.2, 0, 10)
    each = (
        exactly(n, 10, share) * (price * min(n, wanted) + fee * max(0, n - wanted))
        for wanted, share, price, fee in orders
        for n in range(11)
    )
    assert near(risk.mean_cost, 20 + sum(each))


def test_one_wreck_earns_its_plan_on_average_and_may_lose():
    risk = risk_of(takeapart.read(CASES / "one-wreck"))
    assert near(risk.mean_cost, -1900)
    assert near(risk.loss_chance, 0.1 * 0.2)
    assert [near(order.chance, good) for order, good in zip(risk.orders, (0.9, 0.8), strict=True)] == [True, True]


def test_builds_stop_at_the_scarcest_part_and_use_substitutes():
    tables = {
        "bom": [{"parent": "unit", "child": child, "yield": 0.5} for child in ("a", "b")],
        "builds": [{"product": "rebuilt", "part": part} for part in "ab"],
        "substitutes": [{"item": "a", "substitute": "spare"}],
    }
    risk = risk_of(takeapart.read(tables, supply={"unit": 4, "spare": 1}, demand={"rebuilt": 2}))
    assert near(risk.chance, at_least(1, 4, 0.5) * at_least(2, 4, 0.5))


def test_two_parts_cannot_share_one_substitute():
    tables = {
        "bom": [{"parent": "unit", "child": child, "yield": 0.5} for child in ("a", "b")],
        "builds": [{"product": "rebuilt", "part": part} for part in "ab"],
        "substitutes": [{"item": part, "substitute": "spare"} for part in "ab"],
    }
    risk = risk_of(takeapart.read(tables, supply={"unit": 2, "spare": 1}, demand={"rebuilt": 1}))
    assert near(risk.chance, 1 - 0.25**2)


def test_an_order_is_served_before_a_batch_takes_the_rest():
    tables = {
        "bom": [{"parent": "unit", "child": "drive", "yield": 0.5}, {"parent": "drive", "child": "gold"}],
        "items": [{"item": "gold", "value": 10}],
    }
    risk = risk_of(takeapart.read(tables, supply={"unit": 5}, demand={"drive": 2}))
    assert near(risk.chance, at_least(2, 5, 0.5))
    assert near(risk.mean_cost, sum(exactly(good, 5, 0.5) * -10 * max(0, good - 2) for good in range(6)))


def test_orders_that_share_short_returns_fail_together():
    tables = {
        "bom": [{"parent": "unit", "child": "a"}, {"parent": "unit", "child": "b"}],
        "supply": [{"item": "unit", "quantity": 10, "at_least": 7}],
    }
    risk = risk_of(takeapart.read(tables, demand={"a": 10, "b": 10}))
    assert near(risk.chance, 1 / 4)
    assert [order.chance for order in risk.orders] == [risk.chance] * 2


def test_required_orders_are_served_first_and_in_order():
    orders = [{"quantity": 2, "optional": "yes", "price": 50}, {"quantity": 5}, {"quantity": 3}]
    risk = risk_of(one_part(0.5, [{"item": "part"} | order for order in orders]))
    assert [near(o.chance, at_least(n, 20, 0.5)) for o, n in zip(risk.orders, (10, 5, 8), strict=True)] == [True] * 3


def test_luck_can_meet_an_order_that_the_plan_leaves_short():
    (order,) = risk_of(one_part(0.5, 6, supply=[{"item": "unit", "quantity": 10}])).orders
    assert order.planned == 5
    assert near(order.chance, at_least(6, 10, 0.5))


def test_stock_is_carried_to_later_orders():
    orders = [{"item": "part", "quantity": 4, "period": 1}, {"item": "part", "quantity": 6, "period": 2}]
    closed = [{"resource": "bench"}, {"resource": "bench", "minutes": 0, "period": 2}]
    problem = one_part(0.5, orders, items=[{"item": "unit", "teardown_minutes": 1}], resources=closed)
    first, second = risk_of(problem).orders
    assert near(first.chance, at_least(4, 20, 0.5))
    assert near(second.chance, at_least(10, 20, 0.5))


def test_a_fraction_of_a_unit_is_good_or_bad_as_one_piece():
    bom = [{"parent": "unit", "child": "cable", "quantity": 0.5, "yield": 0.5}]
    risk = risk_of(takeapart.read({"bom": bom}, supply={"unit": 8}, demand={"cable": 2}))
    assert near(risk.chance, at_least(4, 8, 0.5))


@settings(max_examples=120)
@given(mixed_problems() | mixed_problems(periods=(1, 2)) | real_units() | real_units(periods=(1, 2)))
def test_without_chance_every_run_is_the_ledger(tables):
    grades = [row | {"share": 1 - number} for number, row in enumerate(tables.get("grades", []))]
    problem = with_yields(takeapart.read(tables | {"grades": grades}), lambda _, share: float(share > 0.5))
    plan = takeapart.with_risk(problem, takeapart.solve(problem), 100)
    assert plan.risk.certain
    assert plan.risk.mean_cost.value == pytest.approx(plan.net_cost, abs=1e-6)
    assert [order.shortfall.value for order in plan.risk.orders] == pytest.approx(
        [order.amount_short for order in plan.deliveries], abs=1e-7
    )


def test_pooled_draws_give_the_same_chances(monkeypatch):
    monkeypatch.setattr("takeapart.risk.simulation._MANY_DRAWS", 0)
    bom = [{"parent": parent, "child": "module", "yield": 0.5} for parent in ("washer", "dryer")]
    bom += [{"parent": "module", "child": "chip", "yield": 0.5}]
    tables = {"bom": bom, "items": [{"item": "chip", "value": -2}]}
    risk = risk_of(takeapart.read(tables, supply={"washer": 5, "dryer": 7}, demand={"chip": 3}))
    opened = [(exactly(good, 12, 0.5), good) for good in range(13)]
    assert near(risk.chance, sum(chance * at_least(3, count, 0.5) for chance, count in opened))
    disposed = (p * exactly(k, count, 0.5) * (count - min(k, 3)) for p, count in opened for k in range(count + 1))
    assert near(risk.mean_cost, 2 * sum(disposed))


def test_a_plan_for_other_tables_is_refused():
    problem = one_part(0.8, 20)
    for other in one_part(0.8, 21), replace(problem, supply=(replace(problem.supply[0], quantity=30.0),)):
        with pytest.raises(takeapart.InputError, match="other tables"):
            takeapart.with_risk(other, takeapart.solve(problem))


def test_a_saved_plan_has_the_same_risk_in_every_output(tmp_path):
    saved, page, book = (tmp_path / name for name in ("plan.json", "risk.html", "risk.xlsx"))
    planned = run("plan", LAPTOP, "-o", saved, "--json").json["risk"]
    shown = run("risk", LAPTOP, "--plan", saved, "-o", page, "-o", book)
    assert run("risk", LAPTOP, "--plan", saved, "--json").json["risk"] == planned
    headline = f"Chance that all required orders are met: {planned['chance']['value']:.1%} ± 1.0"
    assert shown.code == 0 and headline in shown.out and headline in page.read_text(encoding="utf-8")
    rows = list(openpyxl.load_workbook(book)["risk"].values)[1:]
    assert [(row[0], row[4]) for row in rows] == [(o["item"], o["chance"]["value"]) for o in planned["orders"]]
    assert run("risk", LAPTOP, "--plan", saved, "-o", saved).code == 2
    assert run("risk", LAPTOP, "--plan", saved, "--supply", "laptop=1").code == 1


def test_a_plan_without_chance_says_so():
    assert "Nothing is left to chance" in run("risk", examples.folder("pen")).out
    assert run("plan", examples.folder("pen"), "--json").json["risk"] is None


@pytest.mark.parametrize("option", [("--runs", "5"), ("--runs", "99999999999"), ("--seed", "-1")])
def test_bad_sampling_is_refused(option):
    refused = run("risk", LAPTOP, *option)
    assert refused.code == 2 and f"is {option[1]}. Give" in refused.err
