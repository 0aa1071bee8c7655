"""Files that a cell names: a step's picture, and a product's model."""

import os
import re
from pathlib import Path

from takeapart.tables.files.grid import Grid


def named_file(name: str, grid: Grid) -> str:
    """Its absolute path. An uploaded table reaches only the files that came with it, and any other name gives ""."""
    if grid.folder is None:
        return grid.pictures.get(name) or grid.pictures.get(re.split(r"[/\\]", name)[-1].casefold(), "")
    return os.path.abspath(Path(grid.folder, name.replace("\\", "/")))  # noqa: PTH100, since a link must stay a link.
