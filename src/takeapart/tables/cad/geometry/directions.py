"""The directions that are tried: x, y and z, and the parts' own."""

from collections.abc import Sequence

import numpy as np

from takeapart.arrays import Floats
from takeapart.tables import limits
from takeapart.tables.cad.solids import Solid
from takeapart.tables.cells.directions import axis_name

_PARALLEL = np.cos(np.radians(0.1))  # Directions that are further apart than this have different names.


def directions(solids: Sequence[Solid]) -> tuple[dict[str, Floats], list[int]]:
    """By name, and the parts whose own direction is past the limit. Those that most parts share come first."""
    found, owners = list(np.eye(3)), [list[int]() for _ in range(3)]
    for part, own in enumerate(map(own_direction, solids)):
        if own is not None:
            if (cosines := np.abs(np.array(found) @ own)).max() > _PARALLEL:
                owners[int(cosines.argmax())].append(part)
            else:
                found.append(own)
                owners.append([part])
    order = [0, 1, 2, *sorted(range(3, len(found)), key=lambda at: -len(owners[at]))]
    named = ((axis_name(found[at].tolist()), found[at]) for at in order[: limits.MODEL_DIRECTIONS])
    left_out = [part for at in order[limits.MODEL_DIRECTIONS :] for part in owners[at]]
    return {name: sign * direction for (sign, name), direction in named}, left_out


def own_direction(solid: Solid) -> Floats | None:
    """The axis that most of its round faces have, or else the way that its largest flat faces look."""
    if solid.cylinders:
        axes = np.array([cylinder.axis for cylinder in solid.cylinders])
        return _commonest(axes, np.array([one.radius * one.angle * one.length for one in solid.cylinders]))[0]
    a, b, c = solid.vertices[solid.triangles.T]
    normals = np.cross(b - a, c - a)
    areas = np.linalg.norm(normals, axis=1)
    normal, share = _commonest(normals / np.maximum(areas, 1e-30)[:, None], areas)
    return normal if share > 0.1 else None  # A free-form part has none.


def _commonest(ways: Floats, areas: Floats) -> tuple[Floats, float]:
    largest = ways[np.argsort(-areas, kind="stable")[:32]]
    shares = np.array([areas[np.abs(ways @ way) > _PARALLEL].sum() for way in largest]) / areas.sum()
    return largest[shares.round(3).argmax()], float(shares.max())
