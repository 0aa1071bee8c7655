"""Writing where folders behave as on Windows."""

import errno
import os
import stat
import sys
import tempfile
from types import SimpleNamespace

import pytest

from takeapart import InputError
from takeapart.tables.files.whole_writes import whole_file, whole_folder


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))


@pytest.mark.parametrize("whole", [whole_file, whole_folder])
def test_a_protected_folder_is_refused_at_once(tmp_path, monkeypatch, whole):
    tried = []

    def refuse(path, *_):
        assert not tried, "It tries name after name."
        tried.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "mkdir", refuse)
    monkeypatch.setattr(tempfile._os, "mkdir", refuse)
    with pytest.raises(InputError, match="protected"), whole(tmp_path / "plan"):
        pass


@pytest.mark.parametrize("whole", [whole_file, whole_folder])
def test_an_output_is_not_made_in_a_private_folder(tmp_path, monkeypatch, whole):
    """Windows gives a folder of mode 700 rights of its own, and its files take those along."""
    modes, mkdir = [], os.mkdir
    for module in (os, tempfile._os):
        monkeypatch.setattr(module, "mkdir", lambda path, mode: modes.append(mode) or mkdir(path, mode))
    with whole(tmp_path / "plan") as draft:
        draft.touch()
    assert set(modes) == {0o777}


def test_a_read_only_file_that_is_replaced_leaves_nothing_behind(tmp_path, monkeypatch):
    unlink = os.unlink

    def unless_read_only(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise PermissionError(errno.EACCES, "Access is denied")
        unlink(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", unless_read_only)
    (tmp_path / "a.csv").touch(0o444)
    with whole_folder(tmp_path) as draft:
        (draft / "a.csv").touch()
    assert list(tmp_path.iterdir()) == [tmp_path / "a.csv"]
