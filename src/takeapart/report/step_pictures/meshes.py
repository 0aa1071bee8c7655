"""A model's parts as one set of triangles, ready to be drawn."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from takeapart.arrays import Floats, Ints, offsets
from takeapart.kernel import Kernel

Singles = NDArray[np.float32]
CREASE = math.cos(math.radians(32))  # Faces that meet at a wider angle have an edge between them.
MOST_NEIGHBOURS = 64  # Of the faces round a vertex, since the middle of a fan can have thousands.


class Meshes:
    """The triangles of part k are `first[k]:first[k + 1]` of `corners` and `normals`."""

    def __init__(self, parts: Sequence[tuple[Floats, Ints]]) -> None:
        """Each part is its vertices and at least one triangle."""
        corners = np.concatenate([vertices[triangles] for vertices, triangles in parts])
        # A model may lie far from its origin, where single precision is coarse.
        middle = (corners.min(axis=(0, 1)) + corners.max(axis=(0, 1))) / 2
        self.corners: Singles = (corners - middle).astype(np.float32)
        self.first = offsets(np.array([len(triangles) for _, triangles in parts]))
        self.normals = np.concatenate([_normals(own) for own in np.split(self.corners, self.first[1:-1])])
        self._coordinates = np.ascontiguousarray(self.corners.reshape(-1, 3).T)
        self._extents: dict[bytes, tuple[Floats, Floats]] = {}

    def extents(self, axes: Floats) -> tuple[Floats, Floats]:
        """Where each part begins and ends along each of three axes."""
        if (key := axes.tobytes()) not in self._extents:
            x, y, z = self._coordinates  # A matrix product would start threads, which is slower on a busy machine.
            along, starts = np.array([a * x + b * y + c * z for a, b, c in axes.tolist()]), 3 * self.first[:-1]
            low, high = (end.reduceat(along, starts, axis=1).T.astype(float) for end in (np.minimum, np.maximum))
            self._extents[key] = low, high
        return self._extents[key]

    def box(self, parts: Ints, axes: Floats) -> tuple[Floats, Floats]:
        low, high = self.extents(axes)
        return low[parts].min(axis=0), high[parts].max(axis=0)

    def size(self, parts: Ints) -> float:
        low, high = self.box(parts, np.eye(3))
        return max(float(np.linalg.norm(high - low)), 1e-6)

    def own_axes(self, parts: Ints) -> Floats:
        """Three rows, among them the axis of a cylinder and the normal of a plate."""
        corners = np.concatenate([self.corners[self.first[k] : self.first[k + 1]] for k in parts]).astype(float)
        faces = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        axes: Floats = np.linalg.eigh(faces.T @ _unit(faces))[1].T
        return axes


def _normals(corners: Singles) -> Singles:
    """One for each corner of a part: smooth over a curved face, and sharp at a crease."""
    sides = np.roll(corners, -1, axis=1).astype(float) - corners
    faces = _unit(np.cross(sides[:, 0], sides[:, 1]))
    sides = _unit(sides)
    angles = np.arccos(np.clip(-np.einsum("tcx,tcx->tc", sides, np.roll(sides, 1, axis=1)), -1, 1))
    # Corners at one place are one vertex, whether or not the mesh says so.
    places = corners.reshape(-1, 3)
    order = np.lexsort(places.T)
    starts = np.flatnonzero(np.r_[True, np.diff(places[order], axis=0).any(axis=1), True])
    normals = np.zeros((len(order), 3))
    _add_neighbours.compiled(faces, angles.ravel(), order, starts, normals)
    return _unit(normals).reshape(-1, 3, 3).astype(np.float32)


def _unit(vectors: Floats) -> Floats:
    unit: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)
    return unit


@Kernel
def _add_neighbours(faces: Floats, angles: Floats, order: Ints, starts: Ints, normals: Floats) -> None:
    for vertex in range(len(starts) - 1):
        for one in range(starts[vertex], starts[vertex + 1]):
            corner, a = order[one], order[one] // 3
            last = min(starts[vertex + 1], one + MOST_NEIGHBOURS)
            for other in range(max(starts[vertex], one - MOST_NEIGHBOURS), last):
                b = order[other] // 3
                if faces[a, 0] * faces[b, 0] + faces[a, 1] * faces[b, 1] + faces[a, 2] * faces[b, 2] > CREASE:
                    for axis in range(3):
                        normals[corner, axis] += angles[order[other]] * faces[b, axis]
