"""The options that commands share, and the problem that they name."""

from pathlib import Path
from typing import Annotated, Any

import typer

from takeapart.cli import console
from takeapart.errors import InputError
from takeapart.phrases import listed
from takeapart.problem import Problem
from takeapart.tables.findings import Findings
from takeapart.tables.read import read_with

Paths = Annotated[
    list[Path],
    typer.Argument(
        metavar="PATH...",
        help="Folders, workbooks, or CSV, JSON, STEP or precedence files. Several merge.",
        show_default=False,
    ),
]
SupplyOption = Annotated[
    list[str] | None,
    typer.Option("--supply", metavar="ITEM=N", help="Have N of ITEM on hand, in place of its supply rows."),
]
DemandOption = Annotated[
    list[str] | None,
    typer.Option("--demand", metavar="ITEM=N", help="Require N of ITEM, in place of its demand rows."),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="HEADER=COLUMN", help='Read a header of your own as a column: "Menge=quantity".'),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The code page of text files that are not Unicode, such as cp1251 or gbk."),
]
Gap = Annotated[
    float, typer.Option(metavar="SHARE", help="Stop once the plan is proven within this share of the best.")
]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="Stop then with the best plan so far.")]
MaxOperations = Annotated[int, typer.Option(metavar="N", min=1, help="List no larger AND/OR graph.")]


def output_option(about: str) -> Any:
    return typer.Option("--output", "-o", metavar="FILE", help=f"{about} Repeatable.")


def load(
    paths: list[Path],
    supply: list[str] | None = None,
    demand: list[str] | None = None,
    column: list[str] | None = None,
    encoding: str | None = None,
    findings: Findings | None = None,
) -> Problem:
    """Read the problem that the options name, and print its warnings."""
    problem = read_with(
        findings or Findings(),
        paths,
        _pairs("--supply", "ITEM=N", supply),
        _pairs("--demand", "ITEM=N", demand),
        column_mapping(column),
        encoding,
    )
    console.warn(problem.warnings)
    return problem


def column_mapping(options: list[str] | None) -> dict[str, str]:
    return _pairs("--column", "HEADER=COLUMN", options)


def _pairs(flag: str, form: str, options: list[str] | None) -> dict[str, str]:
    """Split each option at its last `=`, since a name may hold one."""
    found: dict[str, str] = {}
    for option in options or ():
        name, _, value = (part.strip() for part in option.rpartition("="))
        if not name or not value:
            raise InputError(f'{flag} "{option}": write it as {form}, in quotes if it has spaces.')
        if found.setdefault(name, value) != value:
            raise InputError(f'{flag} gives "{name}" both {found[name]} and {value}. Keep one.')
    return found


def report_name(paths: list[Path]) -> str:
    """What a report is called."""
    return listed((path.resolve().name for path in paths), 2)
