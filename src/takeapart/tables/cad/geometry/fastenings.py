"""What a joint looks like, and the time that is guessed from that."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from takeapart.tables.cad.geometry.contacts import TOUCHING
from takeapart.tables.cad.meshes import Cylinder
from takeapart.tables.cad.solids import Solid

Pair = tuple[int, int]
MINUTES = {"screw": 0.5, "press fit": 1.0, "loose": 0.1, "near": 0.1}  # Made up. docs/cad.md states them.

_SCREW = re.compile(r"(?<![a-z])(?:screws?|bolts?|studs?|vis|tornillo)(?![a-z])|schraube", re.IGNORECASE)
_NUT = re.compile(r"(?<![a-z])(?:(?:lock)?nuts?|[eé]crou|tuerca)(?![a-z])|mutter", re.IGNORECASE)
_THICKEST_SHANK = 15.0  # A radius, in mm.


def kinds(solids: Sequence[Solid], touching: Sequence[Pair]) -> tuple[dict[Pair, str], dict[Pair, int]]:
    """Each joint's kind, and for a thread the part that is turned. Its other joints are loose."""
    found = {(a, b): "press fit" if any(_fits(solids[a], solids[b])) else "loose" for a, b in touching}
    is_nut = [bool(_NUT.search(solid.item)) for solid in solids]
    turned: dict[Pair, int] = {}
    for part, solid in enumerate(solids):
        if is_nut[part] or _SCREW.search(solid.item) or _has_head(solid):
            own = {pair: sum(pair) - part for pair in touching if part in pair}
            depths = {pair: _depth(solid, solids[other]) for pair, other in own.items()}
            found |= dict.fromkeys(own, "loose")
            for thread in sorted(own, key=lambda pair: (depths[pair] >= 0 and is_nut[own[pair]], depths[pair]))[-1:]:
                turned[thread] = part if is_nut[part] else turned.get(thread, part)
    return found | dict.fromkeys(turned, "screw"), turned


def _round(solid: Solid) -> list[Cylinder]:
    """Without fillets. Many systems give a cylinder as two halves."""
    return [cylinder for cylinder in solid.cylinders if cylinder.angle > 0.9 * np.pi]


def _fits(one: Solid, other: Solid) -> Iterator[Cylinder]:
    """The round faces of the other that lie on, or a thread's depth from, one of the first's."""
    theirs = _round(other)
    for mine in _round(one):
        for face in theirs:
            hole, shaft = (mine, face) if mine.is_hole else (face, mine)
            if mine.is_hole != face.is_hole and -0.3 * shaft.radius <= hole.radius - shaft.radius <= TOUCHING:
                ends = np.array([face.start, face.end]) - mine.start
                along = ends @ mine.axis
                off_axis = np.linalg.norm(ends - np.outer(along, mine.axis), axis=1).max()
                if off_axis < 4 * TOUCHING and min(along.max(), mine.length) - max(along.min(), 0) > 4 * TOUCHING:
                    yield face


def _depth(screw: Solid, other: Solid) -> float:
    """How far from the screw's head, its widest place, the other part grips it. Negative if it does not."""
    faces = list(_fits(screw, other))
    if not faces:
        return -1.0
    offsets = screw.vertices - faces[0].start
    head = screw.vertices[np.linalg.norm(np.cross(offsets, faces[0].axis), axis=1).argmax()]
    return max(abs(float((end - head) @ face.axis)) for face in faces for end in (face.start, face.end))


def _has_head(solid: Solid) -> bool:
    """A slender shank with a short, wider end."""
    shank = max((one for one in _round(solid) if not one.is_hole), key=lambda one: one.length, default=None)
    if shank is None or shank.radius > _THICKEST_SHANK or shank.length < 2 * shank.radius:
        return False
    if any(one.is_hole and one.length > shank.length / 2 for one in _round(solid)):
        return False  # A bush with a flange.
    offsets = solid.vertices - shank.start
    along, out = offsets @ shank.axis, np.linalg.norm(np.cross(offsets, shank.axis), axis=1) / shank.radius
    if not 1.3 <= out.max() <= 2.7:
        return False
    head = along[out > 1.15]
    return bool(min(head.max() - along.min(), along.max() - head.min()) <= min(2.5 * shank.radius, shank.length))
