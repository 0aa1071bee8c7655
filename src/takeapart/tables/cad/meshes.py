"""A mesh of triangles: the separate solids in it, and the measures by which like solids are known."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from takeapart.arrays import Floats, Ints

_WELD = 1e-4  # In mm. Each face comes with its own copy of the points on its edges.


@dataclass(frozen=True, eq=False)
class Cylinder:
    """A round face, from `start` to `end` on its axis."""

    start: Floats
    end: Floats
    radius: float
    angle: float  # How far round it goes.
    is_hole: bool

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @cached_property
    def axis(self) -> Floats:
        return (self.end - self.start) / self.length


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Floats
    triangles: Ints  # Anticlockwise, seen from outside.
    cylinders: tuple[Cylinder, ...] = ()

    def placed(self, matrix: Floats) -> "Mesh":
        turn, shift = matrix[:3, :3], matrix[:3, 3]
        cylinders = tuple(replace(c, start=turn @ c.start + shift, end=turn @ c.end + shift) for c in self.cylinders)
        triangles = self.triangles if np.linalg.det(turn) > 0 else self.triangles[:, ::-1]
        return Mesh(self.vertices @ turn.T + shift, triangles, cylinders)

    @cached_property
    def volume(self) -> float:
        """Negative for a surface that faces inwards."""
        a, b, c = (self.vertices - self.vertices.mean(axis=0))[self.triangles.T]
        return float((np.cross(a, b) * c).sum() / 6)

    @cached_property
    def measures(self) -> Floats:
        """Lengths that do not depend on its place: from area, volume and moments, and one that a mirror negates."""
        a, b, c = self.vertices[self.triangles.T]
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
        # These four points integrate cubics exactly, so it does not matter how a face was cut into triangles.
        points = np.concatenate([(a + b + c) / 3, *((a + b + c + 2 * corner) / 5 for corner in (a, b, c))])
        weights = np.concatenate([-27 * areas, *[25 * areas] * 3]) / (48 * areas.sum())
        points -= weights @ points
        spread = (points.T * weights) @ points
        size = np.sqrt(np.trace(spread))
        skew = (weights * (points**2).sum(axis=1)) @ points
        hand = np.linalg.det([skew, spread @ skew, spread @ spread @ skew]) / size**15
        radii = np.sqrt(np.abs(np.linalg.eigvalsh(spread)))
        return np.array([np.sqrt(areas.sum()), np.cbrt(abs(self.volume)), *radii, np.cbrt(hand) * size])

    def is_like(self, other: "Mesh") -> bool:
        mine, theirs = self.measures, other.measures
        same_hand = abs(mine[-1] - theirs[-1]) <= 2e-3 * mine[-2]
        return bool(same_hand and np.allclose(mine[:-1], theirs[:-1], rtol=2e-3, atol=1e-3))


def cylinder_of(corners: Floats) -> Cylinder | None:
    """The cylinder that a face's triangles lie on, if any. Some systems write cylinders as free-form faces."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    spread, frame = np.linalg.eigh((normals.T / np.maximum(areas, 1e-30)) @ normals)
    if len(corners) < 4 or spread[0] >= 1e-3 * spread[2] or spread[1] < 1e-2 * spread[2]:
        return None
    middle = corners.mean(axis=(0, 1))
    points = (corners.reshape(-1, 3) - middle) @ frame  # The axis comes first.
    flat = points[:, 1:]
    centre = np.linalg.lstsq(np.column_stack([2 * flat, np.ones(len(flat))]), (flat**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(flat - centre, axis=1)
    if np.ptp(radii) > 0.01 + 0.005 * radii.mean() or np.ptp(points[:, 0]) < _WELD:
        return None
    angles = np.sort(np.arctan2(*(flat - centre).T))
    angle = 2 * np.pi - np.diff(angles, append=angles[0] + 2 * np.pi).max()
    start, end = (middle + frame @ [height, *centre] for height in (points[:, 0].min(), points[:, 0].max()))
    is_hole = ((normals @ frame)[:, 1:] * (flat[::3] - centre)).sum() < 0
    return Cylinder(start, end, float(radii.mean()), float(angle), bool(is_hole))


def neighbours(triangles: Ints) -> Ints:
    """The triangle across each edge, or -1. Edge k runs from corner k to the next.

    Where two solids touch along an edge, four triangles meet. Each solid's stand together, so they pair in order.
    """
    ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)).astype(np.int64)
    keys = ends[:, 0] << 32 | ends[:, 1]
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    rank = np.arange(len(keys)) - np.searchsorted(keys, keys)
    first = np.flatnonzero((keys[:-1] == keys[1:]) & (rank[:-1] % 2 == 0))
    across = np.full(len(keys), -1)
    across[order[first]], across[order[first + 1]] = order[first + 1] // 3, order[first] // 3
    return across.reshape(-1, 3)


