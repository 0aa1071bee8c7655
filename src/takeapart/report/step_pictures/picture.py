"""One split: the piece that moves, pulled out and coloured, with the rest in grey."""

from collections.abc import Sequence

import numpy as np

from takeapart.arrays import Floats
from takeapart.report.step_pictures import pen
from takeapart.report.step_pictures.camera import Camera
from takeapart.report.step_pictures.depth_buffer import NOTHING, DepthBuffer
from takeapart.report.step_pictures.meshes import Meshes, Singles
from takeapart.report.step_pictures.png import png
from takeapart.report.step_pictures.pull import Pull, pull
from takeapart.report.step_pictures.shading import FINE, shaded
from takeapart.report.step_pictures.views import best_view, swept

# In pixels. A page shows a picture at about half this size.
WIDTH, HEIGHT, MARGIN = 720, 540, 14
ARROW, ARROW_GAP, DASH = 52, 9, 9
SMALL = 38  # A piece that is less across than this is also shown close up,
CLOSE_UP = 240  # in a circle this wide.
WIDE_SEAT = 0.3  # A seat that covers more of the rest than this leaves it grey, or it would seem to move too.
STEADY = 0.7  # The last frame is kept while it shows things at this share of the size that would fit.


class StepPictures:
    """Draws the steps of one model in their order, and keeps the view of the last where it can."""

    def __init__(self, meshes: Meshes) -> None:
        self.meshes = meshes
        self.camera: Camera | None = None

    def draw(self, off: Sequence[int], rest: Sequence[int], directions: Sequence[str]) -> bytes:
        """A PNG file. `directions` are those in which `off` is free."""
        meshes, last = self.meshes, self.camera
        move = pull(meshes, np.array(off, np.int64), np.array(rest, np.int64), directions)
        axes = best_view(meshes, move, last.axes if last else None)
        camera = self._framed(move, axes, WIDTH)
        low, high = meshes.box(move.off, axes)
        is_small = np.linalg.norm((high - low)[:2]) * camera.scale < SMALL
        self.camera = camera = self._framed(move, axes, WIDTH - CLOSE_UP // 2) if is_small else camera
        layers, seen = _scene(meshes, move, camera)
        if is_small:
            _add_close_up(layers, meshes, move, camera)
        if move.travel:
            pen.arrow(layers, *_drawn_up(seen, move, *_arrow(meshes, move, camera)))
        return png(layers)

    def _framed(self, move: Pull, axes: Floats, width: int) -> Camera:
        """All of it in the picture's left `width`."""
        boxes = np.array([*self.meshes.box(move.rest, axes), *swept(self.meshes, move, axes)])
        camera = Camera.around(axes, boxes.min(axis=0), boxes.max(axis=0), width, HEIGHT, MARGIN)
        for _ in range(3):  # The arrow's length in the model depends on the scale.
            tip = (_arrow(self.meshes, move, camera)[1] - camera.offset[:2]) / camera.scale
            points = np.array([*boxes, [*tip, boxes[0, 2]]])
            camera = Camera.around(axes, points.min(axis=0), points.max(axis=0), width, HEIGHT, MARGIN)
        if (last := self.camera) and last.axes is axes and last.scale >= STEADY * camera.scale:
            seen = np.array([*last.pixels(boxes)[:, :2], _arrow(self.meshes, move, last)[1]])
            if ((seen >= MARGIN / 2) & (seen <= np.array([width, HEIGHT]) - MARGIN / 2)).all():
                return last
        return camera._replace(width=WIDTH)


def _scene(meshes: Meshes, move: Pull, camera: Camera) -> tuple[Singles, DepthBuffer]:
    fine = camera.finer(FINE)
    seen = DepthBuffer(meshes, fine, shaded=True).draw(move.off, move.moved).draw(move.rest)
    before = DepthBuffer(meshes, fine).draw(move.off)
    # A piece that stays in place may be inside the rest, and then shows through it.
    seat = before.near > seen.near if move.travel else (before.part != NOTHING) & (seen.near > before.near)
    drawn = seen.part != NOTHING
    if move.travel and np.sum(seat & drawn) > WIDE_SEAT * np.sum(np.isin(seen.part, move.rest, kind="table")):
        seat &= ~drawn
    layers = shaded(seen, move.off, seat)
    if move.travel:
        pen.lines(layers, _dashes(seen, move) / FINE, 1.0)
    return layers, seen


def _middle(meshes: Meshes, move: Pull) -> Floats:
    low, high = meshes.box(move.off, np.eye(3))
    return (low + high) / 2


def _arrow(meshes: Meshes, move: Pull, camera: Camera) -> tuple[Floats, Floats]:
    """It leads on from the moved piece."""
    middle = camera.seen(_middle(meshes, move) + move.moved)[:2]
    if not move.travel:
        return middle, middle
    way = camera.axes[:2] @ move.way
    way /= np.linalg.norm(way)
    leading = np.tile(way @ camera.axes[:2], (3, 1))
    reach = meshes.box(move.off, leading)[1][0] - leading[0] @ _middle(meshes, move)
    start = middle + way * (reach * camera.scale + ARROW_GAP)
    return start, start + way * ARROW


def _drawn_up(seen: DepthBuffer, move: Pull, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The arrow brought back to the piece, whose furthest corner may be well to one side of it."""
    way = (end - start) / ARROW
    rows, columns = np.nonzero(np.isin(seen.part[::FINE, ::FINE], move.off, kind="table"))
    x, y = columns - start[0], rows - start[1]
    behind = (x * way[0] + y * way[1])[abs(x * way[1] - y * way[0]) < ARROW_GAP]
    back = min(0.0, behind.max() + ARROW_GAP) if len(behind) else 0.0
    return start + back * way, end + back * way


def _dashes(seen: DepthBuffer, move: Pull) -> Floats:
    """The path from the seat to the piece, where nothing hides it."""
    camera, middle = seen.camera, _middle(seen.meshes, move)
    start, end = camera.seen(middle), camera.seen(middle + move.moved)
    count = max(1, round(float(np.linalg.norm((end - start)[:2])) / (1.6 * DASH * FINE)))
    shares = (np.arange(count)[:, None] + np.array([0.0, 0.55])) / count
    ends = start + shares[:, :, None] * (end - start)
    columns = np.clip(ends[:, :, 0].astype(int), 0, camera.width - 1)
    rows = np.clip(ends[:, :, 1].astype(int), 0, camera.height - 1)
    dashes: Floats = ends[(ends[:, :, 2] >= seen.near[rows, columns]).all(axis=1), :, :2]
    return dashes


def _add_close_up(layers: Singles, meshes: Meshes, move: Pull, camera: Camera) -> None:
    """Rings the piece and its seat, and shows what is in the ring larger, in a corner on the right."""
    low, high = swept(meshes, move, camera.axes)
    middle, reach = (low + high) / 2, 0.62 * float(np.linalg.norm((high - low)[:2]))
    close = Camera.around(camera.axes, middle - reach, middle + reach, CLOSE_UP, CLOSE_UP)
    at, radius = camera.pixels(middle)[:2], max(reach * camera.scale, 14.0)
    if close.scale < 1.5 * camera.scale:
        return
    pen.ring(layers, at, radius)
    left, half = WIDTH - CLOSE_UP - 4, CLOSE_UP / 2

    def hidden(top: int) -> float:
        """The share of the corner that is drawn on, or more than all if the ring is there."""
        on_ring = np.linalg.norm(at - [left + half, top + half]) < half + radius + ARROW
        return float(np.mean(layers[0, top : top + CLOSE_UP, left : left + CLOSE_UP] < 1)) + float(on_ring)

    top = min(4, HEIGHT - CLOSE_UP - 4, key=hidden)
    across = np.arange(CLOSE_UP) + 0.5 - half
    inside = np.hypot(across, across[:, None]) < half
    corner = layers[:, top : top + CLOSE_UP, left : left + CLOSE_UP]
    corner[:, inside] = _scene(meshes, move, close)[0][:, inside]
    there = np.array([left + half, top + half])
    way = (there - at) / np.linalg.norm(there - at)
    pen.lines(layers, np.array([[at + way * radius, there - way * half]]), 0.6)
    pen.ring(layers, there, half)
