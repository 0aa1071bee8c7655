"""Small assemblies whose joints and blocks can be told by eye."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from step_files import EXAMPLE, Circle, Placed, Product, gearbox, hexagon, part, rectangle, ring, write
from teardowns import left_whole

import takeapart
from takeapart.tables.cad.geometry.blocks import blocks_along
from takeapart.tables.cad.geometry.contacts import Gaps
from takeapart.tables.cad.meshes import neighbours
from takeapart.tables.cad.solids import Solid, read_solids


@pytest.fixture
def read(tmp_path):
    def reading(*placed, **options):
        problem = takeapart.read(write(Product("unit", placed=list(placed)), tmp_path / "unit.step", **options))
        return problem.assemblies[0], " ".join(warning.message for warning in problem.warnings)

    return reading


def blocks(assembly):
    return {(assembly.parts[one.part], assembly.parts[one.blocker], one.axis) for one in assembly.blocks}


def joints(assembly):
    return {joint.name: joint.minutes for joint in assembly.joints}


def test_the_example_is_what_its_script_writes(tmp_path):
    assert write(gearbox(), tmp_path / "gearbox.step").read_bytes() == EXAMPLE.read_bytes()


def test_the_gearbox_has_its_items_and_comes_fully_apart():
    [assembly] = takeapart.read(EXAMPLE).assemblies
    items = Counter(piece.item for piece in assembly.pieces if len(piece.parts) == 1)
    assert (assembly.product, len(assembly.parts)) == ("gearbox", 17)
    assert {item: count for item, count in items.items() if count > 1} == {"bearing": 4, "M6 bolt": 4, "seal": 2}
    groups = {one.item: {assembly.parts[k] for k in one.parts} for one in assembly.pieces if len(one.parts) > 1}
    assert groups["input unit"] == {"input shaft", "pinion", "lower input bearing", "upper input bearing"}
    assert left_whole(assembly) == []
    assert all(joint.guessed for joint in assembly.joints)


def test_the_bolts_come_out_before_the_cover_comes_off():
    plan = takeapart.solve(takeapart.read(EXAMPLE, supply={"gearbox": 1}, demand={"cover": 1, "housing": 1}))
    undone = [joint for task in plan.batches[0].tasks for joint in task.joints]
    cover = next(k for k, joint in enumerate(undone) if {"cover", "gasket"} <= {*joint.split()} or "to gasket" in joint)
    assert (plan.status, sum("screw" in joint for joint in undone[: cover + 1])) == ("optimal", 4)


def test_inches_give_the_same_model(tmp_path):
    inches, mm = read_solids(write(gearbox(), tmp_path / "gearbox.step", inches=True)), read_solids(EXAMPLE)
    for one, other in zip(inches, mm, strict=True):
        assert one.vertices.max(axis=0) == pytest.approx(other.vertices.max(axis=0), abs=0.03)
    assert blocks(takeapart.read(tmp_path / "gearbox.step").assemblies[0]) == blocks(
        takeapart.read(EXAMPLE).assemblies[0]
    )


def test_a_bolt_that_overlaps_its_hole_slides_out_head_first(read):
    plate = part("plate", 0, (rectangle(30, 30), 10), holes=[(0, (Circle(2.5), 10))])
    assembly, warnings = read(Placed(plate), Placed(part("fastener", 2, (Circle(3), 10), (hexagon(10), 14))))
    assert {block for block in blocks(assembly) if block[2] == "z"} == {("plate", "fastener", "z")}
    assert joints(assembly) == {"plate to fastener (screw)": 0.5}
    assert "ledges" not in warnings


def test_a_nut_leaves_its_seat_as_it_is_turned_and_a_bolt_with_its_nut_is_no_item(read):
    plate = part("plate", 0, (rectangle(30, 30), 10), holes=[(0, (Circle(3.3), 10))])
    nut = part("nut", -5, (hexagon(10), 0), holes=[(-5, (Circle(3), 0))])
    pair = Product("fixing", placed=[Placed(part("bolt", -8, (Circle(3), 10), (hexagon(10), 14))), Placed(nut)])
    assembly, warnings = read(Placed(plate), Placed(pair))
    after = {joint.name: [assembly.joints[k].name for k in joint.after] for joint in assembly.joints if joint.after}
    assert after == {"bolt to nut (screw)": ["plate to nut (loose)"]}
    assert [piece.item for piece in assembly.pieces] == ["plate", "bolt", "nut"]
    assert 'cannot come off in one piece, and are no items: "fixing"' in warnings


def test_a_nut_that_the_bolt_must_leave_first_locks_nothing(read):
    block = part("block", 0, (rectangle(30, 30), 20), holes=[(0, (Circle(3.3), 5), (Circle(8), 10), (Circle(3.3), 20))])
    nut = part("nut", 5, (hexagon(10), 10), holes=[(5, (Circle(3), 10))])
    assembly, _ = read(Placed(block), Placed(part("bolt", 2, (Circle(3), 20), (hexagon(10), 24))), Placed(nut))
    assert left_whole(assembly) == [{"block", "nut"}]


def test_a_shaft_in_its_bore_is_a_press_fit_and_a_lid_is_loose(read):
    hub, lid = ring("hub", 10, 4, 10), part("lid", 10, (Circle(10), 12))
    assembly, _ = read(Placed(hub), Placed(part("shaft", -20, (Circle(4), 8))), Placed(lid))
    assert joints(assembly) == {"hub to shaft (press fit)": 1, "hub to lid (loose)": 0.1}


def test_a_slanted_pin_leaves_along_its_own_axis(read):
    slant = (0, 0.6, 0.8)
    bush, pin = part("bush", 0, (Circle(9), 30), holes=[(5, (Circle(4), 30))]), part("pin", 5, (Circle(4), 40))
    assembly, _ = read(Placed(bush, axis=slant), Placed(pin, axis=slant))
    along = {block for block in blocks(assembly) if block[2] == "(0 0.6 0.8)"}
    assert (along, len(blocks(assembly)), left_whole(assembly)) == ({("bush", "pin", "(0 0.6 0.8)")}, 7, [])


def test_a_part_that_touches_nothing_is_joined_to_the_nearest(read):
    washer = ring("washer", 6, 3, 1)
    assembly, warnings = read(*(Placed(washer, (0, 0, z), name) for name, z in (("a", 0), ("b", 1), ("c", 2.4))))
    assert list(joints(assembly)) == ["a to b (loose)", "b to c (near)"]
    assert 'joined by nearness, as nothing else would hold them: "b" and "c" (0.40 mm)' in warnings


@pytest.mark.parametrize(("ledge", "said", "left"), [(0.3, '"plug" past "cup" along +z', []), (3, "this core", [2])])
def test_a_narrow_ledge_gives_way_and_a_wide_one_makes_a_core(read, ledge, said, left):
    cup = part("cup", 0, (Circle(20), 14), holes=[(2, (Circle(10), 10), (Circle(10 - ledge), 14))])
    assembly, warnings = read(Placed(cup), Placed(part("plug", 2, (Circle(10), 10))))
    assert said in warnings
    assert [len(piece) for piece in left_whole(assembly)] == left


def test_one_name_for_two_shapes_is_two_items(read):
    small, large = ring("washer", 6, 3, 1), ring("washer", 8, 3, 1)
    assembly, _ = read(Placed(small), Placed(large, (0, 0, 1)), Placed(small, (0, 0, 2)))
    assert assembly.parts == ("washer 1", "washer 2", "washer 3")
    assert [piece.item for piece in assembly.pieces] == ["washer", "washer (2)", "washer"]


def test_the_solids_of_one_product_are_parts(tmp_path):
    solids = [*part("", 0, (Circle(5), 4)).solids, *part("", 4, (hexagon(6), 9)).solids]
    [assembly] = takeapart.read(write(Product("*1", solids), tmp_path / "toy.step")).assemblies
    assert [piece.item for piece in assembly.pieces] == ["toy shape 1", "toy shape 2"]


_CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)])
_SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
_TRIANGLES = np.array([corners for a, b, c, d in _SIDES for corners in ((a, b, c), (a, c, d))])
_BOXES = st.tuples(st.tuples(*[st.integers(0, 6)] * 3), st.tuples(*[st.integers(1, 4)] * 3))


@settings(max_examples=60)
@given(_BOXES, _BOXES)
def test_boxes_block_and_touch_as_their_corners_say(one, other):
    low, size = np.array([one, other], float).transpose(1, 0, 2)
    high, solids = low + size, [Solid("", low[k] + size[k] * _CORNERS, _TRIANGLES) for k in (0, 1)]
    overlap = high.min(axis=0) - low.max(axis=0)
    for axis in range(3):
        widths = blocks_along(np.eye(3)[axis], solids, [neighbours(_TRIANGLES)] * 2)
        in_line = (np.delete(overlap, axis) > 0).all()
        ahead = [in_line and low[b, axis] > low[a, axis] and high[b, axis] > high[a, axis] for a, b in ((0, 1), (1, 0))]
        assert [widths[0, 1] > 0, widths[1, 0] > 0] == ahead
    if overlap.min() <= 0:
        assert Gaps(solids).nearest([0], [1])[2] == pytest.approx(np.linalg.norm(overlap.clip(max=0)), abs=1e-6)
