"""What a step's picture shows, and where."""

import numpy as np
import pytest
from shapes import black, blue, box, grey, lightness, middle, pixels, together

from takeapart.report.step_pictures.camera import Camera, axes_facing
from takeapart.report.step_pictures.depth_buffer import NOTHING, DepthBuffer
from takeapart.report.step_pictures.meshes import Meshes
from takeapart.report.step_pictures.picture import CLOSE_UP, HEIGHT, WIDTH, StepPictures
from takeapart.report.step_pictures.pull import pull
from takeapart.tables.cells.directions import unit_vector

BASE, BLOCK = box((0, 0, 0), (100, 80, 20)), box((35, 25, 20), (65, 55, 40))


def drawn(parts, directions=("+z",), rest=None):
    """The first part comes off."""
    return pixels(StepPictures(Meshes(parts)).draw([0], rest or range(1, len(parts)), directions))


def test_the_piece_is_pulled_out_above_the_rest_with_an_arrow_ahead():
    picture = drawn([BLOCK, BASE])
    assert picture.shape == (HEIGHT, WIDTH, 3)
    arrow, piece, rest = (middle(mask(picture)) for mask in (black, blue, grey))
    assert arrow[1] < piece[1] < rest[1]
    assert arrow[0] == pytest.approx(piece[0], abs=3)
    assert all((edge == 255).all() for edge in (picture[0], picture[-1], picture[:, 0], picture[:, -1]))


@pytest.mark.parametrize(
    ("direction", "way"),
    [("+x", (1, 0, 0)), ("-x", (-1, 0, 0)), ("-y", (0, -1, 0)), ("-(0.6 0 -0.8)", (-0.6, 0, 0.8))],
)
def test_it_moves_in_the_direction_given(direction, way):
    pictures = StepPictures(Meshes([BLOCK, BASE]))
    picture = pixels(pictures.draw([0], [1], [direction]))
    was = pictures.camera.seen(np.array([0.0, 0.0, 10.0]))[:2]  # The block's middle, from that of the model.
    expected = pictures.camera.axes[:2] @ way
    for moved in middle(blue(picture)) - was, middle(black(picture)) - middle(blue(picture)):
        assert moved / np.linalg.norm(moved) == pytest.approx(expected / np.linalg.norm(expected), abs=0.06)


def test_in_black_and_white_the_piece_is_darker_than_all_the_rest():
    picture = drawn([BLOCK, BASE])
    piece, rest = (lightness(picture)[mask(picture)] for mask in (blue, grey))
    assert np.percentile(rest, 2) - np.percentile(piece, 98) > 25
    for tones in piece, rest:  # Each of a box's three faces has its own.
        assert np.sum(np.unique(tones, return_counts=True)[1] > 0.08 * len(tones)) == 3


def test_a_step_between_faces_of_one_tone_is_outlined():
    stairs = together(BASE, box((0, 0, 20), (100, 40, 30)))
    pictures = StepPictures(Meshes([box((40, 10, 30), (60, 30, 40)), stairs]))
    picture = pixels(pictures.draw([0], [1], ["+z"]))

    def darkest(*place):
        column, row = pictures.camera.seen(np.array(place) - [50, 40, 20])[:2].astype(int)
        return lightness(picture)[row - 2 : row + 3, column - 2 : column + 3].min()

    assert darkest(90, 40, 30) < 130 < 200 < darkest(90, 20, 30) == darkest(90, 70, 20)


def test_parts_that_are_gone_are_not_drawn():
    gone = box((-50, -50, -50), (150, 130, 90))
    assert (drawn([BLOCK, BASE, gone], rest=[1]) == drawn([BLOCK, BASE])).mean() > 0.999


def test_a_piece_underneath_is_seen_from_below():
    pictures = StepPictures(Meshes([box((45, 35, -5), (55, 45, 0)), BASE]))
    assert blue(pixels(pictures.draw([0], [1], ["-z"]))).sum() > 1000
    assert pictures.camera.axes[2, 2] < 0


def test_the_rest_stays_put_from_step_to_step():
    pegs = [box((x, 30, 20), (x + 12, 42, 35)) for x in (20, 45, 70)]
    pictures = StepPictures(Meshes([*pegs, BASE]))
    bottoms = [pixels(pictures.draw([k], range(k + 1, 4), ["+z"]))[-150:] for k in range(3)]
    assert grey(bottoms[0]).any() and all((bottom == bottoms[0]).all() for bottom in bottoms)


