"""Where to look from, so that both the piece and its seat are seen."""

import math

import numpy as np

from takeapart.arrays import Floats
from takeapart.report.step_pictures.camera import Camera, axes_facing
from takeapart.report.step_pictures.depth_buffer import NOTHING, DepthBuffer
from takeapart.report.step_pictures.meshes import Meshes
from takeapart.report.step_pictures.pull import Pull

PIXELS = 96  # Across the buffer in which a view is tried.
FROM_ABOVE = 0.15  # Added to the merit of such a view, as it is how work lies on a bench.
END_ON = 0.81  # A move that is more towards the eye than this hardly shows.
ENOUGH = 0.7  # A view that shows this share of the seat that the best one shows is as good.
STEADY = 0.4  # A new view must have this much more merit than the last, since the reader has to find their bearings.


def _view(round_by: float, up_by: float) -> Floats:
    turn, tilt = math.radians(round_by), math.radians(up_by)
    return axes_facing(np.array([math.cos(turn) * math.cos(tilt), math.sin(turn) * math.cos(tilt), math.sin(tilt)]))


# Not at 45 degrees, where the edges of a box fall on each other. The steep ones look into a housing.
VIEWS = [_view(round_by, up_by) for up_by in (28, -28, 54, -54) for round_by in (-52, -128, 52, 128)]


def best_view(meshes: Meshes, pull: Pull, last: Floats | None) -> Floats:
    if meshes.size(pull.off) > 1.2 * meshes.size(pull.rest):  # Then the seat is in the piece, as in a housing.
        pull = Pull(pull.rest, pull.off, -pull.way, pull.travel)
    if last is not None and abs(last[2] @ pull.way) <= END_ON:
        piece, seat = _in_sight(meshes, pull, last)
        if piece > 0.95 and seat > 0.5:  # Good enough to spare trying the others.
            return last
    pieces, seats = np.array([_in_sight(meshes, pull, axes) for axes in VIEWS]).T
    merit = 1.5 * pieces + np.minimum(1, seats / max(ENOUGH * seats.max(), 0.05))
    for number, axes in enumerate(VIEWS):
        end_on = max(0.0, abs(float(axes[2] @ pull.way)) - END_ON)
        merit[number] += FROM_ABOVE * (axes[2, 2] > 0) + STEADY * (axes is last) - 8 * end_on - 0.025 * number
    return VIEWS[int(merit.argmax())]


def swept(meshes: Meshes, pull: Pull, axes: Floats) -> tuple[Floats, Floats]:
    """The box that holds the piece both before and after its move."""
    (low, high), moved = meshes.box(pull.off, axes), axes @ pull.moved
    return low + np.minimum(moved, 0), high + np.maximum(moved, 0)


def _in_sight(meshes: Meshes, pull: Pull, axes: Floats) -> tuple[float, float]:
    """The share of the moved piece that is seen, and how much it has uncovered, as a share of its own size."""
    camera = Camera.around(axes, *swept(meshes, pull, axes), PIXELS, PIXELS)
    rest, before = DepthBuffer(meshes, camera).draw(pull.rest), DepthBuffer(meshes, camera).draw(pull.off)
    after = DepthBuffer(meshes, camera).draw(pull.off, pull.moved)
    uncovered = (rest.part != NOTHING) & (before.near > rest.near) & (rest.near > after.near)
    size = max(1, np.sum(after.part != NOTHING))
    return float(np.sum(after.near > rest.near) / size), float(uncovered.sum() / size)
