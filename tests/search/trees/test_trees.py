"""Joints products with no listed graph. The engine "unlisted" sends the other property tests this way too."""

import math
from dataclasses import replace
from functools import cache
from random import Random

import families
import numpy as np
import pytest
from contract import splits
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from problems import joint_rows
from samples import rows

import takeapart
from takeapart.clock import Clock
from takeapart.decisions import Decisions, Move, Teardown
from takeapart.graph.cache import GraphCache
from takeapart.graph.joints.unlisted import unlisted_products
from takeapart.ledger.bench import Bench
from takeapart.ledger.replay import replay
from takeapart.search.trees.best_first import BestFirst
from takeapart.search.trees.unit_program import UnitProgram


@st.composite
def products(draw, most_parts=7, work=None):
    """With order, blocks, named subassemblies and hazards."""
    parts, joints, blocks = draw(joint_rows(most_parts=most_parts, work=work))
    some = st.frozensets(st.sampled_from(parts), min_size=2, max_size=max(2, len(parts) - 1))
    named = draw(st.lists(some, max_size=3, unique=True)) if len(parts) > 2 else []
    tables = {
        "joints": joints,
        "blocks": blocks,
        "parts": [{"product": "unit", "parts": "; ".join(sorted(own)), "item": f"m{k}"} for k, own in enumerate(named)],
        "items": [{"item": part, "hazardous": "yes"} for part in parts if not draw(st.integers(0, 11))],
    }
    try:
        takeapart.read(tables := {name: own for name, own in tables.items() if own})
    except takeapart.InputError:
        assume(False)  # A named subassembly that does not hold together.
    return tables, [*parts, *(f"m{k}" for k in range(len(named)))]


def unlisted(problem):
    [product] = unlisted_products(GraphCache(1).network(problem)) or [None]
    assume(product)
    return product


def outcomes(tables):
    """Every set of pieces that a unit can end as, by plain enumeration."""
    graph = splits(tables["joints"], tables.get("blocks", ()))
    named = {frozenset(row["parts"].split("; ")) for row in tables.get("parts", ())}
    hazards = {row["item"] for row in tables.get("items", ())}

    @cache
    def ends(piece):
        left = {frozenset([piece])} if len(piece) == 1 or piece in named or not piece & hazards else set()
        return left | {one | other for (a, b), _ in graph[piece] for one in ends(a) for other in ends(b)}

    return ends(max(graph, key=len))


def pieces_of(product, tree):
    left = {(1 << len(product.assembly.parts)) - 1, *(half for split in tree.splits for half in split)}
    left -= {one | other for one, other in tree.splits}
    return frozenset(frozenset(n for k, n in enumerate(product.assembly.parts) if piece >> k & 1) for piece in left)


@pytest.mark.parametrize("compiled", [False, True])
@settings(max_examples=150)
@given(products(), st.randoms(use_true_random=True))
def test_every_tree_is_found_once_and_no_bound_passes_one(monkeypatch, compiled, product_tables, random):
    monkeypatch.setattr("takeapart.kernel.Kernel.sized", lambda k, _: k.compiled if compiled else k.interpreted)
    problem = takeapart.read(tables := product_tables[0])
    product, bench = unlisted(problem), Bench(problem)
    cost = [random.randint(0, 5) for _ in range(product.links)] + [random.randint(-12, 4) for _ in product.items]
    search, found = BestFirst(UnitProgram(product, Clock()), np.array(cost, float)), []
    while True:
        bound = search.bound
        if not (tree := search.next(math.inf, 10_000)):
            break
        found.append((bound, search.cost_of(tree), pieces_of(product, tree)))
        bench.work(Teardown("unit", 1, 0, "joints", product.moves_of(tree)))
    assert (len(found), {pieces for *_, pieces in found}, search.bound) == (
        len(outcomes(tables)),
        outcomes(tables),
        math.inf,
    )
    for number, (bound, _, _) in enumerate(found):
        assert bound <= min(cost for _, cost, _ in found[number:]) + 1e-9


def with_orders(tables, items, draw):
    terms = st.fixed_dictionaries({"quantity": st.integers(1, 3)}, optional={"penalty": st.integers(0, 20)})
    wanted = draw(st.dictionaries(st.sampled_from(items), terms, min_size=1, max_size=4))
    demand = [{"item": item} | own for item, own in wanted.items()]
    return tables | {"demand": demand, "supply": [{"item": "unit", "quantity": draw(st.integers(1, 4))}]}


@settings(max_examples=120)
@given(products(6), st.data())
def test_the_plan_is_that_of_the_listed_graph(product_tables, data):
    problem = takeapart.read(with_orders(*product_tables, data.draw))
    plan, listed = takeapart.solve(problem, gap=0, max_operations=1), takeapart.solve(problem, gap=0)
    assert (plan.status, plan.units_short, plan.shortage_proven) == (listed.status, listed.units_short, True)
    assert (plan.net_cost, plan.bound) == pytest.approx((listed.net_cost, listed.net_cost), abs=1e-5)
    assert {*plan.warnings} <= {*listed.warnings}


