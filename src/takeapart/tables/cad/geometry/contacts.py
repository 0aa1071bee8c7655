"""Which solids touch, and which are nearest where none do."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from takeapart.arrays import Floats
from takeapart.tables.cad.geometry.loops import LEAF, Tree, gap
from takeapart.tables.cad.solids import Solid

TOUCHING = 0.05  # In mm.


class Gaps:
    def __init__(self, solids: Sequence[Solid]) -> None:
        self._tree = cache(lambda part: _tree(solids[part]))
        low, high = (np.array([pick(solid.vertices, axis=0) for solid in solids]) for pick in (np.min, np.max))
        apart = np.maximum(low[:, None] - high, 0)
        self._at_least: Floats = np.linalg.norm(np.maximum(apart, apart.transpose(1, 0, 2)), axis=2)

    def touching(self) -> list[tuple[int, int]]:
        near = np.argwhere(np.triu(self._at_least <= TOUCHING, 1)).tolist()
        return [(a, b) for a, b in near if gap(self._tree(a), self._tree(b), TOUCHING, TOUCHING * 1.01) <= TOUCHING]

    def nearest(self, some: Sequence[int], others: Sequence[int]) -> tuple[int, int, float]:
        """One part of each group, and the gap between them."""
        bounds = self._at_least[np.ix_(some, others)]
        best = some[0], others[0], np.inf
        for at in np.argsort(bounds, axis=None, kind="stable").tolist():
            if bounds.flat[at] >= best[2]:
                break
            a, b = some[at // len(others)], others[at % len(others)]
            if (found := gap(self._tree(a), self._tree(b), 0.0, best[2])) < best[2] - 1e-6:
                best = a, b, found
        return best


def _tree(solid: Solid) -> Tree:
    corners = solid.vertices[solid.triangles]
    centres = corners.mean(axis=1) - solid.vertices.min(axis=0)
    places = (centres * (1023 / max(centres.max(), 1e-9))).astype(np.int64)
    # Morton's order, which keeps neighbours together.
    order = sum((places[:, k] >> bit & 1) << 3 * bit + k for bit in range(10) for k in range(3))
    corners = corners[np.argsort(order, kind="stable")]
    starts = np.arange(0, len(corners), LEAF)
    level = 1 << (len(starts) - 1).bit_length()
    boxes = np.tile(np.array([[np.inf], [-np.inf]]), (2 * level, 1, 3))
    boxes[level : level + len(starts), 0] = np.minimum.reduceat(corners.min(axis=1), starts)
    boxes[level : level + len(starts), 1] = np.maximum.reduceat(corners.max(axis=1), starts)
    while level := level // 2:
        below = boxes[2 * level : 4 * level].reshape(level, 4, 3)
        boxes[level : 2 * level, 0] = below[:, ::2].min(axis=1)
        boxes[level : 2 * level, 1] = below[:, 1::2].max(axis=1)
    return corners, boxes
