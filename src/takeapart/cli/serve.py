"""`takeapart serve`: the same in a browser."""

import os
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from takeapart.cli import console, inputs
from takeapart.errors import InputError


def serve(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[PATH...]", help="Tables to open. They are never changed.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="By default 8642, or any free port.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page, when started from a terminal.")] = True,
    keep: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Keep the app's work here. By default, with your other programs' data."),
    ] = None,
    column: inputs.ColumnOption = None,
    encoding: inputs.EncodingOption = None,
) -> None:
    """Enter the tables, plan, print and book results in a browser.

    The server answers only on this computer.
    """
    import webbrowser

    from platformdirs import user_data_path

    from takeapart.web.app import App
    from takeapart.web.server import serving
    from takeapart.web.transfers import open_paths

    given = None
    if paths:
        given = partial(open_paths, inputs.report_name(paths), paths, inputs.column_mapping(column), encoding)
        given()  # A file that cannot be opened is an error here; faults in its rows are for the page to show.
    try:
        app = App(given, keep or user_data_path("takeapart", appauthor=False))
    except InputError as error:
        if keep:
            raise
        console.note(f"Warning: {error} Until then, work lasts only while this server runs.")
        app = App(given)
    with serving(app, port) as address, suppress(KeyboardInterrupt):
        console.say(f"takeapart is at {address} (Ctrl-C stops it)")
        if browser and sys.stdout.isatty() and _has_screen():
            webbrowser.open(address)
        while True:
            time.sleep(3600)


def _has_screen() -> bool:
    """Without one, Linux would open a text browser over the terminal."""
    return sys.platform != "linux" or not {"DISPLAY", "WAYLAND_DISPLAY"}.isdisjoint(os.environ)
