"""Directions in the `blocks` table: a sign with an axis, like -z, or with a vector, like +(0.707 0.707 0)."""

import math
import re
from collections.abc import Sequence

_NAMED = re.compile(r"(?P<before>[-+]?)(?P<axis>[a-z]\w{0,20})(?P<after>[-+]?)")
_NUMBER = r"([-+]?(?:\d{1,9}\.?\d*|\.\d+))"
_VECTOR = re.compile(rf"([-+]?) ?\( ?{_NUMBER}(?:, | |,){_NUMBER}(?:, | |,){_NUMBER} ?\)")


def parse_direction(text: str) -> tuple[int, str] | None:
    """The sign and the axis, or None for what is no direction."""
    text = " ".join(text.lower().split()).replace("−", "-").replace("–", "-")
    if match := _VECTOR.fullmatch(text):
        vector = [float(number) * (-1 if match[1] == "-" else 1) for number in match.groups()[1:]]
        return axis_name(vector) if any(vector) else None
    match = _NAMED.fullmatch(text.replace(" ", ""))
    sign = match["before"] + match["after"] if match else ""
    if not match or len(sign) > 1 or (not sign and match["axis"] not in ("x", "y", "z")):
        return None
    return -1 if sign == "-" else 1, match["axis"]


def axis_name(vector: Sequence[float]) -> tuple[int, str]:
    """A vector and its opposite are one axis, with two signs. The name's first figure other than 0 is positive."""
    length = math.hypot(*vector)
    if abs(length - 1) < 0.001:  # It is a unit vector to three places, and must read back as it was written.
        length = 1
    rounded = [round(one / length, 3) for one in vector]
    sign = 1 if next(filter(None, rounded)) > 0 else -1
    x, y, z = (sign * one + 0.0 for one in rounded)
    if (x, y, z).count(0) == 2:
        return sign, "x" if x else "y" if y else "z"
    return sign, f"({x:g} {y:g} {z:g})"


def unit_vector(direction: str) -> list[float] | None:
    """None for a word of the user's own, such as +up, which says nothing about a model."""
    sign, axis = parse_direction(direction) or (1, "")
    vector = [*map(float, axis[1:-1].split())] if axis.startswith("(") else [float(axis == name) for name in "xyz"]
    return [sign * one / math.hypot(*vector) + 0.0 for one in vector] if any(vector) else None
