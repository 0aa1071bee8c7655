"""The starter workbook's example rows. One that is left as it is does not count."""

from dataclasses import replace
from itertools import islice
from typing import Any

from takeapart.tables.files.grid import Grid

_FAN, _MOTOR, _BENCH = "example fan", "example motor", "example bench"
_WORK: dict[str, Any] = {"minutes": 4, "resource": _BENCH}
EXAMPLE_ROWS: dict[str, list[dict[str, Any]]] = {
    "supply": [{"item": _FAN, "quantity": 10}],
    "demand": [{"item": _MOTOR, "quantity": 4, "price": 12, "optional": "no", "order": "SO-1"}],
    "items": [{"item": _MOTOR, "value": 2, "hazardous": "no"}],
    "resources": [{"resource": _BENCH, "minutes": 480, "rate": 30}],
    "steps": [
        {"product": _FAN, "step": "unclip guard", "releases": "example guard", "minutes": 1, "resource": _BENCH},
        {"product": _FAN, "step": "unscrew motor", "after": "unclip guard", "releases": _MOTOR, "yield": 0.9} | _WORK,
    ],
    "bom": [{"parent": _MOTOR, "child": "example bearing", "quantity": 2}],
    "joints": [{"product": "example lamp", "joint": "screws", "part_a": "shade", "part_b": "stand"} | _WORK],
    "blocks": [{"product": "example lamp", "part": "stand", "blocker": "shade", "direction": "+z"}],
    "parts": [{"product": "example lamp", "parts": "stand", "item": "example stand"}],
    "operations": [{"operation": "saw open", "input": "example pump", "output": _MOTOR} | _WORK],
    "grades": [
        {"item": "example untested fan", "grade": "example working fan", "share": 0.3} | _WORK,
        {"item": "example untested fan", "grade": _FAN, "share": 0.7},
    ],
    "builds": [{"product": "example rebuilt fan", "part": _MOTOR, "quantity": 1} | _WORK],
    "substitutes": [{"item": _MOTOR, "substitute": "example new motor"}],
}


def without_example(grid: Grid) -> Grid:
    """The rows below it keep their numbers."""
    examples, header = EXAMPLE_ROWS.get(grid.sheet, ()), next(iter(grid.rows), ())
    found = {
        at
        for at, row in enumerate(islice(grid.rows, 100 * bool(examples)))
        if {title: cell for title, cell in zip(header, row, strict=False) if cell != ""} in examples
    }
    return replace(grid, rows=[() if at in found else row for at, row in enumerate(grid.rows)]) if found else grid