def test_a_tiny_screw_is_also_shown_close_up():
    picture = drawn([box((20, 20, 20), (20.6, 20.6, 21.5)), BASE])
    assert blue(picture)[:, -CLOSE_UP:].sum() > 500
    assert (picture[:, :-CLOSE_UP, 2] - picture[:, :-CLOSE_UP, 0] > 60).any()


def test_of_the_free_directions_it_takes_one_with_nothing_in_the_way():
    sleeve = together(box((0, 0, 0), (60, 5, 30)), box((0, 25, 0), (60, 30, 30)), box((0, 5, 0), (60, 25, 5)))
    sleeve = together(sleeve, box((0, 5, 25), (60, 25, 30)), box((55, 5, 5), (60, 25, 25)))
    meshes, off, rest = Meshes([box((10, 5, 5), (55, 25, 25)), sleeve]), np.array([0]), np.array([1])
    found = pull(meshes, off, rest, ())
    assert found.way.tolist() == [-1, 0, 0] and found.travel > 55
    assert pull(meshes, off, rest, ["+up", "-y"]).way.tolist() == [0, -1, 0]


@pytest.mark.parametrize("direction", ["+up", "-xy", "+(0 0 0)", "+(1 2)", "+(nan 0 1)"])
def test_a_word_for_a_direction_leaves_the_piece_in_place_with_no_arrow(direction):
    assert unit_vector(direction) is None
    picture = drawn([BLOCK, BASE], [direction])
    assert blue(picture).any() and not black(picture).any()


def test_a_piece_left_in_place_shows_through_the_rest():
    picture = drawn([box((35, 25, 5), (65, 55, 15)), BASE], ["+up"])
    assert np.sum(picture[..., 2] - picture[..., 0] > 25) > 5000


@pytest.mark.parametrize(
    "changed",
    [
        lambda vertices, triangles: (vertices + 1e7, triangles),
        lambda vertices, triangles: (vertices * 1e-3, triangles),
        lambda vertices, triangles: (vertices, triangles[:, ::-1]),
        lambda vertices, triangles: (vertices, np.vstack([triangles, [[0, 0, 0], [0, 1, 1]]])),
    ],
    ids=["far away", "tiny", "inside out", "triangles of no area"],
)
def test_an_awkward_mesh_gives_the_same_picture(changed):
    difference = drawn([changed(*BLOCK), changed(*BASE)]) - drawn([BLOCK, BASE])
    assert np.mean(abs(difference) > 12) < 0.002


def test_the_nearest_part_is_seen_in_whichever_order_they_are_drawn():
    meshes, axes = Meshes([BLOCK, BASE]), axes_facing(np.array([0.0, 0.0, 1.0]))
    camera = Camera.around(axes, *meshes.box(np.array([0, 1]), axes), 104, 84, 2)
    expected = np.full((84, 104), NOTHING)
    expected[2:82, 2:102], expected[27:57, 37:67] = 1, 0
    for order in [0, 1], [1, 0]:
        assert (DepthBuffer(meshes, camera).draw(np.array(order)).part == expected).all()


def test_with_no_blocks_a_slanted_pin_comes_out_along_its_hole():
    turn = np.array([[0.8, 0, 0.6], [0, 1, 0], [-0.6, 0, 0.8]])
    walls = box((-30, -30, 0), (-4, 30, 40)), box((4, -30, 0), (30, 30, 40)), box((-30, -30, -9), (30, 30, 0))
    holder = together(*walls, box((-4, -30, 0), (4, -3, 40)), box((-4, 3, 0), (4, 30, 40)))
    meshes = Meshes([(points @ turn.T, triangles) for points, triangles in (box((-4, -3, 0), (4, 3, 50)), holder)])
    assert pull(meshes, np.array([0]), np.array([1]), ()).way == pytest.approx(turn[:, 2], abs=1e-4)


def test_a_housing_that_comes_off_is_seen_into_and_what_it_held_stays_grey():
    walls = box((0, 0, 0), (5, 80, 40)), box((95, 0, 0), (100, 80, 40)), box((5, 0, 0), (95, 5, 40))
    housing = together(*walls, box((5, 75, 0), (95, 80, 40)), box((5, 5, 0), (95, 75, 20)))
    pictures = StepPictures(Meshes([housing, BLOCK]))
    assert grey(pixels(pictures.draw([0], [1], ["-z"]))).sum() > 5000
    assert pictures.camera.axes[2, 2] > 0
