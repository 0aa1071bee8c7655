"""Which way, and how far, a picture pulls a piece out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.report.step_pictures.camera import Camera, axes_facing
from takeapart.report.step_pictures.depth_buffer import NOTHING, DepthBuffer
from takeapart.report.step_pictures.meshes import Meshes
from takeapart.tables.cells.directions import unit_vector

EVERY_WAY = ("+z", "-y", "+x", "+y", "-x", "-z")
PIXELS = 48  # Across the buffer in which a way is tried.


class Pull(NamedTuple):
    off: Ints  # The parts that move,
    rest: Ints  # and those that stay.
    way: Floats  # Zero where it is not known.
    travel: float

    @property
    def moved(self) -> Floats:
        return self.way * self.travel


def pull(meshes: Meshes, off: Ints, rest: Ints, directions: Sequence[str]) -> Pull:
    """Along the free direction in which the piece is soonest clear. With no blocks, none is given and all are free."""
    ways = [np.array(way) for way in map(unit_vector, directions or EVERY_WAY) if way]
    tried = [_tried(meshes, off, rest, way) for way in ways]
    if not directions:
        slanted = [sign * axis for axis in meshes.own_axes(off) if abs(axis).max() < 0.999 for sign in (1, -1)]
        # A round part has many axes across it, and none is better than those of the model.
        tried += [(figure + 0.2, one) for figure, one in (_tried(meshes, off, rest, way) for way in slanted)]
    return min(tried, key=lambda one: one[0])[1] if tried else Pull(off, rest, np.zeros(3), 0.0)


def _tried(meshes: Meshes, off: Ints, rest: Ints, way: Floats) -> tuple[float, Pull]:
    """Looks back along the way, at the piece and what is round it. The less the figure, the more natural the way."""
    axes, own, whole = axes_facing(way), meshes.size(off), meshes.size(np.r_[off, rest])
    low, high = meshes.box(off, axes)
    camera = Camera.around(axes, low - 0.1 * own, high + 0.1 * own, PIXELS, PIXELS)
    others, back = DepthBuffer(meshes, camera).draw(rest), DepthBuffer(meshes, camera.from_behind()).draw(off)
    covers = back.part != NOTHING
    in_the_way = np.sum(covers & (others.near > 0.5 - back.near)) / max(1, covers.sum())
    clear = max(0.0, (float(others.near.max()) - camera.pixels(low)[2]) / camera.scale)
    # A wide piece hides its seat unless it is lifted further.
    gap = max(0.5 * float(np.min((high - low)[:2])), min(0.12 * whole, 1.2 * own))
    return 10 * in_the_way + clear / own - 0.05 * way[2], Pull(off, rest, way, clear + gap)
