"""Runs on a Dask worker, which is sent this file as text.

A worker that cannot unpickle a task ends instead of answering. So nothing of takeapart's is unpickled until the
worker is known to have it, and this file imports none of it.
"""

import pickle
import sys
from importlib.metadata import PackageNotFoundError, version


def software() -> str:
    try:
        own = f"takeapart {version('takeapart')}"
    except PackageNotFoundError:
        own = "no takeapart"
    return f"{own} on Python {sys.version_info[0]}.{sys.version_info[1]}"


def run(wanted: str, call: bytes) -> tuple[str, object]:
    """What is wrong with this worker, or else what the pickled call gives."""
    from distributed import get_worker

    worker = f"The Dask worker at {get_worker().address}"
    if (found := software()) != wanted:
        return f"{worker} has {found}", None
    try:
        function = pickle.loads(call)
    except Exception as error:
        return f"{worker} cannot load takeapart ({type(error).__name__}: {error})", None
    return "", function()