def solids_in(vertices: Floats, triangles: Ints, faces: Ints, cylinders: dict[int, Cylinder]) -> list[Mesh]:
    """The separate solids in one mesh. `faces` has the face of each triangle, and `cylinders` the round faces."""
    _, kept, welded = np.unique(np.round(vertices / _WELD) + 0.0, axis=0, return_index=True, return_inverse=True)
    vertices, triangles = vertices[kept], welded.reshape(-1)[triangles]
    has_area = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    triangles, faces = triangles[has_area], faces[has_area]
    if not len(triangles):
        return []
    shell = _shells(faces, neighbours(triangles))

    def mesh_of(numbers: list[int]) -> Mesh:
        inside = np.isin(shell, numbers)
        used, own = np.unique(triangles[inside], return_inverse=True)
        round_faces = tuple(cylinders[face] for face in np.unique(faces[inside]).tolist() if face in cylinders)
        return Mesh(vertices[used], own.reshape(-1, 3), round_faces)

    shells = {number: mesh_of([number]) for number in np.unique(shell).tolist()}
    groups = _with_cavities(shells)
    found = (mesh_of(group) if len(group) > 1 else shells[group[0]] for group in groups)
    return [one if one.volume >= 0 else _turned_out(one) for one in found]


def _turned_out(mesh: Mesh) -> Mesh:
    cylinders = tuple(replace(cylinder, is_hole=not cylinder.is_hole) for cylinder in mesh.cylinders)
    return Mesh(mesh.vertices, mesh.triangles[:, ::-1], cylinders)


def _shells(faces: Ints, across: Ints) -> Ints:
    """For each triangle, the first face of those that hang together with its own."""
    first = list(range(int(faces.max()) + 1))

    def find(face: int) -> int:
        while first[face] != face:
            first[face] = first[first[face]]
            face = first[face]
        return face

    own, other = np.repeat(faces, 3)[across.ravel() >= 0], faces[across[across >= 0]]
    for pair in np.unique(np.stack([own, other], axis=1)[own < other], axis=0).tolist():
        low, high = sorted(map(find, pair))
        first[high] = low
    return np.array([find(face) for face in range(len(first))])[faces]


def _with_cavities(shells: dict[int, Mesh]) -> list[list[int]]:
    """A cavity, or a face that was meshed apart from its solid, belongs to the smallest shell around it."""
    numbers = list(shells)
    low, high = (np.array([pick(shells[n].vertices, axis=0) for n in numbers]) for pick in (np.min, np.max))
    sizes = np.linalg.norm(high - low, axis=1)
    groups = {number: [number] for number in numbers}
    for at in np.argsort(sizes).tolist():
        shell = shells[numbers[at]]
        if shell.volume < 0 or (neighbours(shell.triangles) < 0).any():
            around = (low <= low[at] + 0.05).all(axis=1) & (high >= high[at] - 0.05).all(axis=1) & (sizes > sizes[at])
            if around.any():
                groups[numbers[int(np.where(around, sizes, np.inf).argmin())]] += groups.pop(numbers[at])
    return list(groups.values())
