"""The `takeapart` command. Each command reads, calls the library and prints; none holds any planning."""

import atexit
import gc
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

from takeapart.errors import InputError, PlanError
from takeapart.memory import without_garbage_collection

with without_garbage_collection():  # Or it would walk the whole library, for a twentieth of a small plan's time.
    import typer

    from takeapart.cli import check, console, convert, graph, new, plan, reach, risk, scenarios, serve, update

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 done; 1 a checked plan is wrong, or the method found no plan; "
    "2 bad input or usage; 3 required demand is short.",
)
app.command()(plan.plan)
app.command()(update.update)
app.command()(reach.reach)
app.command()(graph.graph)
app.command()(check.check)
app.command()(convert.convert)
app.command()(new.new)
app.command()(risk.risk)
app.command()(scenarios.scenarios)
app.command()(serve.serve)


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        console.say(f"takeapart {version('takeapart')}")
        raise typer.Exit


@app.callback()
def _takeapart(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Plan what to open, how far and in what order, from returns and demand for parts.

    To begin: takeapart new demo --example rc-cars, then takeapart plan demo
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if arguments is None:  # The process is ours, so the collector can be spared its modules and its last round.
        gc.freeze()
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    console.accept_any_text()
    try:
        app(arguments, prog_name="takeapart")
    except InputError as error:
        for fault in error.faults:
            console.note(f"Error: {fault}")
        sys.exit(2)
    except PlanError as error:
        console.note(f"Error: {error}")
        sys.exit(1)
    except MemoryError:
        console.note("Error: this machine has too little memory for the problem. Plan fewer products at once.")
        sys.exit(2)
    except OSError:
        if not console.output_was_cut():
            raise
        sys.exit(1)  # As Typer does where it knows a closed pipe.
    except KeyboardInterrupt:
        sys.exit(130)
    sys.exit(0)
