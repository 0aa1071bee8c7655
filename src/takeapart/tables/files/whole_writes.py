"""Write a file or a folder whole or not at all, and never over an input."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from takeapart.errors import Fault, InputError, Place
from takeapart.tables.files.scratch import scratch_folder

_CLUTTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


@contextmanager
def whole_file(target: str | Path, inputs: Iterable[str] = ()) -> Iterator[Path]:
    """Give a scratch path of the same name, which becomes `target` if the block ends well."""
    with _plain_errors(target):
        path = Path(os.path.realpath(target))
        if path.exists() and not path.is_file():
            raise _refusal(target, "this is a folder or a device. Give the name of a file.")
        _check_replaceable(path, inputs)
        with scratch_folder(path.parent) as scratch:  # On the target's own disk, a rename is all or nothing.
            draft = scratch / Path(target).name
            yield draft
            _flush(draft)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)


@contextmanager
def whole_folder(target: str | Path, inputs: Iterable[str] = (), replaces: Iterable[str] = ()) -> Iterator[Path]:
    """Give a scratch folder, whose files become those of `target` if the block ends well.

    A folder that exists may hold only files that are written again, or that `replaces` names.
    """
    with _plain_errors(target):
        path = Path(os.path.realpath(target))
        if path.exists() and not path.is_dir():
            raise _refusal(target, "this is a file. Give the name of a folder.")
        old = sorted(file for file in path.iterdir() if file.name not in _CLUTTER) if path.exists() else []
        for file in old:
            _check_replaceable(file, inputs)
        with scratch_folder(path if path.exists() else path.parent) as scratch:
            draft = scratch / "new"
            draft.mkdir()
            yield draft
            new = list(draft.iterdir())
            for file in new:
                _flush(file)
            ours = {*replaces, *(file.name for file in new)}
            for file in old:
                if file.name not in ours or not file.is_file():
                    raise _refusal(target, f'the folder holds other things, such as "{file.name}". Give a new folder.')
            if path.exists():
                _move_all([(f, scratch / f"old-{f.name}") for f in old] + [(f, path / f.name) for f in new])
            else:
                draft.rename(path)


def _check_replaceable(path: Path, inputs: Iterable[str]) -> None:
    if not path.exists():
        return
    if any(Path(file).exists() and path.samefile(file) for file in inputs):
        raise _refusal(path, "this is one of the inputs, and is never written over. Give another name.")
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(lock)):
            raise _refusal(path, f'it is open in Excel or another program. Close it, or delete "{lock}" if it is not.')


def _flush(path: Path) -> None:
    """Some disks only admit to being full when made to store the data."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, destination in moves:
            source.rename(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.rename(source)
        raise


@contextmanager
def _plain_errors(target: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            reason = "the disk is full. Free some space, or write to another disk."
        elif isinstance(error, PermissionError):
            reason = "it is open in Excel or another program, or is protected. Close it, or give another name."
        elif isinstance(error, FileNotFoundError | NotADirectoryError):
            reason = f'there is no folder "{Path(target).parent}". Make it first.'
        else:
            reason = f"{error.strerror or error}. Give another name or place."
        raise _refusal(target, reason) from None


def _refusal(target: str | Path, reason: str) -> InputError:
    return InputError(Fault(f"nothing was written: {reason}", Place(str(target))))
