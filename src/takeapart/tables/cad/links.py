"""Which STEP files are products to be read, and which only serve another file or a table."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from takeapart.errors import InputError
from takeapart.tables.cad.step_file import read_step_file
from takeapart.tables.cells.columns.headers import header_key
from takeapart.tables.files.grid import HEADER_CELLS, HEADER_ROWS, Grid
from takeapart.tables.files.named_files import file_key
from takeapart.tables.files.pictures import MODEL_ENDINGS


def linked(grids: Iterable[Grid]) -> set[str]:
    """The file names, in lower case, in the `model` columns of joints tables."""
    names = set()
    for grid in grids:
        for top, row in enumerate(grid.rows[:HEADER_ROWS]):
            if len(row) <= HEADER_CELLS and {"joint", "model"} <= {*(keys := [*map(header_key, row)])}:
                at = keys.index("model")
                names |= {str(cell).strip() for line in grid.rows[top + 1 :] for cell in line[at : at + 1]}
    return {file_key(name) for name in names if name.lower().endswith(MODEL_ENDINGS)}


def assemblies_among(paths: Sequence[Path]) -> list[Path]:
    """Without the files that another in their folder refers to."""
    inner = set()
    for path in paths if len(paths) > 1 else ():
        with suppress(InputError):  # It is reported when the file is read.
            names = {name.casefold() for name in read_step_file(path).elsewhere.values()} - {path.name.casefold()}
            inner |= {(path.parent.resolve(), name) for name in names}
    found = [path for path in paths if (path.parent.resolve(), path.name.casefold()) not in inner]
    return found or list(paths[:1])  # They refer to each other in a circle, which reading one will report.
