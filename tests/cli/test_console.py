"""A closed pipe as Windows reports it."""

import errno
import io
import os
import sys
from contextlib import redirect_stdout
from types import SimpleNamespace

import pytest
from commands import CASES

from takeapart.cli import console, main


class WindowsPipe(io.FileIO):
    def write(self, data):
        try:
            return super().write(data)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, "Invalid argument") from None


def code_on_a_closed_pipe(monkeypatch, *arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with io.TextIOWrapper(io.BufferedWriter(WindowsPipe(writing, "w")), "utf-8") as pipe, redirect_stdout(pipe):
        monkeypatch.setattr(console, "sys", SimpleNamespace(platform="win32", stdout=pipe, stderr=sys.stderr))
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
    return ended.value.code


def test_it_costs_neither_the_file_nor_the_exit_code(tmp_path, monkeypatch):
    assert code_on_a_closed_pipe(monkeypatch, "plan", CASES / "too-few-returns", "-o", tmp_path / "plan.json") == 3
    assert (tmp_path / "plan.json").exists()


def test_the_help_ends_without_a_traceback(monkeypatch):
    assert code_on_a_closed_pipe(monkeypatch, "--help") == 1
