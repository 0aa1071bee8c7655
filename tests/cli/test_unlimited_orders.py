"""An open market: optional demand with no limit."""

import json

import pytest
from commands import run
from samples import rows

import takeapart

MARKET = {
    "steps": rows("product,step,releases,yield,cost\npump,open,rotor,0.5,1"),
    "supply": rows("item,quantity\npump,10"),
    "demand": rows("item,quantity,optional,price,order\nrotor,2,,9,SO-1\nrotor,unlimited,yes,6,"),
}


def test_it_takes_all_that_pays_and_is_never_short(tmp_path):
    takeapart.write(takeapart.read(MARKET), tmp_path / "market.xlsx")
    saved = [option for ending in ("json", "html", "xlsx") for option in ("-o", tmp_path / f"plan.{ending}")]
    result = run("plan", tmp_path / "market.xlsx", *saved)
    assert "2 of 2 units wanted, and 3 units to unlimited orders" in result.out
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (result.code, plan["status"], plan["net_cost"]) == (0, "optimal", 10 - 2 * 9 - 3 * 6)
    assert [(row["quantity"], row["short"], row["unlimited"]) for row in plan["deliveries"]] == [
        (2, 0, False),
        (3, 0, True),
    ]
    assert run("check", tmp_path / "market.xlsx", "--plan", tmp_path / "plan.json").code == 0


def test_good_luck_is_sold_too():
    problem = takeapart.read(MARKET | {"demand": MARKET["demand"][1:]})
    risk = takeapart.with_risk(problem, takeapart.solve(problem)).risk
    assert risk.mean_cost.value == pytest.approx(10 - 5 * 6, abs=2 * risk.mean_cost.error)


@pytest.mark.parametrize("terms", [{}, {"optional": "yes", "penalty": 1}])
def test_it_must_be_optional(terms):
    with pytest.raises(takeapart.InputError, match=r"row \d.*can never be met in full. Set optional to yes"):
        takeapart.read(MARKET | {"demand": [{"item": "rotor", "quantity": "unlimited"} | terms]})


def test_with_an_unlimited_offer_it_may_pay_without_end():
    problem = takeapart.read(MARKET | {"supply": rows("item,quantity,cost\npump,unlimited,1")})
    with pytest.raises(takeapart.InputError, match=r'without end.*unlimited demand for "rotor"'):
        takeapart.solve(problem)
