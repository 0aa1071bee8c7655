"""Keeps the time that Numba spends compiling, on a first run, out of every time limit."""

from typing import Any

from numba.core import event

from takeapart.clock import UNCOUNTED


class _Listener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        UNCOUNTED.begin()

    def on_end(self, _: Any) -> None:
        UNCOUNTED.end()


event.register("numba:compile", _Listener())
