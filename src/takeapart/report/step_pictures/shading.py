"""Light and outlines. A picture has two layers: its tone, from black to white, and its tint, from grey to blue."""

import math

import numpy as np

from takeapart.arrays import Flags, Ints
from takeapart.kernel import Kernel
from takeapart.report.step_pictures.depth_buffer import NOTHING, DepthBuffer
from takeapart.report.step_pictures.meshes import CREASE, Singles

FINE = 2  # A pixel is the mean of this many by this many in the depth buffer.
# Tones in shadow and in full light. The two do not meet, so the piece stands out in black and white too.
STAYING, MOVING = (0.68, 0.96), (0.24, 0.56)
SEAT_TINT = 2 / 3
INK = 0.1
# Half the width of a line, in the depth buffer's pixels, and how dark it is.
OUTLINE, PARTING, EDGE, SEAT = (1.7, 1.0), (1.2, 0.85), (0.9, 0.62), (0.9, 0.5)


def shaded(seen: DepthBuffer, off: Ints, seat: Flags) -> Singles:
    """Tone and tint. `seat` is where the piece would be seen, had it not moved."""
    moving = np.zeros(len(seen.meshes.first), np.bool_)  # One more, for NOTHING.
    moving[off] = True
    ink = np.zeros(seen.part.shape, np.float32)
    _outline.compiled(seen.near, seen.part, seen.facing, moving, seat, ink)
    layers = np.zeros((2, seen.camera.height // FINE, seen.camera.width // FINE), np.float32)
    _light.compiled(seen.part, seen.facing, moving, seat, ink, 1.0 if seen.camera.axes[2, 2] > 0 else -1.0, layers)
    return layers


@Kernel
def _outline(near: Singles, part: Ints, facing: Singles, moving: Flags, seat: Flags, ink: Singles) -> None:
    height, width = part.shape
    for row in range(height - 1):
        for column in range(width - 1):
            for down in range(2):
                row_2, column_2 = row + down, column + 1 - down
                one, other = part[row, column], part[row_2, column_2]
                half = dark = 0.0
                if one != other:
                    half, dark = (
                        OUTLINE if one == NOTHING or other == NOTHING or moving[one] != moving[other] else PARTING
                    )
                elif one != NOTHING:
                    alike = 0.0
                    for k in range(3):
                        alike += facing[row, column, k] * facing[row_2, column_2, k]
                    # A step between two pixels is one that neither of their slopes accounts for.
                    slope = -facing[row, column, down] / max(facing[row, column, 2], 0.03)
                    slope_2 = -facing[row_2, column_2, down] / max(facing[row_2, column_2, 2], 0.03)
                    rise, slack = near[row_2, column_2] - near[row, column], 1.5 + max(abs(slope), abs(slope_2))
                    if not min(slope, slope_2) - slack < rise < max(slope, slope_2) + slack:
                        half, dark = PARTING
                    elif alike < CREASE:
                        half, dark = EDGE
                if not dark and seat[row, column] != seat[row_2, column_2]:
                    half, dark = SEAT
                if dark:
                    for y in range(max(0, row - 2), min(height, row + 3)):
                        for x in range(max(0, column - 2), min(width, column + 3)):
                            away = math.sqrt((y - (row + row_2) / 2) ** 2 + (x - (column + column_2) / 2) ** 2)
                            ink[y, x] = max(ink[y, x], dark * min(1.0, half + 0.5 - away))


@Kernel
def _light(part: Ints, facing: Singles, moving: Flags, seat: Flags, ink: Singles, up: float, layers: Singles) -> None:
    """`up` is -1 in a view from below, which is lit from below."""
    height, width = part.shape
    for row in range(height):
        for column in range(width):
            tone, tint = 1.0, 0.0
            if part[row, column] != NOTHING:
                x, y, z = facing[row, column, 0], up * facing[row, column, 1], facing[row, column, 2]
                # A lamp over the left shoulder, which gives the three faces of a box three tones, and its gleam.
                light = max(0.0, 0.12 + 0.88 * (-0.38 * x - 0.68 * y + 0.63 * z))
                gleam = max(0.0, -0.21 * x - 0.38 * y + 0.9 * z) ** 40
                if moving[part[row, column]]:
                    tone, tint = MOVING[0] + (MOVING[1] - MOVING[0]) * light + 0.12 * gleam, 1.0
                else:
                    tone = STAYING[0] + (STAYING[1] - STAYING[0]) * light
            if seat[row, column]:
                tone, tint = 0.3 + 0.61 * tone, SEAT_TINT
            layers[0, row // FINE, column // FINE] += (tone + (INK - tone) * ink[row, column]) / FINE**2
            layers[1, row // FINE, column // FINE] += tint / FINE**2
