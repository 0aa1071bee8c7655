"""Hot loops with one source: interpreted on small inputs, compiled by Numba on large ones."""

from collections.abc import Callable
from contextlib import suppress
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

# About as many loop turns as Python makes in the time it takes to import Numba and load a kernel.
WORTH_COMPILING = 20_000


class Kernel(Generic[P, R]):
    def __init__(self, interpreted: Callable[P, R]) -> None:
        self.interpreted = interpreted
        self._compiled: Callable[P, R] | None = None

    @property
    def loaded(self) -> bool:
        return self._compiled is not None

    @property
    def compiled(self) -> Callable[P, R]:
        if self._compiled is None:
            import numba

            import takeapart.kernel.compiling  # noqa: F401

            compiled = numba.njit(self.interpreted, nogil=True)
            with suppress(Exception):  # There is no folder for a cache, or this Numba keeps it another way.
                from takeapart.kernel.cache import KernelCache

                compiled._cache = KernelCache(self.interpreted)
            self._compiled = compiled
        return self._compiled

    def sized(self, turns: int) -> Callable[P, R]:
        """The form that is sooner done with about this many loop turns."""
        return self.compiled if self.loaded or turns > WORTH_COMPILING else self.interpreted
