"""Every solid of an assembly in its place, with the names and groups that the model gives it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from takeapart.arrays import Floats, offsets
from takeapart.tables import limits
from takeapart.tables.cad.kernel import MM, Scene, mesh
from takeapart.tables.cad.meshes import Cylinder, Mesh, cylinder_of, solids_in
from takeapart.tables.cad.split_files import SMALLER, check_parts, other_file
from takeapart.tables.cad.step_file import StepFile, refusal

Node = dict[str, Any]


@dataclass(eq=False)
class Component:
    """One occurrence of a product, which may have solids of its own as well as components."""

    product: str
    names: tuple[str, ...] = ()  # The occurrence's.
    solids: list[Mesh] = field(default_factory=list)
    components: list["Component"] = field(default_factory=list)

    def walk(self) -> list["Component"]:
        return [self, *(inner for component in self.components for inner in component.walk())]


def place(path: Path, files: Mapping[str, StepFile]) -> Component:
    scenes = dict(zip((file.path for file in files.values()), mesh(list(files.values())), strict=True))
    whole = Component("")
    placer = _Placer(path, files, scenes)
    placer.add_file(next(iter(files.values())), np.eye(4), whole)
    check_parts(path, sum(len(component.solids) for component in whole.walk()))
    return whole


@dataclass
class _Placer:
    path: Path
    files: Mapping[str, StepFile]
    scenes: Mapping[Path, Scene]
    triangles: int = 0

    def add_file(self, file: StepFile, matrix: Floats, owner: Component) -> None:
        tree = self.scenes[file.path].tree
        surfaces = (one for node in tree.get("nodes", []) for one in self.scenes[file.path].surfaces(node))
        self.triangles += sum(tree["accessors"][surface["indices"]]["count"] // 3 for surface in surfaces)
        if self.triangles > limits.MODEL_TRIANGLES:
            message = f"its mesh has more than {limits.MODEL_TRIANGLES:,} triangles, the most that is read."
            raise refusal(self.path, f"{message} {SMALLER}")
        tops = [number for scene in tree.get("scenes", [])[:1] for number in scene.get("nodes", [])]
        for number in tops:
            self._add_node(file, tree["nodes"][number], matrix, owner, is_owner=len(tops) == 1)

    def _add_node(self, file: StepFile, node: Node, matrix: Floats, owner: Component, is_owner: bool = False) -> None:
        scene, matrix = self.scenes[file.path], matrix @ _matrix(node)
        label = node.get("name", "").removeprefix("@")
        number = int(label) if label.isdecimal() else -1
        occurrence = file.occurrences.get(number)
        product = occurrence.child if occurrence else number
        if is_owner:
            owner.product = owner.product or file.products.get(product, "")
        elif product in file.products:  # Any other node is one of its product's shapes.
            owner.components.append(Component(file.products[product], occurrence.names if occurrence else ()))
            owner = owner.components[-1]
        for surface in scene.surfaces(node):
            owner.solids += (solid.placed(matrix) for solid in _solids(scene, surface))
        for child in node.get("children", []):
            self._add_node(file, scene.tree["nodes"][child], matrix, owner)
        if (other := other_file(self.files, file, product)) and not (owner.solids or owner.components):
            self.add_file(other, matrix, owner)


def _matrix(node: Node) -> Floats:
    matrix = np.array(node["matrix"], dtype=float).reshape(4, 4).T if "matrix" in node else np.eye(4)
    matrix[:3, 3] *= MM
    return matrix


def _solids(scene: Scene, surface: Node) -> list[Mesh]:
    vertices = scene.array(surface["attributes"]["POSITION"]).reshape(-1, 3).astype(float) * MM
    triangles = scene.array(surface["indices"]).reshape(-1, 3).astype(np.int64)
    exact = surface.get("extensions", {}).get("TM_brep_faces", {})
    faces = scene.array(exact["faceIndices"]) if "faceIndices" in exact else np.arange(len(triangles))
    known, order = exact.get("faces", []), np.argsort(faces, kind="stable")
    first = offsets(np.bincount(faces, minlength=len(known)))
    cylinders = {}
    for at, face in enumerate(known):
        is_curved = face is None or face["type"] == "cylinder"
        if is_curved and (found := cylinder_of(vertices[triangles[order[first[at] : first[at + 1]]]])):
            cylinders[at] = _along_axis(found, np.array(face["axis"])) if face else found
    return solids_in(vertices, triangles, faces.astype(np.int64), cylinders)


def _along_axis(cylinder: Cylinder, axis: Floats) -> Cylinder:
    """The file's own axis is more exact than that of the mesh."""
    middle, half = (cylinder.start + cylinder.end) / 2, axis * cylinder.length / 2
    return replace(cylinder, start=middle - half, end=middle + half)
