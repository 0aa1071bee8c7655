"""What pip is asked to install."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize(
    ("system", "machine", "newer"), [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)]
)
def test_only_intel_macs_are_held_to_the_last_numba_with_wheels_for_them(system, machine, newer):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    platform = {"sys_platform": system, "platform_machine": machine}
    ranges = [
        one.specifier
        for one in map(Requirement, project["dependencies"])
        if one.name == "numba" and (not one.marker or one.marker.evaluate(platform))
    ]
    assert [all(version in allowed for allowed in ranges) for version in ("0.62.1", "0.63.0")] == [True, newer]
