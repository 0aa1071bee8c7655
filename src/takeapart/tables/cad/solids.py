"""The named solids of a STEP assembly, as meshes."""

import os
import threading
from dataclasses import dataclass
from pathlib import Path

from takeapart.arrays import Floats, Ints
from takeapart.tables.cad.kernel import check_installed
from takeapart.tables.cad.meshes import Cylinder
from takeapart.tables.cad.naming import name_parts
from takeapart.tables.cad.placing import place
from takeapart.tables.cad.split_files import gather
from takeapart.tables.cad.step_file import refusal

_MODELS_KEPT = 4


@dataclass(frozen=True, eq=False)
class Solid:
    name: str  # The part's, in the tables.
    vertices: Floats  # (n, 3), in mm, in the assembly's frame.
    triangles: Ints  # (m, 3), anticlockwise seen from outside.
    item: str = ""  # The same for solids of one name and shape.
    unnamed: bool = False  # The model has no name for the item.
    cylinders: tuple[Cylinder, ...] = ()


@dataclass(frozen=True, eq=False)
class Model:
    solids: tuple[Solid, ...]
    subassemblies: tuple[tuple[str, frozenset[int]], ...]
    empty: tuple[str, ...]  # Products that are placed but have no solid.
    files: tuple[Path, ...]


_Stamps = list[tuple[int, int] | None]
_kept: dict[str, tuple[_Stamps, Model]] = {}
_lock = threading.Lock()


def read_solids(path: Path) -> tuple[Solid, ...]:
    """Raises InputError for a bad file, or where the extra `cad` is missing."""
    return read_model(path).solids


def read_model(path: Path) -> Model:
    """A model is read again only if one of its files has another size or time."""
    real = os.path.realpath(path)
    with _lock:
        stamps, model = _kept.pop(real, ([], None))
        if model is None or stamps != _stamps(model.files):
            model = _read(path)
        _kept[real] = _stamps(model.files), model
        if len(_kept) > _MODELS_KEPT:
            del _kept[next(iter(_kept))]
        return model


def _stamps(files: tuple[Path, ...]) -> _Stamps:
    return [((status := file.stat()).st_size, status.st_mtime_ns) if file.exists() else None for file in files]


def _read(path: Path) -> Model:
    check_installed(path)
    files = gather(path)
    whole = place(path, files)
    named = name_parts(whole)
    if not named.meshes:
        raise refusal(path, "it holds no solids. Export it again as STEP, with its solids.")
    solids = tuple(
        Solid(name, mesh.vertices, mesh.triangles, item, unnamed, mesh.cylinders)
        for name, mesh, item, unnamed in zip(named.parts, named.meshes, named.items, named.unnamed, strict=True)
    )
    empty = dict.fromkeys(one.product for one in whole.walk() if not (one.solids or one.components))
    paths = tuple(file.path.absolute() for file in files.values())
    return Model(solids, tuple(named.subassemblies), tuple(empty), paths)
