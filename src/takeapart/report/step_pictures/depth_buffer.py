"""What a camera sees at each pixel: which part, how near, and which way it faces."""

import math

import numpy as np

from takeapart.arrays import Floats, Ints
from takeapart.kernel import Kernel
from takeapart.report.step_pictures.camera import Camera
from takeapart.report.step_pictures.meshes import Meshes, Singles

NOTHING, FAR = -1, -1e30
FLUSH = 0.05  # In pixels. Of two faces this close the first is seen, or they would speckle.


class DepthBuffer:
    def __init__(self, meshes: Meshes, camera: Camera, shaded: bool = False) -> None:
        self.meshes, self.camera = meshes, camera
        shape = camera.height, camera.width
        self.near = np.full(shape, FAR, np.float32)
        self.part = np.full(shape, NOTHING, np.int32)
        self.facing = np.zeros((*shape, 3) if shaded else (0, 0, 3), np.float32)

    def draw(self, parts: Ints, moved: Floats | None = None) -> "DepthBuffer":
        meshes, camera = self.meshes, self.camera
        offset = camera.offset if moved is None else camera.seen(moved)
        low, high = (camera.scale * end[parts, :2] + offset[:2] for end in meshes.extents(camera.axes))
        in_sight = parts[((high >= 0) & (low <= [camera.width, camera.height])).all(axis=1)]
        triangles = meshes.corners, meshes.normals, meshes.first, in_sight
        _fill.compiled(*triangles, camera.axes, camera.scale, offset, self.near, self.part, self.facing)
        return self


@Kernel
def _fill(
    corners: Singles,
    normals: Singles,
    first: Ints,
    parts: Ints,
    axes: Floats,
    scale: float,
    offset: Floats,
    near: Singles,
    part_at: Ints,
    facing: Singles,
) -> None:
    height, width = near.shape
    at, turned = np.empty((3, 3)), np.empty((3, 3))
    for part in parts:
        for triangle in range(first[part], first[part + 1]):
            for corner in range(3):
                x, y, z = corners[triangle, corner, 0], corners[triangle, corner, 1], corners[triangle, corner, 2]
                for k in range(3):
                    # Less a half, so that whole numbers are the middles of pixels.
                    at[corner, k] = scale * (axes[k, 0] * x + axes[k, 1] * y + axes[k, 2] * z) + offset[k] - 0.5
            x0, y0, x1, y1, x2, y2 = at[0, 0], at[0, 1], at[1, 0], at[1, 1], at[2, 0], at[2, 1]
            left, right = max(0, math.ceil(min(x0, x1, x2))), min(width - 1, math.floor(max(x0, x1, x2)))
            top, bottom = max(0, math.ceil(min(y0, y1, y2))), min(height - 1, math.floor(max(y0, y1, y2)))
            area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)
            if left > right or top > bottom or abs(area) < 1e-9:
                continue
            side = -1.0 if area > 0 else 1.0  # A mesh may be open or inside out, so both sides are drawn.
            for corner in range(3 if len(facing) else 0):
                x, y, z = normals[triangle, corner, 0], normals[triangle, corner, 1], normals[triangle, corner, 2]
                for k in range(3):
                    turned[corner, k] = side * (axes[k, 0] * x + axes[k, 1] * y + axes[k, 2] * z)
            # The second and third corners' shares of a pixel change evenly along a row.
            b_step, c_step = (y2 - y0) / area, (y0 - y1) / area
            for row in range(top, bottom + 1):
                b_start = (x0 - x2) * (row - y0) / area - b_step * x0
                c_start = (x1 - x0) * (row - y0) / area - c_step * x0
                begin, end = float(left), float(right)
                for start, step in ((b_start, b_step), (c_start, c_step), (1 - b_start - c_start, -b_step - c_step)):
                    if step > 1e-12:
                        begin = max(begin, -start / step - 1e-4)
                    elif step < -1e-12:
                        end = min(end, -start / step + 1e-4)
                if begin > end:
                    continue
                for column in range(math.ceil(begin), math.floor(end) + 1):
                    b, c = b_start + b_step * column, c_start + c_step * column
                    a = 1 - b - c
                    z = a * at[0, 2] + b * at[1, 2] + c * at[2, 2] + 0.5
                    if z > near[row, column] + FLUSH:
                        near[row, column], part_at[row, column] = z, part
                        for k in range(3 if len(facing) else 0):
                            facing[row, column, k] = a * turned[0, k] + b * turned[1, k] + c * turned[2, k]
