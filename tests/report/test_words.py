from dataclasses import replace

import pytest
from problems import CASES
from samples import workshop_plan

import takeapart
from takeapart.plan.explanations import Saving, Worth
from takeapart.plan.progress import Progress
from takeapart.report import words
from takeapart.report.changes import Change, changes
from takeapart.report.page import charts
from takeapart.report.page.render import page


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (words.money, -1e-9, "0.00"),
        (words.money, -0.004, "-0.004"),
        (words.money, 0.01254, "0.0125"),
        (words.money, 0.05, "0.05"),
        (words.round_money, 5419.6, "5,420"),
        (words.round_money, 57.5, "57.50"),
        (words.money, -1521.5, "-1,521.50"),
        (words.amount, 0.7 * 10, "7"),
        (words.amount, 1200, "1,200"),
        (words.amount, 0, "0"),
        (words.amount, 0.0004, "0.0004"),
        (words.duration, 1.55, "1.55 min"),
        (words.duration, 59.99, "1 h"),
        (words.duration, 119.7, "2 h"),
        (words.duration, -90, "-1 h 30 min"),
        (words.percent, 0.0123, "1.23%"),
        (words.percent, 1e-8, "under 0.001%"),
        (words.visible, "a\x1b[2J\n\u202e电池\\", "a\\x1b[2J\\n\\u202e电池\\"),
    ],
)
def test_formats(show, value, text):
    assert show(value) == text


@pytest.mark.parametrize(
    ("claims", "sentence"),
    [
        ({"status": "optimal", "bound": 100}, "Proven: no plan costs less."),
        ({"status": "optimal", "bound": 99}, "Proven: no plan costs less than 99.00, a gap of 1%."),
        (
            {"bound": 90, "stopped": "time limit"},
            "Not proven optimal: no plan costs less than 90.00, a gap of 10%. A longer search may do better.",
        ),
        ({"method": "heuristic"}, "Not proven optimal: the heuristic gives no bound on the cost."),
        (
            {"status": "short", "bound": 100},
            "The shortage cannot be smaller. With it, no plan costs less.",
        ),
        (
            {"status": "short", "shortage_proven": False, "stopped": "interrupted"},
            "A smaller shortage may be possible. With this one, no bound on the cost is known. "
            "A longer search may do better.",
        ),
    ],
)
def test_only_what_is_proven_is_claimed(claims, sentence):
    assert words.proof(replace(workshop_plan(), net_cost=100, **claims)) == sentence


def test_an_estimate_is_marked():
    assert words.worth(Worth("hour", "bench", "", 12.5, estimate=True)) == "≈ 12.50"
    assert words.worth(Worth("hour", "bench", "", 12.5, estimate=False)) == "12.50"


def test_a_loss_against_full_teardown_is_not_called_a_saving():
    assert words.saving(Saving(-3, 0)).startswith("3.00 more cost than")


def test_progress_gives_the_best_cost_and_the_gap():
    assert words.progress(Progress("searching", 3, 200, 190)) == "Searching, best net cost 200.00, gap 5%"
    assert words.progress(Progress("searching", 3, -200), "€") == "Searching, best profit €200.00"


def test_changes_list_only_what_differs():
    before = workshop_plan()
    fewer = replace(before.deliveries[2], amount=5)
    after = replace(before, net_cost=before.net_cost + 6, deliveries=(*before.deliveries[:2], fewer))
    assert changes(before, before) == []
    assert changes(before, after) == [
        Change("Profit", "448.20", "442.20", "-6.00"),
        Change("Deliver battery", "8", "5", "-3"),
        Change("Short of battery", "12", "15", "+3"),
    ]


def test_columns_stand_on_zero_and_are_in_proportion():
    chart = charts.column_chart(["a", "b", "c"], [10, 20, -10], [30, None, None])
    zero = next(y for y, label in chart.ticks if label == "0")
    a, b, c = chart.columns
    assert [label for _, label in chart.ticks] == ["-10", "0", "10", "20", "30"]
    assert (a.y + a.height, b.y + b.height, c.y) == pytest.approx([zero] * 3)
    assert (b.height, zero - a.limit) == pytest.approx((2 * a.height, 3 * a.height))


@pytest.mark.parametrize(
    ("stop", "opening"), [("time limit", "Stopped at the time limit"), ("interrupted", "Interrupted")]
)
def test_a_search_that_was_cut_short_says_so_first(stop, opening):
    plan = replace(takeapart.solve(takeapart.read(CASES / "cap-and-stick")), status="feasible", stopped=stop)
    assert words.headline(plan).startswith(f"{opening}. Best plan so far")
    short = replace(plan, status="short", amount_short=2)
    assert words.verdict(short) == f"{opening}. Short by 2 units; best plan so far"
    assert words.verdict(replace(short, shortage_proven=False)) == f"{opening}. Short by 2 units so far"
    empty = replace(plan, batches=())
    assert words.headline(empty) == f"{opening} before any work was found"
    assert "no advice to open nothing" in page(empty)
