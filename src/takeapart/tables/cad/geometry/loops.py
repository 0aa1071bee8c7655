"""The loops over triangles, compiled by Numba. This module is imported only when a model is read."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.kernel import Kernel

P = ParamSpec("P")
R = TypeVar("R")
Point = tuple[float, float, float]
Tree = tuple[Floats, Floats]  # Triangles' corners, and the boxes around them as a heap whose leaves hold LEAF each.
# A solid seen along a direction: a row for each triangle, a grid of cells that lists them, and where that grid lies.
View = tuple[Floats, Ints, Ints, Floats]

LEAF = 4
_FURTHER = 0.02  # In mm. Faces that are nearer to each other along a line are flush.
_TINY = 1e-18


def _inner(function: Callable[P, R]) -> Callable[P, R]:
    return cast(Callable[P, R], numba.njit(function))


def _compiled(function: Callable[P, R]) -> Callable[P, R]:
    return Kernel(function).compiled


@_inner
def _minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@_inner
def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@_inner
def _cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@_inner
def _along(start: Point, way: Point, share: float) -> Point:
    return start[0] + share * way[0], start[1] + share * way[1], start[2] + share * way[2]


@_inner
def _corner(corners: Floats, triangle: int, k: int) -> Point:
    return corners[triangle, k % 3, 0], corners[triangle, k % 3, 1], corners[triangle, k % 3, 2]


@_inner
def _is_over(point: Point, a: Point, b: Point, c: Point, normal: Point) -> bool:
    return (
        _dot(_cross(_minus(b, a), _minus(point, a)), normal) >= 0
        and _dot(_cross(_minus(c, b), _minus(point, b)), normal) >= 0
        and _dot(_cross(_minus(a, c), _minus(point, c)), normal) >= 0
    )


@_inner
def _edge_to_face(p: Point, q: Point, a: Point, b: Point, c: Point) -> float:
    """Squared: 0 if the edge pierces the triangle, or else the height of its start if that is over it."""
    normal = _cross(_minus(b, a), _minus(c, a))
    size = _dot(normal, normal)
    if size < _TINY:
        return np.inf
    start, end = _dot(_minus(p, a), normal), _dot(_minus(q, a), normal)
    if start * end < 0 and _is_over(_along(p, _minus(q, p), start / (start - end)), a, b, c, normal):
        return 0.0
    return start * start / size if _is_over(p, a, b, c, normal) else np.inf


@_inner
def _edge_to_edge(p: Point, q: Point, a: Point, b: Point) -> float:
    """Squared."""
    one, other, apart = _minus(q, p), _minus(b, a), _minus(p, a)
    ones, others, both = _dot(one, one) + _TINY, _dot(other, other) + _TINY, _dot(one, other)
    first, second, skew = _dot(one, apart), _dot(other, apart), ones * others - both * both
    s = min(max((both * second - first * others) / skew, 0.0), 1.0) if skew > _TINY else 0.0
    t = min(max((both * s + second) / others, 0.0), 1.0)
    s = min(max((both * t - first) / ones, 0.0), 1.0)
    between = _minus(_along(p, one, s), _along(a, other, t))
    return _dot(between, between)


@_inner
def _triangle_gap(mine: Floats, one: int, theirs: Floats, other: int) -> float:
    """Squared."""
    least = np.inf
    for k in range(3):
        p, q, r = _corner(mine, one, k), _corner(mine, one, k + 1), _corner(mine, one, k + 2)
        for j in range(3):
            a, b, c = _corner(theirs, other, j), _corner(theirs, other, j + 1), _corner(theirs, other, j + 2)
            least = min(least, _edge_to_edge(p, q, a, b))
            if j == k:
                least = min(least, _edge_to_face(p, q, a, b, c), _edge_to_face(a, b, p, q, r))
    return least


@_compiled
def gap(one: Tree, other: Tree, enough: float, most: float) -> float:
    """The distance between two surfaces, or `most` if that is less. The first that is within `enough` will do."""
    (mine, my_boxes), (theirs, their_boxes) = one, other
    my_leaves, their_leaves = len(my_boxes) // 2, len(their_boxes) // 2
    least, waiting = most * most, [(1, 1)]
    while waiting and least > enough * enough:
        a, b = waiting.pop()
        apart = my_size = their_size = 0.0
        for k in range(3):
            apart += max(my_boxes[a, 0, k] - their_boxes[b, 1, k], their_boxes[b, 0, k] - my_boxes[a, 1, k], 0.0) ** 2
            my_size += my_boxes[a, 1, k] - my_boxes[a, 0, k]
            their_size += their_boxes[b, 1, k] - their_boxes[b, 0, k]
        if apart >= least:
            continue
        if a < my_leaves and (b >= their_leaves or my_size > their_size):
            waiting.append((2 * a, b))
            waiting.append((2 * a + 1, b))
        elif b < their_leaves:
            waiting.append((a, 2 * b))
            waiting.append((a, 2 * b + 1))
        else:
            for i in range((a - my_leaves) * LEAF, min((a - my_leaves + 1) * LEAF, len(mine))):
                for j in range((b - their_leaves) * LEAF, min((b - their_leaves + 1) * LEAF, len(theirs))):
                    least = min(least, _triangle_gap(mine, i, theirs, j))
    return float(least**0.5)


@_compiled
def cells_covered(corners: Floats, side: int) -> tuple[Ints, Ints]:
    """Each cell of a square grid with each triangle that reaches into it. Corners are measured in cells."""
    cells, triangles = [0][:0], [0][:0]
    for at in range(len(corners)):
        bottom = min(corners[at, 0, 1], corners[at, 1, 1], corners[at, 2, 1])
        top = max(corners[at, 0, 1], corners[at, 1, 1], corners[at, 2, 1])
        for row in range(int(bottom), min(int(top) + 1, side)):
            left, right = float(side), -1.0
            for k in range(3):
                x, y = corners[at, k, 0], corners[at, k, 1]
                run, rise = corners[at, (k + 1) % 3, 0] - x, corners[at, (k + 1) % 3, 1] - y
                if rise != 0 and max(y, y + rise) >= row and min(y, y + rise) <= row + 1:
                    for edge in range(row, row + 2):
                        reached = x + run * min(max((edge - y) / rise, 0.0), 1.0)
                        left, right = min(left, reached), max(right, reached)
            for column in range(int(left), min(int(right) + 1, side)):
                cells.append(row * side + column)
                triangles.append(at)
    return np.array(cells), np.array(triangles)


@_inner
def _passage(view: View, u: float, v: float) -> tuple[float, float, float, float]:
    """Where a line first enters and first leaves a solid, and where it last enters and last leaves."""
    rows, first, listed, grid = view
    first_in = first_out = np.inf
    last_in = last_out = -np.inf
    x, y, side = (u - grid[0]) * grid[2], (v - grid[1]) * grid[3], int(grid[4])
    if 0 <= x < side and 0 <= y < side:
        cell = int(y) * side + int(x)
        for entry in range(first[cell], first[cell + 1]):
            at = listed[entry]
            du, dv = u - rows[at, 0], v - rows[at, 1]
            s, t = du * rows[at, 3] + dv * rows[at, 4], du * rows[at, 5] + dv * rows[at, 6]
            if s >= -1e-9 and t >= -1e-9 and s + t <= 1 + 1e-9:
                depth = rows[at, 2] + s * rows[at, 7] + t * rows[at, 8]
                if rows[at, 9] > 0:
                    first_out, last_out = min(first_out, depth), max(last_out, depth)
                else:
                    first_in, last_in = min(first_in, depth), max(last_in, depth)
    return first_in, first_out, last_in, last_out


@_inner
def _is_ahead(part: View, blocker: View, u: float, v: float) -> bool:
    """Whether on this line some of the blocker both starts and ends further along than some of the part."""
    _, _, last_in, last_out = _passage(blocker, u, v)
    if last_out == -np.inf:
        return False
    first_in, first_out, _, _ = _passage(part, u, v)
    return last_in > first_in + _FURTHER and last_out > first_out + _FURTHER


@_compiled
def widest_disc(part: View, blocker: View, centres: Floats, box: Floats, radii: Floats, found: int) -> int:
    """How many of the radii fit in a disc of lines that all meet the blocker ahead of the part; `found` at least."""
    for at in range(len(centres)):
        if found == len(radii):
            break
        u, v, room = centres[at, 0], centres[at, 1], radii[found]
        if min(u - box[0, 0], box[1, 0] - u, v - box[0, 1], box[1, 1] - v) < room:
            continue
        fits, line = _is_ahead(part, blocker, u, v), 0
        while fits and line < 8 * len(radii):
            radius, angle = radii[line // 8], (line + 0.3) * np.pi / 4
            fits = _is_ahead(part, blocker, u + radius * np.cos(angle), v + radius * np.sin(angle))
            line += fits
        found = max(found, line // 8)
    return found
