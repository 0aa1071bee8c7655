"""From a place in the model to a pixel. Parallel lines stay parallel, as in a drawing."""

from typing import NamedTuple

import numpy as np

from takeapart.arrays import Floats


def axes_facing(eye: Floats) -> Floats:
    """Rows that point right, down and at the eye. The model's z is up."""
    right = np.cross([0.0, 0.0, 1.0] if abs(eye[2]) < 0.999 else [0.0, 1.0, 0.0], eye)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(right, eye), eye])


class Camera(NamedTuple):
    """A place is seen at a column, a row and a nearness to the eye, all three in pixels."""

    axes: Floats
    scale: float
    offset: Floats
    width: int
    height: int

    @classmethod
    def around(cls, axes: Floats, low: Floats, high: Floats, width: int, height: int, margin: float = 0) -> "Camera":
        """The closest that takes in a box along its axes."""
        room = np.array([width, height]) - 2 * margin
        scale = float(np.min(room / np.maximum(high - low, 1e-6)[:2]))
        return cls(axes, scale, np.array([width, height, 0]) / 2 - scale * (low + high) / 2, width, height)

    def seen(self, places: Floats) -> Floats:
        return self.pixels(places @ self.axes.T)

    def pixels(self, along_axes: Floats) -> Floats:
        return self.scale * along_axes + self.offset

    def from_behind(self) -> "Camera":
        """The same pixels, with the far side of things nearest."""
        turn = np.array([1.0, 1.0, -1.0])
        return self._replace(axes=self.axes * turn[:, None], offset=self.offset * turn)

    def finer(self, times: int) -> "Camera":
        return Camera(self.axes, self.scale * times, self.offset * times, self.width * times, self.height * times)
