"""The most that is read. docs/files.md and docs/cad.md state these figures."""

from takeapart.errors import Fault, InputError, Place

FILE_BYTES = 100_000_000
UNPACKED_BYTES = 400_000_000
ROWS = 2_000_000
CELLS = 12_000_000
CELL_LENGTH = 32_767
JSON_DEPTH = 20
NUMBER = 1e12
ERRORS = 50
MODEL_PARTS = 500
MODEL_TRIANGLES = 3_000_000
MODEL_FACES = 150_000
MODEL_DEPTH = 50  # Of assemblies within assemblies.
MODEL_DIRECTIONS = 30
MESHING_SECONDS = 120


def check_size(rows: int, cells: int, place: Place) -> None:
    for count, limit, what in ((rows, ROWS, "rows"), (cells, CELLS, "cells")):
        if count > limit:
            message = f"it has more than {limit:,} {what}, the most that is read. Split it into several files."
            raise InputError(Fault(message, place))
