"""`takeapart new`: tables to start from."""

import filecmp
import os
import shlex
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from takeapart import examples
from takeapart.cli import console
from takeapart.errors import Fault, InputError, Place
from takeapart.report.targets import TABLE_ENDINGS, ending
from takeapart.tables.files.whole_writes import whole_file
from takeapart.tables.read import read


def new(
    target: Annotated[Path, typer.Argument(metavar="TARGET", help="A new .xlsx workbook, or a folder for CSV files.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"Fill it with one of: {', '.join(examples.NAMES)}.")
    ] = None,
) -> None:
    """Write empty tables with a note on each column, or an example."""
    from takeapart.tables.starter import write_starter

    ending(target, TABLE_ENDINGS if example else (".xlsx",))
    if os.path.lexists(target) and (not target.is_dir() or any(target.iterdir())):
        raise InputError(Fault("this exists already, and is left as it is. Give a new name.", Place(str(target))))
    if example is None:
        write_starter(target)
    else:
        _write_example(example, target)
    then = "Next" if example else "Fill in the tables you need, then"
    console.note(f"Wrote {target}. {then}: takeapart plan {shlex.quote(str(target))}")


def _write_example(name: str, target: Path) -> None:
    """A model is copied beside the tables, so that they do not link into the installed package."""
    from takeapart.tables.write import folder_of, problem_to_tables, write_tables

    problem = read(examples.folder(name))
    copies = {one.model: folder_of(target).absolute() / Path(one.model).name for one in problem.assemblies if one.model}
    for model, copy in copies.items():
        if os.path.lexists(copy) and not (copy.is_file() and filecmp.cmp(model, copy, shallow=False)):
            message = "the example's model would go here, and this file is left as it is. Choose another folder."
            raise InputError(Fault(message, Place(str(copy))))
    assemblies = tuple(replace(one, model=str(copies.get(one.model, ""))) for one in problem.assemblies)
    tables = problem_to_tables(replace(problem, assemblies=assemblies))
    write_tables(tables, target, readme=examples.about(name).splitlines())
    for model, copy in copies.items():
        with whole_file(copy) as draft:
            shutil.copyfile(model, draft)
