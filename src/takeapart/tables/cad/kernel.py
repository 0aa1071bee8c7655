"""The one door to OpenCASCADE. It runs in a process of its own, so that no file can crash or hang ours."""

import json
import struct
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from takeapart.tables import limits
from takeapart.tables.cad.split_files import SMALLER
from takeapart.tables.cad.step_file import StepFile, refusal

DEFLECTION = 0.02  # How far, in mm, a triangle may stand off the true surface.
MM = 1000.0  # In a metre, which is the kernel's unit whatever the file's.

_MESH = """
import pathlib, sys, cascadio
for file in sorted(pathlib.Path(sys.argv[1]).glob("*.step")):
    scene = cascadio.load(file.read_bytes(), tol_linear=float(sys.argv[2]), tol_angular=0.4, include_brep=True)
    file.with_suffix(".glb").write_bytes(scene)
"""
_NUMBERS = {5121: "<u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES = 4


@dataclass(frozen=True)
class Scene:
    """A file's meshes and their places, as glTF."""

    tree: dict[str, Any]
    buffer: bytes

    def surfaces(self, node: dict[str, Any]) -> list[dict[str, Any]]:
        """Stray curves and points are left out."""
        primitives = self.tree["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []
        return [primitive for primitive in primitives if primitive.get("mode", _TRIANGLES) == _TRIANGLES]

    def array(self, number: int) -> NDArray[Any]:
        accessor = self.tree["accessors"][number]
        start = self.tree["bufferViews"][accessor["bufferView"]].get("byteOffset", 0) + accessor.get("byteOffset", 0)
        count = accessor["count"] * (3 if accessor["type"] == "VEC3" else 1)
        return np.frombuffer(self.buffer, _NUMBERS[accessor["componentType"]], count, start)


def check_installed(path: Path) -> None:
    if find_spec("cascadio") is None:
        raise refusal(path, 'STEP files need the extra "cad". In takeapart\'s own folder, run: pip install ".[cad]"')


def mesh(files: Sequence[StepFile]) -> list[Scene]:
    with tempfile.TemporaryDirectory(prefix="takeapart-") as folder:
        copies = [Path(folder, f"{number:05}.step") for number in range(len(files))]
        for copy, file in zip(copies, files, strict=True):
            copy.write_bytes(file.text)
        command = [sys.executable, "-P", "-c", _MESH, folder, str(DEFLECTION)]
        try:
            run = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=limits.MESHING_SECONDS
            )
        except subprocess.TimeoutExpired:
            message = f"it was not meshed in {limits.MESHING_SECONDS} s, the most that is allowed. {SMALLER}"
            raise refusal(files[0].path, message) from None
        last_words = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        if last_words.startswith(("ImportError", "ModuleNotFoundError")):
            message = f'the extra "cad" does not load ({last_words}). Install it again: pip install ".[cad]"'
            raise refusal(files[0].path, message)
        return [_scene(copy.with_suffix(".glb"), file.path) for copy, file in zip(copies, files, strict=True)]


def _scene(result: Path, path: Path) -> Scene:
    try:
        data = result.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        return Scene(json.loads(data[20 : 20 + length].decode(errors="replace")), data[28 + length :])
    except (OSError, ValueError, struct.error):
        raise refusal(path, "no shapes could be read from it. Export it again as STEP, with its solids.") from None
