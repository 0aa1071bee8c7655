"""Contact and interference matrices from CAD, as `joints` and `blocks` tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from takeapart.errors import Fault, InputError
from takeapart.phrases import listed_in_quotes, quoted
from takeapart.problem import Problem
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.values import CellError, parse_text
from takeapart.tables.files.grid import Cell, Grid, column_letters, is_blank
from takeapart.tables.findings import Findings
from takeapart.tables.read import read
from takeapart.tables.sources import Source, Sources

Ones = Literal["blocked", "free"]

_BITS = {"0": 0, "1": 1, "0.0": 0, "1.0": 1, "false": 0, "true": 1, "": None, "-": None}
_SIGN = "minus|neg|plus|pos"
_AXIS = re.compile(
    rf"(?:^|(?P<gap>[\W_]))(?P<sign>[-+]|(?:{_SIGN})[ _]?)?(?P<axis>[xyz])(?P<end>[-+]|[ _]?(?:{_SIGN}))?$"
)


@dataclass(frozen=True)
class Matrix:
    grid: Grid
    labels: list[str] | None
    cells: list[list[int | None]]  # None is blank.


def read_cad(sources: Sequence[Source], product: str, ones: Ones | None, encoding: str | None = None) -> Problem:
    """One product from its contact matrix, and a matrix for each direction whose name ends in x, y or z.

    In those, the row is the part that moves and the column the part that may be in its way.
    """
    findings = Findings()
    found = Sources(findings, encoding)
    found.add_all(sources)
    findings.raise_errors()
    grids = [grid for grid in found.grids if any(not is_blank(cell) for row in grid.rows for cell in row)]
    if not all(map(_is_notes, grids)):
        for grid in filter(_is_notes, grids):
            findings.pass_over("it has no 0 or 1 in it, so it is no matrix.", grid.place())
        grids = [grid for grid in grids if not _is_notes(grid)]
    directions = {grid: _direction(grid) for grid in grids}
    first: dict[str, Grid] = {}
    for grid, direction in directions.items():
        if direction and (other := first.setdefault(direction, grid)) is not grid:
            message = (
                f"this and {other.place()} would both be the direction {direction}. Keep one, or name each for its own."
            )
            raise InputError(Fault(message, grid.place()))
    others = [grid for grid in grids if not directions[grid]]
    if len(others) != 1:
        raise InputError(
            f"give one contact matrix, not {listed_in_quotes(grid.place() for grid in others) or 'none'}. The name of "
            "every other sheet or file must end in its direction, such as x or -z."
        )
    if len(grids) > 1 and ones is None:
        raise InputError("sources differ on what 1 means in these matrices. Give --ones blocked or --ones free.")
    contacts = _matrix(others[0])
    moves = [(_matrix(grid), direction) for grid, direction in directions.items() if direction]
    labelled = (matrix.labels for matrix in (contacts, *(matrix for matrix, _ in moves)) if matrix.labels)
    parts = next(labelled, [f"part {number}" for number in range(1, len(contacts.cells) + 1)])
    blocks = [row for matrix, way in moves for row in _blocks(matrix, way, parts, ones == "free")]
    if free := sorted({way[1] for _, way in moves} - {way[1] for _, _, way in blocks}):
        findings.warn(f"nothing is in the way along {free[0]}, so every split is free and there are no blocks.")
        blocks = []
    problem = read(
        {
            "joints": [
                {"product": product, "joint": j, "part_a": a, "part_b": b} for j, a, b in _joints(contacts, parts)
            ],
            "blocks": [{"product": product, "part": a, "blocker": b, "direction": way} for a, b, way in blocks],
        }
    )
    return replace(problem, warnings=findings.warnings, files=tuple(found.files.values()))


def _is_notes(grid: Grid) -> bool:
    """Words alone. A matrix of labels and blanks has as many labels across as down."""
    rows = [row for row in grid.rows if not all(map(is_blank, row))]
    labels = {str(cell) for cell in rows[0] if not is_blank(cell)} & {str(row[0]) for row in rows[1:]}
    return not labels and not any(_is_bit(cell) and str(cell).strip("- ") for row in rows for cell in row)


def _direction(grid: Grid) -> str:
    for name in (grid.name, Path(grid.file).stem):
        if match := _AXIS.search(name.lower().strip()):
            if match["gap"] == "-" and not match["sign"] and not match["end"]:
                axis = match["axis"]
                message = f'the dash in {quoted(name)} could be a minus. End it in "_-{axis}" or "_+{axis}".'
                raise InputError(Fault(message, grid.place()))
            signs = f"{match['sign']}{match['end']}"
            return ("-" if re.search("-|minus|neg", signs) else "+") + match["axis"]
    return ""


def _is_bit(cell: Cell) -> bool:
    return str(cell).strip().lower() in _BITS


def _matrix(grid: Grid) -> Matrix:
    filled = {n: [at for at, cell in enumerate(row) if not is_blank(cell)] for n, row in enumerate(grid.rows)}
    lines = [number for number, columns in filled.items() if columns]
    while len(lines) > 1 and len(filled[lines[0]]) == 1 and not _is_bit(grid.rows[lines[0]][filled[lines[0]][0]]):
        del lines[0]  # A title.
    columns = list(range(min(filled[n][0] for n in lines), max(filled[n][-1] for n in lines) + 1))

    def cell(line: int, column: int) -> Cell:
        return grid.rows[line][column] if column < len(grid.rows[line]) else ""

    def are_labels(cells: list[Cell]) -> bool:
        return sum(not _is_bit(cell) for cell in cells) >= max(len(cells) - 2, len(cells) / 2, 1)

    has_top = are_labels([cell(lines[0], column) for column in columns[1:]])
    has_side = are_labels([cell(line, columns[0]) for line in lines[1:]])
    body, across = lines[has_top:], columns[has_side:]
    if len(body) != len(across):
        message = f"the matrix has {len(body)} rows and {len(across)} columns. Give one of each for every part."
        raise InputError(Fault(message, grid.place()))
    for line in body:
        for column in across:
            if not _is_bit(cell(line, column)):
                message = f"{quoted(cell(line, column))} is neither 0 nor 1. Write one of those."
                raise InputError(Fault(message, grid.place(line, column_letters(column))))
    top = _labels([cell(lines[0], column) for column in across], grid) if has_top else None
    side = _labels([cell(line, columns[0]) for line in body], grid) if has_side else None
    if top and side:
        across = [across[at] for at in _positions(side, top, grid)]
    return Matrix(grid, side or top, [[_BITS[str(cell(n, at)).strip().lower()] for at in across] for n in body])


def _labels(cells: Sequence[Cell], grid: Grid) -> list[str]:
    try:
        labels = [parse_text(cell) or "" for cell in cells]
    except CellError as error:
        raise InputError(Fault(str(error), grid.place())) from None
    if "" in labels or len({*map(name_key, labels)}) < len(labels):
        raise InputError(Fault("a label is blank or stands twice. Give each part its own.", grid.place()))
    return labels


def _positions(parts: Sequence[str], labels: Sequence[str], grid: Grid) -> list[int]:
    """Where each part stands among the labels."""
    position = {name_key(label): at for at, label in enumerate(labels)}
    if missing := [part for part in parts if name_key(part) not in position]:
        message = f"the labels lack {listed_in_quotes(missing)}. Use the same for rows and columns, in every matrix."
        raise InputError(Fault(message, grid.place()))
    return [position[name_key(part)] for part in parts]


def _joints(contacts: Matrix, parts: Sequence[str]) -> list[tuple[str, str, str]]:
    if len(parts) != len(contacts.cells):
        raise InputError(Fault(f"the matrix must have {len(parts)} parts, as the others do.", contacts.grid.place()))
    ones = {(a, b) for a, row in enumerate(contacts.cells) for b, bit in enumerate(row) if bit and a != b}
    is_triangle = len({a < b for a, b in ones}) == 1
    for a, b in sorted(ones):
        if not is_triangle and (b, a) not in ones:
            message = f"{quoted(parts[a])} touches {quoted(parts[b])}, but not the reverse. Mend one."
            raise InputError(Fault(message, contacts.grid.place()))
    pairs = sorted({(min(pair), max(pair)) for pair in ones})
    touching = {part for pair in pairs for part in pair}
    if loose := [part for at, part in enumerate(parts) if at not in touching]:
        raise InputError(Fault(f"nothing touches {listed_in_quotes(loose)}. Add the contact.", contacts.grid.place()))
    return [(f"{parts[a]} to {parts[b]}", parts[a], parts[b]) for a, b in pairs]


def _blocks(matrix: Matrix, way: str, parts: Sequence[str], one_is_free: bool) -> list[tuple[str, str, str]]:
    place = matrix.grid.place()
    if len(matrix.cells) != len(parts):
        raise InputError(Fault(f"the matrix has {len(matrix.cells)} parts, but another has {len(parts)}.", place))
    order = _positions(parts, matrix.labels or parts, matrix.grid)
    blocks = []
    for part, row in zip(parts, order, strict=True):
        for blocker, column in zip(parts, order, strict=True):
            bit = matrix.cells[row][column]
            if row != column and bit is None and one_is_free:
                raise InputError(
                    Fault(f"the cell for {quoted(part)} and {quoted(blocker)} is blank. Write 0 or 1.", place)
                )
            if row != column and bool(bit) != one_is_free:
                blocks.append((part, blocker, way))
    return blocks
