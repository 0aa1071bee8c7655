"""A kernel runs whatever state Numba's cache is in."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from takeapart.kernel import Kernel


def double(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    numba.config.reload_config()
    yield tmp_path / "cache"
    monkeypatch.undo()
    numba.config.reload_config()


def was_cached(number=21):
    compiled = Kernel(double).compiled
    assert compiled(number) == 2 * number
    return bool(compiled.stats.cache_hits)


def refuse(code):
    def refused(*_, **__):
        raise OSError(code, os.strerror(code))

    return refused


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[: len(data) // 2], lambda _: b"garbage\n" * 9])
def test_a_damaged_file_is_made_again(cache, ending, damage):
    assert not was_cached()
    (file,) = cache.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [was_cached(), was_cached()] == [False, True]


def test_damaged_machine_code_is_not_run(cache, tmp_path):
    script = tmp_path / "script.py"
    script.write_text("from takeapart.kernel import Kernel\nprint(Kernel(lambda n: 2 * n).compiled(21))")
    assert subprocess.check_output([sys.executable, script], text=True) == "42\n"
    (file,) = cache.rglob("*.nbc")
    data = file.read_bytes()
    file.write_bytes(data[:200] + bytes(2000) + data[2200:])
    assert subprocess.check_output([sys.executable, script], text=True) == "42\n"


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_file_that_can_be_neither_read_nor_written(cache, ending):
    was_cached()
    (file,) = cache.rglob(f"*.{ending}")
    file.unlink()
    file.mkdir()
    assert not was_cached()


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_disk_that_takes_nothing(cache, monkeypatch, code):
    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse(code))
    assert not was_cached()


def test_a_disk_that_fills_after_the_index_leaves_no_wrong_code(cache, monkeypatch):
    was_cached(21)
    next(cache.rglob("*.nbi")).unlink()
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", refuse(errno.ENOSPC))
    assert [was_cached(0.25), was_cached(0.25)] == [False, False]


def test_protected_folders_are_not_tried_with_tempfile(cache, monkeypatch):
    monkeypatch.setattr(Path, "mkdir", refuse(errno.EACCES))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("On Windows, this spins."))
    assert not was_cached()
