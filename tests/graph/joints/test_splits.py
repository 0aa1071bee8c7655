from itertools import combinations
from math import comb
from random import Random

import families
import pytest
from contract import splits
from hypothesis import given, settings
from problems import CASES, joint_rows

import takeapart
from takeapart.graph.andor import and_or_graph
from takeapart.graph.joints import splits as generator
from takeapart.graph.joints.structure import Structure, surely_exceeds


def joined(pairs, **tables):
    joints = [
        {"product": "unit", "joint": f"{a}-{b}", "part_a": f"p{a}", "part_b": f"p{b}", "cost": 1} for a, b in pairs
    ]
    return {"joints": joints, **tables}


def counts(tables, **options):
    graph = and_or_graph(takeapart.read(tables), **options)
    return graph.subassemblies, graph.operations


@pytest.mark.parametrize("compiled", [False, True])
@settings(max_examples=200)
@given(joint_rows(most_parts=7))
def test_equals_naive_enumeration(compiled, rows):
    _, joints, blocks = rows
    (assembly,) = takeapart.read({"joints": joints} | ({"blocks": blocks} if blocks else {})).assemblies
    found = generator._search(Structure.of(assembly), 10_000, compiled, lambda: None)
    pieces = [frozenset(assembly.parts[part] for part in found.parts(k)) for k in range(len(found.words))]
    made = [frozenset({pieces[a], pieces[b]}) for a, b in found.halves]
    naive = splits(joints, blocks)
    assert not surely_exceeds(Structure.of(assembly), len(made))
    assert not compiled or generator._search(Structure.of(assembly), max(1, len(made)), compiled, lambda: None)
    assert len(pieces) == len(naive)
    assert set(pieces) == set(naive)
    assert len(made) == len(set(made))
    assert set(made) == {frozenset(halves) for ways in naive.values() for halves, _ in ways}


def test_pen():
    assert counts(CASES / "pen") == (15, 13)


@pytest.mark.parametrize("n", [2, 5, 11])
def test_all_parts_touch(n):
    assert counts(joined(combinations(range(n), 2))) == (2**n - 1, (3**n - 2 ** (n + 1) + 1) // 2)


@pytest.mark.parametrize("n", [64, 65, 100])
def test_chain(n):
    assert counts(joined((k, k + 1) for k in range(n - 1))) == (n * (n + 1) // 2, comb(n + 1, 3))


def test_blocks_keep_the_search_as_small_as_the_graph():
    """Forty parts that all touch have 2^39 cuts, but a stack in a tube parts only between two layers."""
    n = 40
    blocks = [
        {"product": "unit", "part": f"p{a}", "blocker": f"p{b}", "direction": "+z"}
        for a, b in combinations(range(n), 2)
    ]
    assert counts(joined(combinations(range(n), 2), blocks=blocks)) == (n * (n + 1) // 2, comb(n + 1, 3))


def test_order_keeps_the_search_as_small_as_the_graph():
    tables = joined((0, k) for k in range(1, 50))
    for earlier, later in zip(tables["joints"], tables["joints"][1:], strict=False):
        later["after"] = earlier["joint"]
    assert counts(tables) == (99, 49)


def test_a_graph_at_the_limit_is_built_and_one_past_it_refused():
    assert counts(CASES / "pen", max_operations=13) == (15, 13)
    with pytest.raises(takeapart.InputError, match=r"(?s)row 2.*12 operations.*blocks.*fasteners.*steps.*--max-op"):
        counts(CASES / "pen", max_operations=12)


def test_a_star_is_refused_before_it_is_searched():
    with pytest.raises(takeapart.InputError, match="20,000,000"):
        counts(joined((0, k) for k in range(1, 200)))


def test_a_bolted_cover_is_refused_before_it_is_searched(monkeypatch):
    monkeypatch.delattr(generator, "_search")
    with pytest.raises(takeapart.InputError, match="The exact method plans it"):
        counts(families.works(Random(1), 1))


def test_names_are_readable_unique_and_free_of_row_order():
    tables = joined([(1, 2), (2, 10), (10, 3), (3, 1)])
    names = [operation.name for operation in and_or_graph(takeapart.read(tables))]
    tables["joints"].reverse()
    assert sorted(names) == sorted({operation.name for operation in and_or_graph(takeapart.read(tables))})
    assert {"take p1 + p2 off unit", "take p10 off unit without p2", "take p2 off unit (p2, p10)"} <= set(names)


def test_a_part_that_never_comes_free_gets_a_warning():
    blocks = [{"product": "unit", "part": "p0", "blocker": "p1", "direction": way} for way in ("+x", "-x")]
    graph = and_or_graph(takeapart.read(joined([(0, 1), (1, 2)], blocks=blocks)))
    assert (graph.subassemblies, graph.operations) == (3, 1)
    assert [warning.message[:23] for warning in graph.warnings] == [
        '"p0" never comes free o',
        '"p1" never comes free o',
    ]
