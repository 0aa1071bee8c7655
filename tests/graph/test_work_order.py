"""The order of one unit's steps."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import step_rows
from samples import rows

import takeapart
from takeapart.graph.work_order import WorkOrder
from takeapart.problem.precedence import Precedence


def in_order(text, hazardous=()):
    benches = [{"resource": "bench"}, {"resource": "lift"}]
    steps = [{"product": "unit"} | row | {"resource": row.get("resource") or "bench"} for row in rows(text)]
    [sheet] = takeapart.read({"steps": steps, "resources": benches}).sheets
    names = [step.name for step in sheet.steps]
    return "".join(names[k] for k in WorkOrder(sheet, frozenset(map(names.index, hazardous))).of(range(len(names))))


@pytest.mark.parametrize(
    ("text", "hazardous", "order"),
    [
        ("step,after\na,\nb,\nc,a", "", "abc"),
        ("step,after\na,\nb,\nc,b", "c", "bca"),
        ("step,after,minutes\na,,9\nb,a,1\nc,,1\nd,c,1", "bd", "cdab"),
        ("step,after,minutes\na,,9\nb,,1\nc,a | b,1", "c", "bca"),
        ("step,after,tool\na,,saw\nb,,key\nc,,\nd,,saw", "", "acdb"),
        ("step,after,minutes,resource,tool\na,,1,lift,saw\nb,,1,bench,saw\nc,,1,lift,key", "", "acb"),
        ("step,after,tool\na,,saw\nb,,saw\nc,a,key", "c", "acb"),
    ],
    ids=["the sheet's", "hazard", "quickest hazard", "quickest way in", "tools", "benches", "hazard before tools"],
)
def test_by_hand(text, hazardous, order):
    assert in_order(text, hazardous) == order


@given(
    step_rows("unit", st.just(("part", {})), st.fixed_dictionaries({"tool": st.sampled_from(["", "saw", "key"])}), 7),
    st.data(),
)
def test_any_order_can_be_followed(steps, data):
    [sheet] = takeapart.read({"steps": steps}).sheets
    possible = Precedence.of(sheet).order()
    hazardous = data.draw(st.frozensets(st.sampled_from(possible)))
    order = WorkOrder(sheet, hazardous).of(possible)
    assert sorted(order) == sorted(possible)
    for place, step in enumerate(order):
        assert all(set(group) & set(order[:place]) for group in sheet.steps[step].after)