@settings(max_examples=80)
@given(products(6, st.just({})), st.data())
def test_free_work_is_done_only_where_it_is_of_use(product_tables, data):
    """No unit's last split on any of its pieces can be left out."""
    problem = takeapart.read(with_orders(*product_tables, data.draw))
    plan = takeapart.solve(problem, gap=0, max_operations=1)
    batches = [
        Teardown("unit", b.count, 0, "joints", tuple(Move(parts=t.parts) for t in b.tasks)) for b in plan.batches
    ]
    delivered = tuple(row.amount for row in plan.deliveries)
    assert replay(problem, Decisions(tuple(batches), (0,), delivered)).net_cost == plan.net_cost
    for number, batch in enumerate(batches):
        others = [
            *batches[:number],
            *batches[number + 1 :],
            *[replace(batch, amount=batch.amount - 1)] * (batch.amount > 1),
        ]
        for at in range(len(batch.moves)):
            less = replace(batch, amount=1, moves=batch.moves[:at] + batch.moves[at + 1 :])
            with pytest.raises(takeapart.PlanError):
                replay(problem, Decisions((*others, less), (0,), delivered))


@pytest.mark.parametrize("seed", range(4))
def test_small_machines_get_the_optimum_of_their_listed_graph(seed):
    random = Random(seed)
    joints, blocks, loose = families.machine(random, "machine", 14)
    demand = [{"item": part, "quantity": random.randint(1, 9), "penalty": random.randint(5, 40)} for part in loose]
    tables = {
        "joints": joints,
        "blocks": blocks,
        "demand": demand,
        "resources": rows("resource,minutes,rate\nbench,200,36"),
    }
    problem = takeapart.read(tables, supply={"machine": 10})
    plan, listed = takeapart.solve(problem, max_operations=1), takeapart.solve(problem)
    assert plan.bound - 1e-6 <= listed.net_cost == pytest.approx(plan.net_cost, rel=1e-4)


def test_a_pin_that_holds_two_loose_plates_stays_in(monkeypatch):
    """Cores allow the pin out, but the plates would fall apart, and each half of a split must hold together."""
    stops = [("left", "pin"), ("left", "right")]
    tables = {
        "joints": rows("product,joint,part_a,part_b,cost\nhinge,a,pin,left,1\nhinge,b,pin,right,1"),
        "blocks": [
            {"product": "hinge", "part": a, "blocker": b, "direction": way} for a, b in stops for way in ("+y", "-y")
        ]
        + rows(
            "product,part,blocker,direction\nhinge,right,pin,+y\nhinge,right,pin,-y\nhinge,left,right,+x\nhinge,left,right,-x"
        ),
        "items": rows("item,value\npin,50"),
    }
    problem = takeapart.read(tables, supply={"hinge": 1})
    monkeypatch.setattr("takeapart.graph.cache.worth_listing", lambda parts: -1)
    plan = takeapart.solve(problem, gap=0)
    assert (plan.status, plan.net_cost) == ("optimal", 0)


def test_a_search_that_gives_up_claims_no_proof(monkeypatch):
    monkeypatch.setattr("takeapart.graph.joints.sequence.Sequencer.greedily", lambda self: ([], [self.all]))
    monkeypatch.setattr("takeapart.graph.joints.sequence.TRIES", -1)
    tables = {
        "joints": rows("product,joint,part_a,part_b,cost\nbox,a,lid,tray,1\nbox,b,tray,gem,1"),
        "items": rows("item,value\ngem,9"),
    }
    plan = takeapart.solve(takeapart.read(tables, supply={"box": 2}), max_operations=1)
    assert (plan.status, plan.net_cost, plan.bound) == ("feasible", 0, pytest.approx(-16))


def test_pricing_that_is_cut_short_still_gives_a_true_bound(monkeypatch):
    random = Random(5)
    joints, blocks, loose = families.machine(random, "machine", 14)
    demand = [{"item": part, "quantity": random.randint(1, 9), "penalty": 40} for part in loose]
    problem = takeapart.read(
        {"joints": joints, "blocks": blocks, "demand": demand, "resources": rows("resource,rate\nbench,36")},
        supply={"machine": 10},
    )
    best = takeapart.solve(problem).net_cost
    monkeypatch.setattr("takeapart.search.relaxation.PRICING", 0.0)
    monkeypatch.setattr("takeapart.search.proof.MORE_TREES", 0)
    plan = takeapart.solve(problem, max_operations=1)
    assert plan.status == "feasible"
    assert plan.bound < best <= plan.net_cost
