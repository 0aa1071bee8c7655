"""Files that a cell names: a step's picture, and a product's model."""

import os
import re
from pathlib import Path

from takeapart.tables.files.grid import Grid


def file_key(name: str) -> str:
    """Without its folders, in lower case, whichever system wrote it."""
    return re.split(r"[/\\]", name)[-1].casefold()


def named_file(name: str, grid: Grid) -> str:
    """Its absolute path. An uploaded table reaches only the files that came with it, and any other name gives ""."""
    if grid.folder is None:
        return grid.pictures.get(name) or grid.pictures.get(file_key(name), "")
    return os.path.abspath(Path(grid.folder, name.replace("\\", "/")))  # noqa: PTH100, since a link must stay a link.
