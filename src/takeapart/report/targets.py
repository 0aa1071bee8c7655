"""What kind of file a name asks for, and whether it can be written."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from takeapart.errors import Fault, InputError, Place
from takeapart.tables.files.whole_writes import whole_file, whole_folder

PLAN_ENDINGS = (".html", ".xlsx", ".json")
TABLE_ENDINGS = (".xlsx", ".json")
PICTURE_ENDINGS = (".svg", ".png", ".pdf", ".dot")
PROGRAM_ENDINGS = (".mps", ".lp")


def ending(target: Path, known: Iterable[str]) -> str:
    """One of the known endings, or "" for a folder. A name like `week.12` or `2027.03` has no ending."""
    found, known = target.suffix.lower(), list(known)
    if found in known:
        return found
    if target.is_dir() or not found[1:2].isalpha():
        return ""
    remedy = f"End the name in {', '.join(known)}, or give a folder for CSV files."
    raise InputError(Fault(f'this cannot be written as "{found}". {remedy}', Place(str(target))))


class _DryRun(Exception):
    """Abandons a write that has begun well."""


def check_target(target: Path, known: Iterable[str], inputs: Iterable[str]) -> None:
    """Raise now most of what writing would raise, so that no long solve is wasted."""
    begin = whole_file if ending(target, known) else whole_folder
    with suppress(_DryRun), begin(target, inputs):
        raise _DryRun
