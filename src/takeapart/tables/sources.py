"""From paths and plain rows to grids."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from takeapart.errors import Fault, InputError, Place
from takeapart.phrases import did_you_mean
from takeapart.tables import limits
from takeapart.tables.cells.benchmark_text import is_tagged, read_benchmark_text
from takeapart.tables.cells.columns.headers import is_header, table_named
from takeapart.tables.example_rows import without_example
from takeapart.tables.files.delimited import read_delimited
from takeapart.tables.files.encodings import check_encoding, decode
from takeapart.tables.files.grid import Grid
from takeapart.tables.files.pictures import MODEL_ENDINGS, is_step
from takeapart.tables.files.records import read_json, read_mapping
from takeapart.tables.files.workbook import OLE, ZIP, read_workbook
from takeapart.tables.findings import Findings

Source = str | os.PathLike[str] | Mapping[str, Any] | Grid

WORKBOOKS = {".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
ENDINGS = {".csv", ".tsv", ".tab", ".txt", ".json", ".alb", ".in2", *WORKBOOKS}
_NO_TABLES = ("~$", ".", "readme", "license", "licence")  # How their names start.
_OTHER_DATA = {".xml", ".mpp", ".numbers", ".parquet", ".dbf", ".mdb", ".accdb", ".xltx", ".fods", ".yaml", ".yml"}


@dataclass
class Sources:
    """The grids found so far, and the files that they came from."""

    findings: Findings
    encoding: str | None = None
    reports: bool = False  # Whether a plan's workbook is read like any other.
    grids: list[Grid] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)  # The real path for each name as given.
    models: list[Path] = field(default_factory=list)  # The STEP assemblies, whether read or only linked to.
    known_models: set[str] = field(default_factory=set)  # The names of those whose tables the caller has already.
    _step_files: dict[Path, bool] = field(default_factory=dict)  # With whether each was given itself.
    _folders: list[Path] = field(default_factory=list)

    def add_all(self, sources: Iterable[Source]) -> None:
        if self.encoding is not None:
            check_encoding(self.encoding)
        for source in sources:
            with self.findings.collecting():
                self._add(source)
        self._add_models()
        self._note_folders()

    def _add(self, source: Source) -> None:
        if isinstance(source, Grid):
            self.grids.append(source)
        elif isinstance(source, Mapping):
            self.grids += read_mapping(source, "", self.findings, table_named)
        elif not isinstance(source, str | os.PathLike):
            kind = type(source).__name__
            raise InputError(f'a {kind} is no source. Give a path, or name the table: {{"supply": rows}}.')
        else:
            try:
                self._add_path(Path(source))
            except OSError as error:
                raise _unreadable(Path(source), error) from None

    def _add_path(self, path: Path) -> None:
        if path.suffix.lower() in MODEL_ENDINGS and not path.is_dir():
            path.stat()
            self._step_files[path] = True
            return
        if not path.is_dir():
            if not self._add_file(path):
                raise InputError(Fault("this is a result. Give the tables that it came from.", Place(str(path))))
            return
        for file in sorted(path.iterdir()):
            if file.name.lower().startswith(_NO_TABLES):
                continue
            if file.is_dir():
                self._folders.append(file)
            elif file.suffix.lower() in ENDINGS:
                with self.findings.collecting():
                    self._add_file(file)
            elif file.suffix.lower() in MODEL_ENDINGS:
                self._step_files.setdefault(file, False)
            elif file.suffix.lower() in _OTHER_DATA:
                self.findings.pass_over(
                    "this kind of file cannot be opened. Export it as CSV or .xlsx.", Place(str(file))
                )

    def _add_models(self) -> None:
        """These come last, since tables that were converted from a model stand in for it."""
        if not self._step_files:
            return
        from takeapart.tables.cad import links

        converted = links.linked(self.grids) | self.known_models
        self.models = links.assemblies_among(list(self._step_files))
        for path in self.models:
            if path.name.casefold() not in converted:
                with self.findings.collecting():
                    self._add_model(path)
            else:
                self.files[str(path)] = os.path.realpath(path)
                if self._step_files[path]:
                    message = "the joints table links to this model, so the model gives only the pictures."
                    self.findings.note(message, Place(str(path)))

    def _add_model(self, path: Path) -> None:
        from takeapart.tables.cad.product import product_grids
        from takeapart.tables.cad.solids import read_model

        if os.path.realpath(path) in self.files.values():
            return
        model = read_model(path)
        if len(model.solids) > 1:
            self.grids += product_grids(path, model, self.findings)
            self.files |= {str(file): os.path.realpath(file) for file in model.files}
            return
        message = "it holds a single part, so there is nothing to take apart. Export the whole assembly."
        if self._step_files[path]:
            raise InputError(Fault(message, Place(str(path))))
        self.findings.pass_over(message, Place(str(path)))

    def _note_folders(self) -> None:
        """Of subfolders that hold tables and were not given themselves."""
        used = {str(Path(real).parent) for real in self.files.values()}
        for folder in self._folders:
            with suppress(OSError):
                tables = [
                    f for f in islice(folder.iterdir(), 200) if f.suffix.lower() in ENDINGS and table_named(f.stem)
                ]
                if tables and os.path.realpath(folder) not in used:
                    self.findings.note(
                        "this subfolder is not read. To use its tables, give its path too.", Place(str(folder))
                    )

    def _add_file(self, path: Path) -> bool:
        """Whether the file is anything but a saved result."""
        real = os.path.realpath(path)
        if real in self.files.values() or path.name.startswith("~$"):
            return True
        grids = read_file(path, self.findings, self.encoding, self.reports)
        if grids is not None:
            self.grids += (replace(grid, folder=str(path.parent)) for grid in grids)
            self.files[str(path)] = real
        return grids is not None


def read_file(path: Path, findings: Findings, encoding: str | None, reports: bool = False) -> list[Grid] | None:
    """The grids in a file, going by what it holds and not by its ending. None for a saved plan or report."""
    file, ending = str(path), path.suffix.lower()
    try:
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise _unreadable(path, error) from None
    if len(data) > limits.FILE_BYTES:
        message = f"it is larger than {limits.FILE_BYTES // 10**6} MB, the most that is read. Split it."
        raise InputError(Fault(message, Place(file)))
    if is_step(data):
        raise InputError(Fault("this is a STEP file under another ending. Rename it to end in .step.", Place(file)))
    if data.startswith((ZIP, OLE)):
        grids = read_workbook(data, file, findings, reports)
        return grids and [without_example(grid) for grid in grids]
    try:
        text = decode(data, file, findings, encoding)
    except InputError as error:
        return _unless_notes(path, error, findings)
    del data
    if (not text or text.isspace()) and table_named(path.stem):
        raise InputError(Fault("the file is empty. Export it again, or delete it.", Place(file)))
    if ending == ".json" or text[:100].lstrip().startswith(("{", "[{")):
        return read_json(text, file, findings, table_named)
    if is_tagged(text) or ending == ".in2":
        return read_benchmark_text(text, file, findings)
    if ending in WORKBOOKS and (not text or text[:100].lstrip().startswith("<")):
        message = "this is empty, or a web page under a workbook's name. Open it in Excel and save it as .xlsx."
        raise InputError(Fault(message, Place(file)))
    try:
        return [read_delimited(text, file, is_header)]
    except InputError as error:
        return _unless_notes(path, error, findings)


def _unless_notes(path: Path, error: InputError, findings: Findings) -> list[Grid]:
    """Somebody's notes.txt beside the tables need not be a table."""
    if path.suffix.lower() != ".txt" or table_named(path.stem):
        raise error
    findings.pass_over(error.faults[0].message, error.faults[0].place)
    return []


def _unreadable(path: Path, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError):
        beside = [entry.name for entry in path.parent.glob("*")]
        message = f"there is no such file or folder. {did_you_mean(path.name, beside, 'Check the path.')}"
    elif isinstance(error, PermissionError):
        message = "it cannot be opened. Close it in Excel or any other program, and check that you may read it."
    else:
        message = f"it cannot be read: {error.strerror}."
    return InputError(Fault(message, Place(str(path))))
