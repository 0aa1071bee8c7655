"""Files on their way in and out. No request ever names a path."""

import io
import re
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from flask import Response, request, send_file

from takeapart import examples
from takeapart.errors import Fault, InputError, Place
from takeapart.phrases import listed
from takeapart.tables.cad.split_files import contents
from takeapart.tables.files.grid import Grid
from takeapart.tables.files.pictures import MODEL_ENDINGS
from takeapart.tables.findings import Findings
from takeapart.tables.sources import Sources

STATIC = Path(__file__).with_name("static")

Upload = tuple[str, bytes]


@dataclass(frozen=True)
class Opened:
    """Files as raw cells, so that they can be shown and edited even while they hold errors."""

    name: str
    grids: Sequence[Grid]
    warnings: tuple[Fault, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # As --column gives them.
    models: Sequence[Mapping[str, bytes]] = ()  # The files of each uploaded STEP assembly, its own first.


def open_paths(
    name: str, paths: Iterable[Path], columns: Mapping[str, str] | None = None, encoding: str | None = None
) -> Opened:
    found = Sources(Findings(), encoding)
    found.add_all(paths)
    found.findings.raise_errors()
    return Opened(name, found.grids, found.findings.warnings, columns or {})


def open_example(name: str) -> Opened:
    tables = sorted(file for file in examples.folder(name).iterdir() if file.suffix in (".csv", *MODEL_ENDINGS))
    return replace(open_uploads([(file.name, file.read_bytes()) for file in tables]), name=name)


def uploads() -> list[Upload]:
    return [(_plain_name(file.filename or ""), file.read()) for file in request.files.getlist("files")]


def open_uploads(files: Sequence[Upload], reports: bool = False, known_models: Iterable[str] = ()) -> Opened:
    """A file's name tells which table it is, and no more. With `reports`, a plan's workbook is read too.

    A STEP file gives tables, unless it is among the `known_models` that the caller's tables link to.
    """
    names = [name for name, _ in files]
    with tempfile.TemporaryDirectory(prefix="takeapart-") as folder:
        shown = {}
        for number, (name, content) in enumerate(files):
            is_model = name.lower().endswith(MODEL_ENDINGS)  # The files of a split assembly must lie together.
            path = Path(folder, "models" if is_model else str(number), name)
            if path.exists():
                raise InputError(Fault("two STEP files have this name. Add one, or rename the other.", Place(name)))
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
            shown[str(path)] = name if names.index(name) == number else f"{number + 1}/{name}"
        found = Sources(Findings(), reports=reports, known_models={*known_models})
        found.add_all(map(Path, shown))
        models = []
        for path in found.models:
            with found.findings.collecting():
                models.append(contents(path))

    def renamed(faults: Iterable[Fault]) -> tuple[Fault, ...]:
        return tuple(replace(f, place=replace(f.place, file=shown.get(f.place.file, f.place.file))) for f in faults)

    if found.findings.errors:
        raise InputError(renamed(found.findings.errors))
    grids = [replace(grid, file=shown.get(grid.file, grid.file), folder=None) for grid in found.grids]
    return Opened(listed(names, 2), grids, renamed(found.findings.warnings), models=models)


def static_text(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def written(name: str, writing: Callable[[Path], object]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="takeapart-") as folder:
        writing(path := Path(folder, name))
        return path.read_bytes()


def attachment(name: str, content: bytes) -> Response:
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def _plain_name(given: str) -> str:
    name = re.sub(r'[<>:"|?*\x00-\x1f]', "_", re.split(r"[/\\]", given)[-1]).strip(". ")
    stem, ending = Path(name).stem, Path(name).suffix
    if ending.lower() in MODEL_ENDINGS:  # Other files refer to it by its whole name.
        return stem.encode()[:150].decode(errors="ignore") + ending
    return f"{stem[:55]}{ending[:6]}" or "table"
