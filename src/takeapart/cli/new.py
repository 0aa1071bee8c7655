"""`takeapart new`: tables to start from."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from takeapart import examples
from takeapart.cli import console
from takeapart.errors import Fault, InputError, Place
from takeapart.report.targets import ending
from takeapart.tables.read import read
from takeapart.tables.starter import write_starter
from takeapart.tables.write import problem_to_tables, write_tables


def new(
    target: Annotated[Path, typer.Argument(metavar="TARGET", help="A new .xlsx workbook, or a folder for CSV files.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"Fill it with one of: {', '.join(examples.NAMES)}.")
    ] = None,
) -> None:
    """Write empty tables with a note on each column, or an example."""
    ending(target, (".xlsx", ".json") if example else (".xlsx",))
    if os.path.lexists(target) and (not target.is_dir() or any(target.iterdir())):
        raise InputError(Fault("this exists already, and is left as it is. Give a new name.", Place(str(target))))
    if example is None:
        write_starter(target)
    else:
        tables = problem_to_tables(read(examples.folder(example)))
        write_tables(tables, target, readme=examples.about(example).splitlines())
    then = "Next" if example else "Fill in the tables you need, then"
    console.note(f"Wrote {target}. {then}: takeapart plan {shlex.quote(str(target))}")
