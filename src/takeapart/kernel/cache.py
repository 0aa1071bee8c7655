"""Numba's cache of compiled kernels, made so that no state of the disk costs more than compiling again.

Numba has no setting for this, so its own classes are extended.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache, IndexDataCacheFile

from takeapart.tables.files.scratch import scratch_folder


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Damaged machine code would crash the process, so it is saved with a digest."""

    def save(self, key: object, data: object) -> None:
        packed = self._dump((self._label(key), data))
        super().save(key, (hashlib.sha256(packed).digest(), packed))

    def load(self, key: object) -> object:
        match super().load(key):
            case (digest, bytes(packed)) if digest == hashlib.sha256(packed).digest():
                label, data = pickle.loads(packed)
                return data if label == self._label(key) else None
        return None

    def _label(self, key: object) -> object:
        """The index is written first. If the disk then fills, it points at older code."""
        return self._version, self._source_stamp, key

    def _load_index(self) -> object:
        """A damaged index counts as empty, and so the next save mends it."""
        with suppress(Exception):
            return dict(super()._load_index())
        return {}


def _ensure_cache_path(locator: Any) -> None:
    """Numba's own test of a folder uses `tempfile`, which spins in a protected one on Windows."""
    folder = Path(locator.get_cache_path())
    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder(folder):
        pass


class _Places(CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = tuple(
        type(locator.__name__, (locator,), {"ensure_cache_path": _ensure_cache_path})
        for locator in CompileResultCacheImpl._locator_classes
    )


class KernelCache(FunctionCache):  # type: ignore[misc]
    _impl_class = _Places

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: object, context: object) -> object:
        with suppress(Exception):  # Unpickling garbage can raise anything.
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)
