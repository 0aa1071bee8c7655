from collections import Counter
from itertools import pairwise

import pytest
from commands import CASES
from hypothesis import given, settings
from problems import mixed_problems, real_units
from samples import many_batches, planned, rows

from takeapart.ledger.flows import Work, flows
from takeapart.plan.lines import Delivery, Leftover
from takeapart.report import totals, words
from takeapart.report.page.flow_graph import MOST_NODES
from takeapart.report.page.flow_picture import flow_picture
from takeapart.report.page.render import page
from takeapart.report.workbook.plan import plan_sheets

EVERY_CASE = sorted(case.name for case in CASES.iterdir() if case.is_dir())


@pytest.mark.parametrize("case", EVERY_CASE)
def test_every_unit_has_one_origin_and_one_end(case):
    assert_conserved(planned(CASES / case))


@settings(max_examples=80)
@given(mixed_problems() | mixed_problems(periods=(1, 2, 3)) | real_units() | real_units(periods=(1, 2)))
def test_any_plan_is_shown_alike_everywhere(tables):
    plan = planned(tables)
    assert_conserved(plan)
    sheet = plan_sheets(plan)["batches"]
    assert words.headline(plan) in page(plan)
    assert words.headline(plan) in plan._repr_html_()
    assert sum(row[sheet.columns.index("cost")] for row in sheet.rows) == pytest.approx(
        plan.costs["work"] + plan.costs["hours"], abs=0.02
    )


def assert_conserved(plan):
    ends = Counter()
    for flow in flows(plan):
        if not isinstance(flow.target, Work):
            ends[type(flow.target), flow.item] += flow.quantity
        elif flow.target.task == 0:
            ends[Work, flow.item] += flow.quantity
    for one in totals.by_item(plan):
        used = [one.opened + one.built_in, one.delivered, one.left]
        assert [ends[kind, one.item] for kind in (Work, Delivery, Leftover)] == pytest.approx(used)
        assert one.on_hand + one.bought + one.recovered + one.built == pytest.approx(sum(used))
    if not plan.batches:
        return
    nodes = flow_picture(plan, flows(plan)).nodes
    delivered = sum(node.units for node in nodes if node.name == "Delivered")
    assert delivered == pytest.approx(sum(delivery.amount for delivery in plan.deliveries))
    for above, below in pairwise(sorted(nodes, key=lambda node: (node.column, node.y))):
        assert above.column < below.column or above.y + above.height < below.y


def test_a_long_chain_of_batches_is_one_node():
    tables = {
        "steps": [{"product": f"doll {k}", "step": "lid", "releases": f"doll {k + 1}", "cost": 1} for k in range(5)],
        "supply": rows("item,quantity\ndoll 0,1"),
        "demand": rows("item,quantity\ndoll 5,1"),
    }
    plan = planned(tables)
    names = [node.name for node in flow_picture(plan, flows(plan)).nodes]
    assert sorted(names) == ["4 batches", "Batch 1", "Delivered", "doll 0", "doll 5"]


def test_a_large_plan_is_grouped_and_loses_no_unit():
    plan = planned(many_batches(50))
    picture = flow_picture(plan, flows(plan))
    assert picture.grouped
    assert max(Counter(node.column for node in picture.nodes).values()) <= MOST_NODES
    assert sum(node.units for node in picture.nodes if node.column == 0) == 100
