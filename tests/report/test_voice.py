"""Reports speak of money, chance and returns as their reader does."""

from dataclasses import replace

import pytest
from samples import many_batches, planned, rows, workshop_plan

import takeapart
from takeapart import examples
from takeapart.ledger.flows import flows
from takeapart.plan.risk import Estimate, Safety
from takeapart.report import comparison, risk_words, totals, words
from takeapart.report.page.flow_graph import PARTS
from takeapart.report.page.flow_picture import flow_picture
from takeapart.report.page.render import page
from takeapart.scenarios.outcome import Comparison, Outcome


def example(name):
    return planned(examples.folder(name))


def risky(**figures):
    problem = takeapart.read(examples.folder("laptop"))
    plan = takeapart.with_risk(problem, takeapart.solve(problem), 200)
    return replace(plan, risk=replace(plan.risk, **figures))


@pytest.mark.parametrize(
    ("net_cost", "currency", "headline"),
    [
        (-5420.2, "€", "Profit €5,420"),
        (-5420.2, "CHF", "Profit CHF 5,420"),
        (57, "R$", "Net cost R$57.00"),
        (-0.004, "", "Profit 0.004"),
        (-1e-12, "", "Net cost 0.00"),
        (3, "\x1b[m", "Net cost \\x1b[m 3.00"),
    ],
)
def test_the_headline_names_a_profit_in_the_tables_currency(net_cost, currency, headline):
    assert words.headline(replace(workshop_plan(), net_cost=net_cost, currency=currency)) == headline


def test_a_bound_on_a_profit_is_the_most_that_can_be_earned():
    plan = replace(workshop_plan(), status="feasible", net_cost=-100, bound=-110, currency="€")
    assert words.proof(plan) == "Not proven optimal: no plan earns more than €110.00, a gap of 10%."
    assert "no plan earns more than €10.00" in words.proof(replace(plan, net_cost=5, bound=-10))


@pytest.mark.parametrize(
    ("best", "worst", "said"),
    [
        (-900, -200, "the profit is from €200 to €900"),
        (-900, 200, "it ends between a loss of €200 and a profit of €900"),
        (200, 900, "the net cost is from €200 to €900"),
    ],
)
def test_a_range_runs_upward_and_names_a_loss(best, worst, said):
    plan = risky(percentiles={5: Estimate(best, 1), 95: Estimate(worst, 1)})
    assert risk_words.spread(plan)[0] == f"9 times in 10 {said}."


def test_a_currency_stays_text_on_the_page():
    html = page(replace(risky(), currency="<i>"))
    assert "&lt;i&gt;1,948.35" in html and "<i>" not in html


@pytest.mark.parametrize(
    ("status", "chance", "missed", "tone", "opening"),
    [
        ("optimal", 0.12, None, "bad", "Unlikely to deliver: 12.0%"),
        ("optimal", 0.7, None, "warn", "At risk: 70.0%"),
        ("feasible", 0.96, (), "good", "Likely to deliver: 96.0%"),
        ("feasible", 0.96, (0,), "warn", "At risk: 96.0%"),
        ("short", 0.96, None, "bad", "Not all"),
    ],
)
def test_colour_and_words_follow_the_chance_of_delivering(status, chance, missed, tone, opening):
    safety = None if missed is None else Safety(0.99, 5, missed)
    html = page(replace(risky(chance=Estimate(chance, 0.01), safety=safety), status=status))
    assert f'class="decision {tone}"' in html and f'class="delivery">{opening}' in html


def test_a_plan_with_yields_is_not_called_sure_before_it_is_simulated():
    assert risk_words.outlook(example("laptop")).tone == "plain"
    assert risk_words.outlook(example("pen")).tone == "good"


@pytest.mark.parametrize(("name", "counts"), [("rc-cars", [50, 12]), ("phones", [39, 0])])
def test_returns_are_counted_apart_from_subassemblies_even_after_a_test(name, counts):
    assert [sum(n for n, _ in lines) for lines in totals.returns_and_subassemblies(example(name))] == counts


def test_an_item_can_be_both_a_return_and_a_subassembly():
    tables = {
        "steps": rows("product,step,releases,cost\nbox,lid,tray,1\ntray,tip,gem,1"),
        "supply": rows("item,quantity\nbox,3\ntray,2"),
        "demand": rows("item,quantity\ngem,5"),
    }
    assert totals.returns_and_subassemblies(planned(tables)) == ([(3, "box"), (2, "tray")], [(3, "tray")])


def test_the_flow_picture_names_and_widens_what_is_worth_most():
    tables = many_batches(30)
    tables["demand"] = [row | {"quantity": 2, "price": 5} for row in tables["demand"]]
    tables["demand"][-1] |= {"quantity": 1, "price": 900}
    plan = planned(tables)
    named = [node for node in flow_picture(plan, flows(plan)).nodes if node.name and not node.rest]
    widest = [max((n for n in named if n.column == column), key=lambda n: n.height) for column in (0, PARTS)]
    assert [node.name for node in widest] == ["model 29", "part 29.2"]
    assert (widest[1].units, widest[1].income) == (1, 900)


def test_scrap_does_not_outweigh_orders_that_have_no_price():
    plan = planned(many_batches(2) | {"items": rows("item,value\npart 0.0,0.1")})
    assert not flow_picture(plan, flows(plan)).by_value


def test_scenarios_are_compared_by_profit():
    outcomes = Outcome("as given", net_cost=-100), Outcome("better", net_cost=-130), Outcome("worse", net_cost=20)
    lines = comparison.lines(Comparison(outcomes, currency="€"))
    assert [(line.result, line.difference, line.cheaper) for line in lines] == [
        ("€100.00", "", False),
        ("€130.00", "+€30.00", True),
        ("-€20.00", "-€120.00", False),
    ]
