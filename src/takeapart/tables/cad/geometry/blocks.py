"""Which solid is in the way of which, found by casting lines along a direction.

B blocks A where a whole disc of lines meets B both starting and ending further along than A. Threads and press fits are
modelled as overlaps, and this rule lets them slide.
"""

from collections.abc import Sequence

import numpy as np

from takeapart.arrays import Floats, Ints, offsets
from takeapart.tables.cad.geometry.loops import View, cells_covered, widest_disc
from takeapart.tables.cad.solids import Solid

# In mm. The first is wider than any sliver between two meshes of one surface. The others tell ledges from walls.
RADII = np.array([0.03, 0.25, 0.5])
_EDGE_ON = 1e-4
_SQUARE = (np.stack(np.meshgrid(*[np.arange(16)] * 2), axis=2).reshape(-1, 2) + np.array([0.47, 0.53])) / 16


def blocks_along(direction: Floats, solids: Sequence[Solid], across: Sequence[Ints]) -> Ints:
    """For each part and blocker, how many of RADII fit where they meet. `across` has each solid's `neighbours`."""
    side = np.cross(direction, np.eye(3)[np.abs(direction).argmin()])
    side /= np.linalg.norm(side)
    frame = np.array([side, np.cross(direction, side), direction])
    points = [solid.vertices @ frame.T for solid in solids]
    low, high = (np.array([pick(own, axis=0) for own in points]) for pick in (np.min, np.max))
    boxes = np.stack([np.maximum(low[:, None], low), np.minimum(high[:, None], high)], axis=2)[..., :2].copy()
    may_block = (boxes[:, :, 1] - boxes[:, :, 0] > 2 * RADII[0]).all(axis=2) & (high[:, 2] > low[:, None, 2])
    np.fill_diagonal(may_block, False)
    involved = np.flatnonzero(may_block.any(axis=0) | may_block.any(axis=1)).tolist()
    seen = {part: _seen(points[part][solids[part].triangles], across[part]) for part in involved}
    widths = np.zeros(may_block.shape, np.int8)
    for part, blocker in np.argwhere(may_block).tolist():
        (mine, my_rim), (theirs, their_rim), box = seen[part], seen[blocker], boxes[part, blocker]
        found = 0
        # A grid finds a wide block at once. A narrow one lies along the rim of one of the two.
        for centres in (box[0] + _SQUARE * (box[1] - box[0]), my_rim, their_rim):
            found = widest_disc(mine, theirs, centres, box, RADII, found)
        widths[part, blocker] = found
    return widths


def _seen(corners: Floats, across: Ints) -> tuple[View, Floats]:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = np.sign(normals[:, 2]) * (np.abs(normals[:, 2]) > _EDGE_ON * np.linalg.norm(normals, axis=1) + 1e-12)
    is_rim = (facing > 0)[:, None] & ((across < 0) | (facing[across] <= 0))
    rim = _inside_rim(corners[is_rim][:, :2], np.roll(corners, -1, axis=1)[is_rim][:, :2])
    low, size = corners.min(axis=(0, 1))[:2], np.ptp(corners, axis=(0, 1))[:2]
    corners, area = corners[facing != 0], normals[facing != 0, 2]
    one, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    inverse = np.column_stack([other[:, 1], -other[:, 0], -one[:, 1], one[:, 0]]) / area[:, None]
    rows = np.column_stack([corners[:, 0], inverse, one[:, 2], other[:, 2], area])
    side = int(np.clip(np.sqrt(len(rows)), 4, 256))
    scale = side / (size + 1e-6)
    cells, triangles = cells_covered(np.ascontiguousarray((corners[:, :, :2] - low) * scale), side)
    first = offsets(np.bincount(cells, minlength=side * side))
    listed = triangles[np.argsort(cells.astype(np.uint16), kind="stable")]
    return (np.ascontiguousarray(rows), first, listed, np.array([*low, *scale, side])), rim


def _inside_rim(starts: Floats, ends: Floats) -> Floats:
    """Centres for discs of each size that lie just inside these edges, which have the solid on their left."""
    ways = ends - starts
    lengths = np.linalg.norm(ways, axis=1)
    counts = np.ceil(lengths / max(0.5, lengths.sum() / 1000)).astype(np.int64)
    edge = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(edge)) - offsets(counts)[edge] + 0.5) / counts[edge]
    on_rim, left = starts[edge] + share[:, None] * ways[edge], ways[edge, ::-1] * [-1, 1] / lengths[edge, None]
    return np.ascontiguousarray(np.concatenate([on_rim + (radius + 0.01) * left for radius in RADII[::-1]]))
