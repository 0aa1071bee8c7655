"""Lines, arrows and rings on a shaded picture, in ink with a white rim so that they show on anything."""

from collections.abc import Callable

import numpy as np

from takeapart.arrays import Floats
from takeapart.report.step_pictures.meshes import Singles
from takeapart.report.step_pictures.shading import INK

Shape = Callable[[Floats, Floats], Floats]  # How far outside it each column and row is.


def lines(layers: Singles, ends: Floats, half_width: float) -> None:
    """`ends` has a start and an end for each line."""
    for rim in (True, False):
        for start, end in ends:
            _paint(layers, np.array([start, end]), half_width, _line(start, end, half_width), rim)


def arrow(layers: Singles, start: Floats, end: Floats) -> None:
    length = float(np.linalg.norm(end - start))
    way, head = (end - start) / length, min(24.0, 0.6 * length)

    def outside(x: Floats, y: Floats) -> Floats:
        x, y = x - start[0], y - start[1]
        along, across = x * way[0] + y * way[1], abs(x * way[1] - y * way[0])
        shaft = np.maximum(across - 0.17 * head, np.maximum(-along, along - length + head - 1))
        point = np.maximum(length - head - along, 0.88 * across + 0.47 * (along - length))
        nearer: Floats = np.minimum(shaft, point)
        return nearer

    for rim in (True, False):
        _paint(layers, np.array([start, end]), head, outside, rim)


def ring(layers: Singles, middle: Floats, radius: float) -> None:
    for rim in (True, False):
        _paint(
            layers,
            middle[None],
            radius + 1,
            lambda x, y: abs(np.hypot(x - middle[0], y - middle[1]) - radius) - 1.1,
            rim,
        )


def _line(start: Floats, end: Floats, half_width: float) -> Shape:
    span = end - start

    def outside(x: Floats, y: Floats) -> Floats:
        x, y = x - start[0], y - start[1]
        share = np.clip((x * span[0] + y * span[1]) / max(float(span @ span), 1e-9), 0, 1)
        away: Floats = np.hypot(x - share * span[0], y - share * span[1])
        return away - half_width

    return outside


def _paint(layers: Singles, points: Floats, reach: float, outside: Shape, rim: bool) -> None:
    """The shape lies within `reach` of the box round the points."""
    size = layers.shape[:0:-1]
    left, top = np.clip(points.min(axis=0) - reach - 4, 0, size).astype(int)
    right, bottom = np.clip(points.max(axis=0) + reach + 4, 0, size).astype(int)
    away = outside(np.arange(left, right)[None, :] + 0.5, np.arange(top, bottom)[:, None] + 0.5)
    cover = np.clip(0.5 + 1.6 * rim - away, 0, 1)
    tone, tint = layers[:, top:bottom, left:right]
    tone += ((1.0 if rim else INK) - tone) * cover
    tint *= 1 - cover
